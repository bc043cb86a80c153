// SPDX-License-Identifier: GPL-2.0
/* The results as tables for people. */

#include <fnmatch.h>

#include "print.h"

#define THROUGHPUT "throughput"

/* The row after @t, or the first for NULL, that is of @suite and @mode and matches @hash. */
static const struct timing *next_row(const struct results *r, const struct timing *t,
				     const char *suite, const char *mode, const char *hash)
{
	for (t = t ? t + 1 : r->timing; t < r->timing + r->timings; t++)
		if (!strcmp(t->label.suite, suite) && !strcmp(t->mode, mode) &&
		    !fnmatch(hash, t->hash, 0))
			return t;
	return NULL;
}

static bool has_suite(const struct results *r, const char *suite)
{
	return next_row(r, NULL, suite, THROUGHPUT, "*") || next_row(r, NULL, suite, "hit", "*");
}

/* The time of @peer over that of @ours. */
static void ratio(const struct results *r, const struct label *label, const char *mode,
		  const char *peer, const char *ours, int width)
{
	const struct timing *over = results_find(r, label, mode, peer);
	const struct timing *under = results_find(r, label, mode, ours);

	/* A table whose keys are not whole words has jhash in place of jhash2. */
	if (!over && !strcmp(peer, "jhash2") && strstr(label->key, "B/"))
		over = results_find(r, label, mode, "jhash");
	if (over && under)
		printf(" %*.2f", width - 1, over->relative / under->relative);
	else
		printf("%*s", width, "-");
}

static void nanoseconds(const struct results *r, const struct label *label, const char *mode,
			const char *hash, int width)
{
	const struct timing *t = results_find(r, label, mode, hash);

	if (t)
		printf(" %*.2f", width - 1, t->ns);
	else
		printf("%*s", width, "-");
}

static void print_header(const struct results *r)
{
	printf("CPU       %s\nKernel    %s\nSettings  %s\n", r->cpu, r->kernel, r->settings);
	if (r->capture_name)
		printf("Capture   %s: " COUNTS_FORMAT "\n", r->capture_name,
		       r->capture.packets, r->capture.flows4, r->capture.flows6);
	else
		printf("Capture   none\n");
	if (r->emulated)
		printf("\nTHIS PROCESSOR IS EMULATED. THE TIMINGS BELOW MEAN NOTHING.\n");
	printf("\nA ratio is the peer's time over ours: above 1, tabhash is faster.\n");
	printf("ns is our median for one key, +-%% the spread between its quartiles.\n");
}

static void print_against(const struct results *r, const struct label *label, const char *peer)
{
	static const char * const modes[] = {
		THROUGHPUT, "latency", "pressure", "cold_l1", "cold_tables", "cold_l2",
	};

	printf("  %-12s", peer);
	for (size_t i = 0; i < ARRAY_SIZE(modes); i++)
		ratio(r, label, modes[i], peer, "tabhash", 6);
}

/* The fastest form of jhash, and beneath it, with @all, the others. */
static void print_key(const struct results *r, const struct timing *ours, bool all)
{
	const struct label *label = &ours->label;
	const struct timing *t = NULL, *best = results_find(r, label, THROUGHPUT, "jhash*");

	if (!best)
		return;
	printf("%-10s %-9s %6.2f %3.0f", label->key, label->source, ours->ns, ours->spread);
	nanoseconds(r, label, THROUGHPUT, "empty", 6);
	print_against(r, label, best->hash);
	ratio(r, label, THROUGHPUT, "hsiphash*", "tabhash", 7);
	ratio(r, label, THROUGHPUT, "siphash*", "tabhash", 6);
	ratio(r, label, THROUGHPUT, "xxh64", "tabhash", 6);
	printf("\n");
	while (all && (t = next_row(r, t, label->suite, THROUGHPUT, "jhash*"))) {
		if (t == best || !same_key(&t->label, label))
			continue;
		printf("%37s", "");
		print_against(r, label, t->hash);
		printf("\n");
	}
}

