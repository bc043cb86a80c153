// SPDX-License-Identifier: GPL-2.0
/* Experiments on hash tables and balls in bins. */

#include <math.h>

#include "quality.h"

#define HEAVY		5	/* keys in a bin, where 1 is expected */
#define MOMENT_LOAD	16
#define DEVIATIONS	4

static double poisson_below(int k)
{
	double term = exp(-1), sum = 0;

	for (int i = 0; i < k; term /= ++i)
		sum += term;
	return sum;
}

static double ideal_longest(double n)
{
	double mean = 0;

	for (int k = 1; k < 20; k++)
		mean += 1 - pow(poisson_below(k), n);
	return mean;
}

static double ideal_heavy(double n) { return 1 - poisson_below(HEAVY); }
static double ideal_moment(double n) { return MOMENT_LOAD + 3 * MOMENT_LOAD * MOMENT_LOAD; }

static void run_chaining(struct trial *t, double *stats)
{
	const u32 *hash = draw_hashes(t, t->n);
	u32 *load = clear_cells(t, t->n);
	size_t n = t->n, wide = 0, i;

	for (i = 0; i < n; i++)
		load[bin_of(hash[i], n)]++;
	for (i = 0; i < n; i++) {
		stats[0] = load[i] > stats[0] ? load[i] : stats[0];
		stats[1] += (load[i] >= HEAVY) / (double)n;
		/* Neighbours together are the bins of a shorter hash. */
		wide += load[i];
		if ((i + 1) % MOMENT_LOAD == 0) {
			stats[2] += pow((double)wide - MOMENT_LOAD, 4) * MOMENT_LOAD / n;
			wide = 0;
		}
	}
}

const struct experiment chaining = { "chaining", run_chaining, {
	{ "longest chain, n keys in n bins", ideal_longest },
	{ "share of n bins with 5 keys or more", ideal_heavy },
	{ "fourth moment of the load, n/16 bins", ideal_moment },
} };

static double ideal_far(double n)
{
	double sum = 0;

	for (int k = 0; n - 2 * k > DEVIATIONS * sqrt(n); k++)
		sum += exp(lgamma(n + 1) - lgamma(k + 1) - lgamma(n - k + 1) - n * M_LN2);
	return 2 * sum;
}

static void run_two_bins(struct trial *t, double *stats)
{
	const u32 *hash = draw_hashes(t, t->n);
	size_t heads = 0;

	for (size_t i = 0; i < t->n; i++)
		heads += bin_of(hash[i], 2);
	stats[0] = fabs(2.0 * heads - t->n) > DEVIATIONS * sqrt(t->n);
}

const struct experiment two_bins = { "two bins", run_two_bins, {
	{ "share of seeds more than 4 deviations off", ideal_far },
} };

/* Knuth's, at load 1/2. */
static double ideal_hit(double n) { return 1.5; }
static double ideal_miss(double n) { return 2.5; }
static double ideal_none(double n) { return 0; }

/* The first half of the keys fills half of n slots. The second half misses. */
static void run_probing(struct trial *t, double *stats)
{
	size_t n = t->n, window = log2(n), in_window = 0, i;
	const u32 *hash = draw_hashes(t, n);
	u32 *used = clear_cells(t, n);

	for (i = 0; i < n; i++) {
		size_t at = bin_of(hash[i], n), probes = 1;

		for (; used[at]; probes++)
			at = (at + 1) & (n - 1);
		used[at] = i < n / 2;
		stats[i >= n / 2] += probes / (n / 2.0);

		in_window += probes;
		if ((i + 1) % window == 0) {
			if (i >= n / 2)
				stats[4] = fmax(stats[4], (double)in_window / window);
			in_window = 0;
		}
	}
	stats[2] = pow(stats[0] - ideal_hit(n), 2);
	stats[3] = stats[0] > 1.1 * ideal_hit(n);
}

const struct experiment probing = { "linear probing", run_probing, {
	{ "probes for a hit, half of n slots full", ideal_hit },
	{ "probes for a miss", ideal_miss },
	{ "spread of the probes for a hit over seeds", NULL, .square = true },
	{ "share of seeds 10% above Knuth's figure", ideal_none },
	{ "probes a miss in the worst window of log n", NULL },
} };

/* Parents are stored plus 2. A root holds 1 once its component has a cycle. */
static size_t root_of(const u32 *parent, size_t node)
{
	while (parent[node] > 1)
		node = parent[node] - 2;
	return node;
}

