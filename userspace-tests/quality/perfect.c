// SPDX-License-Identifier: GPL-2.0
/*
 * The perfect hashing of Fredman, Komlos and Szemeredi (FKS). One function spreads n keys over n
 * buckets. A bucket of b keys gets b^2 slots, and tries further functions until one gives each key
 * a slot of its own. With a universal hash, fewer than 2 slots a key and 2 tries a bucket are
 * expected.
 */

#include "quality.h"

#define MAX_TRIES 32

/* @next links the keys of a bucket. Keys are counted from 1, and 0 ends the list. */
static bool is_perfect(u32 first, const u32 *next, size_t slots, const u32 *hash)
{
	for (u32 a = first; a; a = next[a])
		for (u32 b = next[a]; b; b = next[b])
			if (bin_of(hash[a - 1], slots) == bin_of(hash[b - 1], slots))
				return false;
	return true;
}

static void run_fks(struct trial *t, double *stats)
{
	size_t n = t->n, crowded = 0, left, tries = 0, i;
	const u32 *hash = draw_hashes(t, n);
	u32 *first = clear_cells(t, 4 * n + 1), *size = first + n, *unsolved = size + n;
	u32 *next = unsolved + n;

	for (i = 1; i <= n; i++) {
		size_t bucket = bin_of(hash[i - 1], n);

		next[i] = first[bucket];
		first[bucket] = i;
		if (++size[bucket] == 2)
			unsolved[crowded++] = bucket;
	}
	for (i = 0; i < n; i++)
		stats[0] += (double)size[i] * size[i] / n;

	/* All buckets try the same sequence of functions. */
	for (left = crowded; left && t->drawn <= MAX_TRIES;) {
		hash = draw_hashes(t, n);
		tries += left;
		for (i = left; i--;) {
			u32 bucket = unsolved[i];

			if (is_perfect(first[bucket], next, size[bucket] * size[bucket], hash))
				unsolved[i] = unsolved[--left];
		}
	}
	stats[1] = crowded ? (double)tries / crowded : 1;
}

static double ideal_slots(double n) { return 2 - 1 / n; }

const struct experiment fks = { "FKS", run_fks, {
	{ "slots a key", ideal_slots },
	{ "functions tried for a bucket of two keys or more", NULL },
} };