static void print_single(const struct results *r)
{
	const struct timing *t = NULL;

	printf("\nONE KEY AT A TIME%34s%-38s%s\n", "", "  against jhash         cold:",
	       "throughput against");
	printf("%-10s %-9s %6s %3s %5s  %-12s%s\n", "key", "from", "ns", "+-%", "empty", "jhash",
	       " thrpt ltncy press    L1 table    L2   hsip   sip xxh64");
	while ((t = next_row(r, t, "hash", THROUGHPUT, "tabhash")))
		print_key(r, t, true);
	while ((t = next_row(r, t, "bytes", THROUGHPUT, "tabhash")))
		print_key(r, t, false);
}

static void print_written(const struct results *r)
{
	const struct timing *t, *best;

	printf("\nKEYS THAT WERE JUST WRITTEN\n%-21s %7s %3s %8s  %-12s %6s %7s %11s\n", "key",
	       "ns", "+-%", "writing", "fastest", "ratio", "jhash2", "wide loads");
	for (t = r->timing; t < r->timing + r->timings; t++) {
		best = results_find(r, &t->label, "written", "jhash*");
		if (strcmp(t->mode, "written") || strcmp(t->hash, "tabhash") || !best ||
		    !strcmp(t->label.suite, "schemes"))
			continue;
		printf("%-21s %7.2f %3.0f", t->label.key, t->ns, t->spread);
		nanoseconds(r, &t->label, "written", "empty", 9);
		printf("  %-12s", best->hash);
		ratio(r, &t->label, "written", best->hash, "tabhash", 7);
		ratio(r, &t->label, "written", "jhash2", "tabhash", 8);
		ratio(r, &t->label, "written", best->hash, "tabhash_wide", 12);
		printf("\n");
	}
}

/* One line across the sizes of the shape that @first begins; with no @peer, the sizes. */
static void print_sizes(const struct results *r, const struct timing *first, const char *peer)
{
	int len = strcspn(first->label.key, "/");
	const struct timing *t;

	printf("%-6.*s %-14s", peer ? len : 0, first->label.key, peer ?: "against");
	for (t = first; t && !strncmp(t->label.key, first->label.key, len + 1);
	     t = next_row(r, t, "batch", THROUGHPUT, "tabhash")) {
		if (peer)
			ratio(r, &t->label, THROUGHPUT, peer, "tabhash", 7);
		else
			printf("%7s", t->label.key + len + 1);
	}
	printf("\n");
}

static void print_batches(const struct results *r)
{
	const struct timing *t = NULL;

	printf("\nBATCHES, by number of keys\n");
	print_sizes(r, next_row(r, NULL, "batch", THROUGHPUT, "tabhash"), NULL);
	while ((t = next_row(r, t, "batch", THROUGHPUT, "*")))
		if (!fnmatch("*/1", t->label.key, 0) && strcmp(t->hash, "tabhash") &&
		    strcmp(t->hash, "empty"))
			print_sizes(r, results_find(r, &t->label, THROUGHPUT, "tabhash"), t->hash);
}

static void print_schemes(const struct results *r)
{
	const struct timing *t = NULL;

	printf("\nSCHEMES%23s%-20s%s\n", "", "throughput", "  latency");
	printf("%-7s %-17s %7s %3s %9s %8s %9s\n",
	       "key", "hash", "ns", "+-%", "vs jhash", "ns", "vs jhash");
	while ((t = next_row(r, t, "schemes", THROUGHPUT, "*"))) {
		printf("%-7s %-17s %7.2f %3.0f", t->label.key, t->hash, t->ns, t->spread);
		ratio(r, &t->label, THROUGHPUT, "jhash*", t->hash, 10);
		nanoseconds(r, &t->label, "latency", t->hash, 9);
		ratio(r, &t->label, "latency", "jhash*", t->hash, 10);
		printf("\n");
	}
}