/* It fails exactly when some component of the graph has more keys than slots. */
static void run_cuckoo(struct trial *t, double *stats)
{
	size_t n = t->n, keys = n - n / 8;
	const u32 *left = draw_hashes(t, keys), *right = draw_hashes(t, keys);
	u32 *parent = clear_cells(t, 2 * n);

	for (size_t i = 0; i < keys && !stats[0]; i++) {
		size_t a = root_of(parent, bin_of(left[i], n));
		size_t b = root_of(parent, n + bin_of(right[i], n));

		stats[0] = parent[a] && parent[b];
		parent[a] |= parent[b] || a == b;
		if (a != b)
			parent[b] = a + 2;
		stats[1] = stats[0] && i < n / 2;
	}
}

const struct experiment cuckoo = { "cuckoo", run_cuckoo, {
	{ "share of seeds that fail, 7n/8 keys in 2 tables of n", NULL },
	{ "share of seeds that fail, n/2 keys in 2 tables of n", NULL },
} };

static double ideal_choices(double n) { return log2(log2(n)); }

static void run_two_choices(struct trial *t, double *stats)
{
	const u32 *first = draw_hashes(t, t->n), *second = draw_hashes(t, t->n);
	u32 *load = clear_cells(t, t->n), largest = 0;

	for (size_t i = 0; i < t->n; i++) {
		u32 *a = &load[bin_of(first[i], t->n)], *b = &load[bin_of(second[i], t->n)];
		u32 now = ++*(*b < *a ? b : a);

		largest = now > largest ? now : largest;
	}
	stats[0] = largest;
}

const struct experiment two_choices = { "two choices", run_two_choices, {
	{ "largest load; in theory lg(lg n) + O(1)", ideal_choices },
} };

/* Each byte of the hash picks one of 256 cells. A cell holds a count and an XOR of keys. */
static void toggle(u32 *cell, u32 hash, u32 key, int count)
{
	for (int part = 0; part < 4; part++, hash >>= 8) {
		cell[2 * (256 * part + (u8)hash)] += count;
		cell[2 * (256 * part + (u8)hash) + 1] ^= key;
	}
}

static void run_bloom(struct trial *t, double *stats)
{
	const u32 *hash = draw_hashes(t, t->n);
	u32 *cell = clear_cells(t, 2 * 1024);
	size_t left = t->n, before = 0, i;

	for (i = 0; i < t->n; i++)
		toggle(cell, hash[i], i, 1);
	while (left && left != before) {
		before = left;
		for (i = 0; i < 1024; i++) {
			if (cell[2 * i] != 1)
				continue;
			toggle(cell, hash[cell[2 * i + 1]], cell[2 * i + 1], -1);
			left--;
		}
	}
	stats[0] = !left;
}

static double ideal_all(double n) { return 1; }

const struct experiment bloom = { "invertible Bloom filter", run_bloom, {
	{ "share of full decodes, 4 x 256 cells", ideal_all, .two_sided = true },
} };

#define LIGHT_LOAD 4	/* 65,536 keys then get n^(7/8) bins, the fewest that the theorem allows */

static double ideal_sixth(double n) { return poisson_moment(6, LIGHT_LOAD); }
static double ideal_eighth(double n) { return poisson_moment(8, LIGHT_LOAD); }

static void run_moments(struct trial *t, double *stats)
{
	const u32 *hash = draw_hashes(t, t->n);
	size_t bins = t->n / LIGHT_LOAD, i;
	u32 *load = clear_cells(t, bins);

	for (i = 0; i < t->n; i++)
		load[bin_of(hash[i], bins)]++;
	for (i = 0; i < bins; i++) {
		double off = (double)load[i] - LIGHT_LOAD;

		stats[0] += __builtin_powi(off, 6) / bins;
		stats[1] += __builtin_powi(off, 8) / bins;
		/* Each key of the bin is the query in turn, and does not count itself. */
		stats[2] += load[i] * __builtin_powi(off - 1, 8) / t->n;
	}
}

const struct experiment moments = { "moments", run_moments, {
	{ "sixth moment of the load, n/4 bins", ideal_sixth },
	{ "eighth moment", ideal_eighth },
	{ "eighth moment, in the bin of a query key", ideal_eighth },
} };

/* The first half of the keys is stored, in as many chains. The second half is looked up. */
static void run_windows(struct trial *t, double *stats)
{
	size_t stored = t->n / 2, window = log2(t->n), compared = 0, i;
	const u32 *hash = draw_hashes(t, t->n);
	u32 *length = clear_cells(t, stored), worst = 0;
	const u32 *query = hash + stored;

	for (i = 0; i < stored; i++)
		length[bin_of(hash[i], stored)]++;
	for (i = 0; i < stored; i++) {
		compared += length[bin_of(query[i], stored)];
		if (i >= window)
			compared -= length[bin_of(query[i - window], stored)];
		worst = compared > worst ? compared : worst;
	}
	stats[0] = (double)worst / window;
}

const struct experiment windows = { "chaining windows", run_windows, {
	{ "keys that a lookup meets in the worst window of log n lookups; the mean is 1", NULL },
} };
