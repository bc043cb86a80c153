// SPDX-License-Identifier: GPL-2.0
/* From samples to rows, and from rows to text. */

#include <linux/math64.h>
#include <linux/seq_file.h>
#include <linux/sort.h>
#include <linux/string.h>

#include "report.h"

static int compare_u32(const void *a, const void *b)
{
	u32 x = *(const u32 *)a, y = *(const u32 *)b;

	return (x > y) - (x < y);
}

static u32 median(u32 *values, unsigned int n)
{
	sort(values, n, sizeof(*values), compare_u32, NULL);
	return max(values[n / 2], 1U);
}

int tabhash_report_times(struct bench_report *report, const struct bench_label *label,
			 const char *mode, const char * const *hashes, unsigned int n,
			 const u32 *samples, unsigned int rounds)
{
	struct bench_time *row = report->time + report->times;
	u32 *sorted = report->sorted, jhash = 0, quartiles;
	unsigned int i, r;

	if (WARN_ON_ONCE(report->times + n > ARRAY_SIZE(report->time)))
		return -ENOSPC;

	for (i = 0; i < n; i++) {
		const u32 *own = samples + i * rounds;

		row[i] = (struct bench_time){ *label, mode, hashes[i] };
		memcpy(sorted, own, rounds * sizeof(*own));
		row[i].median_ps = median(sorted, rounds);
		quartiles = sorted[rounds - 1 - rounds / 4] - sorted[rounds / 4];
		row[i].spread_permille = div_u64(1000ULL * quartiles, row[i].median_ps);

		/* Take the ratio within each round, so that a change of clock speed cancels out. */
		for (r = 0; r < rounds; r++)
			sorted[r] = div_u64(10000ULL * max(own[r], 1U), max(samples[r], 1U));
		row[i].relative = median(sorted, rounds);
		if (str_has_prefix(hashes[i], "jhash"))
			jhash = min_not_zero(jhash, row[i].relative);
	}
	for (i = 0; i < n; i++)
		row[i].jhash_relative = jhash;
	report->times += n;
	return 0;
}

int tabhash_report_spread(struct bench_report *report, const struct bench_spread *spread)
{
	if (WARN_ON_ONCE(report->spreads == ARRAY_SIZE(report->spread)))
		return -ENOSPC;
	report->spread[report->spreads++] = *spread;
	return 0;
}

/* Each figure is the median of its rounds, but the refusals of all rounds are added up. */
void tabhash_report_flood(struct bench_report *report, const char *hash, u32 entries,
			  u32 figures[][FLOOD_FIGURES], unsigned int rounds)
{
	struct bench_flood *row = report->flood + report->floods++;
	unsigned int i, r;

	*row = (struct bench_flood){ hash, entries };
	for (i = 0; i < FLOOD_FIGURES; i++) {
		u32 sum = 0;

		for (r = 0; r < rounds; r++) {
			report->sorted[r] = figures[r][i];
			sum += figures[r][i];
		}
		row->figure[i] = i == FLOOD_REFUSED || !sum ? sum : median(report->sorted, rounds);
	}
}

static void show_label(struct seq_file *m, const struct bench_label *label)
{
	seq_printf(m, "%-7s %-16s %-9s ", label->suite, label->key,
		   label->loaded ? "loaded" : "generated");
}

void tabhash_report_show_times(struct seq_file *m, const struct bench_report *report)
{
	const struct bench_params *p = &report->params;
	const struct bench_time *row;

	seq_printf(m, "# rounds=%u sample_us=%u l1_sweep_kib=%u l2_sweep_kib=%u",
		   p->rounds, p->sample_us, p->l1_sweep_kib, p->l2_sweep_kib);
	seq_printf(m, " table_max=%u key_len=%u entries=%u batch_path=%s\n", p->table_max,
		   p->key_len, p->entries, report->batch_path);
	seq_printf(m, "%-7s %-16s %-9s %-14s %-17s %10s %8s %9s %8s\n", "suite", "key",
		   "source", "mode", "hash", "ns", "spread%", "relative", "vs_jhash");

	for (row = report->time; row < report->time + report->times; row++) {
		u32 ratio = DIV_ROUND_CLOSEST_ULL(100ULL * row->jhash_relative, row->relative);

		show_label(m, &row->label);
		seq_printf(m, "%-14s %-17s %6u.%03u %6u.%u %4u.%04u ", row->mode, row->hash,
			   row->median_ps / 1000, row->median_ps % 1000,
			   row->spread_permille / 10, row->spread_permille % 10,
			   row->relative / 10000, row->relative % 10000);
		if (row->jhash_relative)
			seq_printf(m, "%5u.%02u\n", ratio / 100, ratio % 100);
		else
			seq_printf(m, "%8s\n", "-");
	}
}

void tabhash_report_show_spreads(struct seq_file *m, const struct bench_report *report)
{
	const struct bench_spread *row;

	seq_printf(m, "%-7s %-16s %-9s %-10s %8s %8s %8s %10s\n",
		   "suite", "key", "source", "hash", "keys", "buckets", "longest", "chi_square");

	for (row = report->spread; row < report->spread + report->spreads; row++) {
		/* The sum of (length - mean)^2 / mean, rearranged. */
		u64 chi_square = mul_u64_u32_div(row->squares, row->buckets, row->keys) - row->keys;

		show_label(m, &row->label);
		seq_printf(m, "%-10s %8u %8u %8u %10llu\n",
			   row->hash, row->keys, row->buckets, row->longest, chi_square);
	}
}

void tabhash_report_show_floods(struct seq_file *m, const struct bench_report *report)
{
	const struct bench_flood *row;

	seq_printf(m, "%-12s %9s %11s %11s %11s %11s %11s %11s %11s\n", "hash", "entries",
		   "insert_ns", "insert_p999", "hit_ns", "hit_p999", "peak_bytes", "refused",
		   "rebuild_us");

	for (row = report->flood; row < report->flood + report->floods; row++) {
		seq_printf(m, "%-12s %9u", row->hash, row->entries);
		for (int i = 0; i < FLOOD_FIGURES; i++)
			seq_printf(m, " %11u", row->figure[i]);
		seq_putc(m, '\n');
	}
}
