/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASH_BENCH_REPORT_H
#define TABHASH_BENCH_REPORT_H

#include <linux/types.h>

struct seq_file;

#define BENCH_KEY_NAME		24
#define BENCH_MAX_ROUNDS	1001

struct bench_params {
	u32 rounds, sample_us, l1_sweep_kib, l2_sweep_kib, table_max;
	u32 key_len, entries;	/* of the user's own case; 0 for the usual ones */
};

/* What the rows of one comparison share. */
struct bench_label {
	const char *suite;
	char key[BENCH_KEY_NAME];
	bool loaded;
};

struct bench_time {
	struct bench_label label;
	const char *mode, *hash;
	u32 median_ps, spread_permille;
	u32 relative;		/* to the first of its comparison, in 1/10000 */
	u32 jhash_relative;	/* of the fastest form of jhash there, or 0 */
};

struct bench_spread {
	struct bench_label label;
	const char *hash;
	u32 keys, buckets, longest;
	u64 squares;		/* the sum of the squared chain lengths */
};

enum bench_flood_figure {
	FLOOD_INSERT,		/* the mean, in ns */
	FLOOD_INSERT_TAIL,	/* the 99.9th percentile */
	FLOOD_HIT,
	FLOOD_HIT_TAIL,
	FLOOD_PEAK,		/* bytes for each entry */
	FLOOD_REFUSED,		/* inserts */
	FLOOD_REBUILD,		/* microseconds */
	FLOOD_FIGURES
};

struct bench_flood {
	const char *hash;
	u32 entries, figure[FLOOD_FIGURES];
};

/* The outcome of one run. */
struct bench_report {
	struct bench_params params;
	const char *batch_path;
	unsigned int times, spreads, floods;
	u32 sorted[BENCH_MAX_ROUNDS];	/* working space */
	struct bench_time time[3584];
	struct bench_spread spread[192];
	struct bench_flood flood[2];
};

/* @samples holds @rounds times, in picoseconds, for each of the @n @hashes. */
int tabhash_report_times(struct bench_report *report, const struct bench_label *label,
			 const char *mode, const char * const *hashes, unsigned int n,
			 const u32 *samples, unsigned int rounds);
int tabhash_report_spread(struct bench_report *report, const struct bench_spread *spread);
void tabhash_report_flood(struct bench_report *report, const char *hash, u32 entries,
			  u32 figures[][FLOOD_FIGURES], unsigned int rounds);

void tabhash_report_show_times(struct seq_file *m, const struct bench_report *report);
void tabhash_report_show_spreads(struct seq_file *m, const struct bench_report *report);
void tabhash_report_show_floods(struct seq_file *m, const struct bench_report *report);

static inline void bench_count_chain(struct bench_spread *spread, u32 length)
{
	spread->buckets++;
	spread->keys += length;
	spread->squares += (u64)length * length;
	if (length > spread->longest)
		spread->longest = length;
}

#endif /* TABHASH_BENCH_REPORT_H */