static bool is_main_hash(const char *hash)
{
	return !strcmp(hash, "tabhash") || !strcmp(hash, "jhash2") || !strcmp(hash, "jhash") ||
	       !strcmp(hash, "hsiphash");
}

static void print_rhashtable(const struct results *r)
{
	static const char * const modes[] = { "insert", "hit", "miss" };
	const struct timing *t = NULL, *ours;
	const struct spread *s;

	printf("\nRHASHTABLE%16s%-24s%-24s%-23s%s\n", "", "insert", "hit", "miss", "longest chain");
	printf("%-13s %-9s", "key/entries", "from");
	for (size_t i = 0; i < ARRAY_SIZE(modes); i++)
		printf("%7s %3s %6s %5s", "ns", "+-%", "jhash2", "hsip");
	printf("  ours jhash2  hsip\n");
	while ((t = next_row(r, t, "table", "hit", "tabhash"))) {
		printf("%-13s %-9s", t->label.key, t->label.source);
		for (size_t i = 0; i < ARRAY_SIZE(modes); i++) {
			ours = results_find(r, &t->label, modes[i], "tabhash") ?: t;
			printf(" %6.1f %3.0f", ours->ns, ours->spread);
			ratio(r, &t->label, modes[i], "jhash2", "tabhash", 7);
			ratio(r, &t->label, modes[i], "hsiphash", "tabhash", 6);
		}
		for (s = r->spread; s < r->spread + r->spreads; s++)
			if (same_key(&s->label, &t->label) && is_main_hash(s->hash))
				printf("%6u", s->longest);
		printf("\n");
	}
}

/* What is left of the gain against a shorter jhash, with the default compare, and when cold. */
static void print_rhashtable_hits(const struct results *r)
{
	const struct timing *t = NULL;

	printf("\nRHASHTABLE HITS%9s%14s%14s%21s%21s\n", "", "fastest jhash", "just written",
	       "both with memcmp()", "cold, fastest jhash");
	while ((t = next_row(r, t, "table", "hit", "tabhash"))) {
		printf("%-13s %-10s", t->label.key, t->label.source);
		ratio(r, &t->label, "hit", "jhash*", "tabhash", 14);
		ratio(r, &t->label, "written_hit", "jhash*", "tabhash", 14);
		ratio(r, &t->label, "hit", "memcmp_jhash*", "memcmp_tabhash", 21);
		ratio(r, &t->label, "cold_hit", "jhash*", "tabhash", 21);
		printf("\n");
	}
}

static void print_map_rows(const struct results *r, const char *hash, const char *title,
			   size_t modes)
{
	static const char * const mode[] = {
		"burst_hit", "burst_miss", "written_hit", "hit", "miss", "cold_hit", "insert",
		"reinsert", "remove",
	};
	const struct timing *t = NULL;

	if (!next_row(r, NULL, "map", "hit", hash))
		return;
	printf("%-30s", title);
	for (size_t i = 0; i < modes; i++)
		printf("%13s", mode[i]);
	while ((t = next_row(r, t, "map", "hit", hash))) {
		printf("\n  %-28s", t->label.key);
		for (size_t i = 0; i < modes; i++) {
			nanoseconds(r, &t->label, mode[i], hash, 7);
			ratio(r, &t->label, mode[i], "jhash2", hash, 6);
		}
	}
	printf("\n");
}

static void print_map(const struct results *r)
{
	printf("\nFLOW MAP: ns, and the ratio to rhashtable with jhash2\n");
	print_map_rows(r, "tabhash", "the map", 9);
	print_map_rows(r, "jhash[2_][/3]*", "rhashtable, fastest jhash", 6);
	print_map_rows(r, "rht_tabhash", "rhashtable with tabhash", 6);
	print_map_rows(r, "map_jhash2", "control: the map with jhash2", 6);
	print_map_rows(r, "prefetched_jhash2", "control: prefetched rhashtable", 2);
}

