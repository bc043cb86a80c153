// SPDX-License-Identifier: GPL-2.0
/* Experiments on sampling, sketches and independence. */

#include <math.h>

#include "quality.h"

#define PARTS		256
#define REPEATS		64
#define TRIPLE_DRAWS	640	/* ten for each of the 64 outcomes */

static double ideal_one(double n) { return 1; }

static u32 least_of(const u32 *hash, size_t n, u32 least)
{
	while (n--)
		least = hash[n] < least ? hash[n] : least;
	return least;
}

/*
 * By symmetry, any hash is fair among the keys of a regular set. So test how often a key
 * from outside the set has the least hash.
 */
static void run_minwise(struct trial *t, double *stats)
{
	size_t all = t->n + t->n / 4, least = 0;
	const u32 *hash = draw_hashes(t, all);

	for (size_t i = 1; i < all; i++)
		least = hash[i] < hash[least] ? i : least;
	stats[0] = least >= t->n ? 5 : 0;
}

const struct experiment minwise = { "min-wise", run_minwise, {
	{ "chance that one of n/4 outsiders is least, over the fair 1/5", ideal_one,
	  .two_sided = true },
} };

/*
 * Both sets have the n keys. Each has half of the n/4 outsiders too, so their similarity is 4/5.
 * Its estimate is the share of functions under which both have the same least hash.
 */
static void run_jaccard(struct trial *t, double *stats)
{
	size_t n = t->n, outsiders = n / 8;
	int matches = 0;

	for (int repeat = 0; repeat < REPEATS; repeat++) {
		const u32 *hash = draw_hashes(t, n + 2 * outsiders);
		u32 both = least_of(hash, n, ~0U);

		matches += least_of(hash + n, outsiders, both) ==
			   least_of(hash + n + outsiders, outsiders, both);
	}
	stats[0] = matches / (0.8 * REPEATS);
	stats[1] = pow(stats[0] - 1, 2);
}

static double ideal_repeated(double n) { return 0.2 / 0.8 / REPEATS; }

const struct experiment jaccard = { "Jaccard", run_jaccard, {
	{ "estimate from 64 min-hashes, over the true similarity", ideal_one, .two_sided = true },
	{ "its relative error", ideal_repeated, .square = true },
} };

/*
 * Key i is sampled with a chance of its own, from 1/256 to 7/256, and key 0 is the query. XORing
 * its hash onto all others gives a tabulation's hashes on the condition that the query's is 0.
 */
static void run_sampling(struct trial *t, double *stats)
{
	const u32 *hash = draw_hashes(t, t->n);
	u32 plain = 0, conditioned = 0, shares = 0, share = 0;

	for (size_t i = 1; i < t->n; i++) {
		share = share == 7 ? 1 : share + 1;
		shares += share;
		plain += hash[i] >> 24 < share;
		conditioned += (hash[i] ^ hash[0]) >> 24 < share;
	}
	stats[0] = fabs(256.0 * plain / shares - 1) >= 0.5;
	stats[1] = fabs(256.0 * conditioned / shares - 1) >= 0.5;
}

const struct experiment sampling = { "sampling", run_sampling, {
	{ "share of seeds whose sample of about n/64 is off by half", NULL },
	{ "the same, given the hash of a query key", NULL },
} };

static double ideal_depth(double n)
{
	double harmonic = 0;

	for (int i = 1; i <= n; i++)
		harmonic += 1.0 / i;
	return 2 * (1 + 1 / n) * harmonic - 4;
}

/* A node's ancestors on one side are the new minima that are met when walking that way. */
static void run_treap(struct trial *t, double *stats)
{
	const u32 *priority = draw_hashes(t, t->n);

	for (int backward = 0; backward < 2; backward++) {
		size_t height = 0;

		for (size_t i = 0; i < t->n; i++) {
			u32 own = priority[backward ? t->n - 1 - i : i];

			while (height && t->cell[height - 1] > own)
				height--;
			stats[0] += (double)height / t->n;
			t->cell[height++] = own;
		}
	}
}

const struct experiment treap = { "treap", run_treap, {
	{ "mean depth, or quicksort's comparisons a key", ideal_depth, .two_sided = true },
} };

static double ideal_distinct(double n) { return 1.04 * 1.04 / PARTS; }
static double ideal_moment(double n) { return 2.0 / PARTS; }
static double ideal_jaccard(double n) { return 0.25 / PARTS * (1 - PARTS / n); }

/* The top byte picks the part, and the other 24 bits serve within it. */
static void run_partitions(struct trial *t, double *stats)
{
	double n = t->n, inverses = 0, squares = 0, matches = 0;
	const u32 *hash = draw_hashes(t, t->n);
	size_t least[PARTS] = {}, i;
	int signs[PARTS] = {};
	u32 *low = clear_cells(t, PARTS);

	for (i = 0; i < t->n; i++) {
		u32 part = hash[i] >> 24, rest = ~hash[i] & 0xffffff;

		signs[part] += rest >> 23 ? 1 : -1;
		if (rest >= low[part]) {
			low[part] = rest;
			least[part] = i;
		}
	}
	for (i = 0; i < PARTS; i++) {
		inverses += exp2(-1 - __builtin_clz(~low[i] << 8 | 128));
		squares += (double)signs[i] * signs[i];
		/* The sets are the first and the last three quarters: the middle is in both. */
		matches += least[i] >= t->n / 4 && least[i] < 3 * t->n / 4;
	}
	stats[0] = pow(0.7213 / (1 + 1.079 / PARTS) * PARTS * PARTS / inverses / n - 1, 2);
	stats[1] = pow(squares / n - 1, 2);
	stats[2] = pow(matches / PARTS - 0.5, 2);
}

const struct experiment partitions = { "256-partitions", run_partitions, {
	{ "relative error of HyperLogLog", ideal_distinct, .square = true },
	{ "relative error of a count sketch's second moment", ideal_moment, .square = true },
	{ "error of one-permutation Jaccard", ideal_jaccard, .square = true },
} };

static void run_three_keys(struct trial *t, double *stats)
{
	u32 *seen = clear_cells(t, 64);

	for (int i = 0; i < TRIPLE_DRAWS; i++) {
		const u32 *hash = draw_hashes(t, 3);

		seen[bin_of(hash[0], 4) * 16 + bin_of(hash[1], 4) * 4 + bin_of(hash[2], 4)]++;
	}
	for (int i = 0; i < 64; i++)
		stats[0] += pow(seen[i] - TRIPLE_DRAWS / 64.0, 2) / (TRIPLE_DRAWS / 64.0) / 63;
}

const struct experiment three_keys = { "3-independence", run_three_keys, {
	{ "chi-square a degree of freedom, 2 bits from each of 3 keys", ideal_one },
} };

static double ideal_zero(double n) { return 0; }

/* In the hypercube these are a rectangle across the two 16-bit halves. */
static void run_four_keys(struct trial *t, double *stats)
{
	const u32 *hash = draw_hashes(t, 6);

	stats[0] = !(hash[0] ^ hash[1] ^ hash[4] ^ hash[5]);
}

const struct experiment four_keys = { "4-independence", run_four_keys, {
	{ "share of seeds where the four keys of a rectangle XOR to 0", ideal_zero },
} };