static void print_cpus(const struct results *r)
{
	static const char * const modes[] = { "readers", "reader_writer", "writers" };
	const struct timing *t = NULL;

	printf("\nFLOW MAP ON TWO CPUS: ns on one CPU, and the work of two over that of one\n");
	printf("%-13s%18s%26s%18s\n", "", "two readers", "a reader beside a writer", "two writers");
	while ((t = next_row(r, t, "cpus", modes[0], "one_cpu"))) {
		printf("%-13s", t->label.key);
		for (size_t i = 0; i < ARRAY_SIZE(modes); i++) {
			nanoseconds(r, &t->label, modes[i], "one_cpu", i == 1 ? 20 : 12);
			ratio(r, &t->label, modes[i], "one_cpu", "two_cpus", 6);
		}
		printf("\n");
	}
}

static void print_shared(const struct results *r)
{
	static const char * const modes[] = { "written_hit", "miss" };
	const struct timing *t = NULL;

	printf("\n100 MAPS THAT SHARE A HASHER: ns, and the ratios to 100 other tables\n%-13s", "");
	for (size_t i = 0; i < ARRAY_SIZE(modes); i++)
		printf("%14s%13s%12s", modes[i], "own hashers", "rhashtable");
	while ((t = next_row(r, t, "shared", modes[0], "tabhash"))) {
		printf("\n%-13s", t->label.key);
		for (size_t i = 0; i < ARRAY_SIZE(modes); i++) {
			nanoseconds(r, &t->label, modes[i], "tabhash", 14);
			ratio(r, &t->label, modes[i], "own_hashers", "tabhash", 13);
			ratio(r, &t->label, modes[i], "jhash*", "tabhash", 12);
		}
	}
	printf("\n");
}

static void print_floods(const struct results *r)
{
	printf("\nIN A PACKET FLOOD: the flow map and rhashtable. %s\n%-12s",
	       "p999 is the 99.9th percentile, in ns.", "");
	for (int i = 0; i < FLOOD_FIGURES; i++)
		printf("%12s", results_flood_names[i]);
	for (const struct flood *f = r->flood; f < r->flood + r->floods; f++) {
		printf("\n%-12s", f->hash);
		for (int i = 0; i < FLOOD_FIGURES; i++)
			printf("%12u", f->figure[i]);
	}
	printf("\n");
}

static void print_spread(const struct results *r)
{
	const struct spread *s, *last = NULL;

	for (s = r->spread; s < r->spread + r->spreads; s++) {
		if (strcmp(s->label.suite, "spread"))
			continue;
		if (!last)
			printf("\nSPREAD: longest chain and chi-square, which should be near %s",
			       "the number of buckets");
		if (!last || !same_key(&s->label, &last->label))
			printf("\n%-6s %-9s %7u keys %7u buckets", s->label.key, s->label.source,
			       s->keys, s->buckets);
		printf("   %s %2u %7llu", s->hash, s->longest, s->chi_square);
		last = s;
	}
	if (last)
		printf("\n");
}

void print_tables(const struct results *r)
{
	print_header(r);
	if (has_suite(r, "hash") || has_suite(r, "bytes") ||
	    next_row(r, NULL, "callers", "written", "*"))
		print_written(r);
	if (has_suite(r, "hash") || has_suite(r, "bytes"))
		print_single(r);
	print_spread(r);
	if (has_suite(r, "batch"))
		print_batches(r);
	if (has_suite(r, "table")) {
		print_rhashtable(r);
		print_rhashtable_hits(r);
	}
	if (has_suite(r, "map"))
		print_map(r);
	if (next_row(r, NULL, "cpus", "readers", "*"))
		print_cpus(r);
	if (next_row(r, NULL, "shared", "miss", "*"))
		print_shared(r);
	if (r->floods)
		print_floods(r);
	if (has_suite(r, "schemes"))
		print_schemes(r);
}
