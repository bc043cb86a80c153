// SPDX-License-Identifier: GPL-2.0
/* Random permutations, made by sorting on random priorities, and an algorithm that needs one. */

#include "quality.h"

/*
 * Put 0 to @n - 1 into @order, by a counting sort on the top log n bits of their priorities, and
 * then an insertion sort. Return the number of pairs that share those bits, which bounds the moves
 * of the second sort. @start is @n + 1 zeroes.
 */
static size_t sort_by(const u32 *priority, u32 *order, u32 *start, size_t n)
{
	size_t pairs = 0, i, j;

	for (i = 0; i < n; i++)
		pairs += start[bin_of(priority[i], n) + 1]++;
	for (i = 0; i < n; i++)
		start[i + 1] += start[i];
	for (i = 0; i < n; i++)
		order[start[bin_of(priority[i], n)]++] = i;
	for (i = 1; i < n; i++) {
		u32 item = order[i];

		for (j = i; j && priority[order[j - 1]] > priority[item]; j--)
			order[j] = order[j - 1];
		order[j] = item;
	}
	return pairs;
}

/*
 * A binary planar partition takes line segments in some order, and extends each until it meets an
 * earlier one. Segments that it crosses are cut. Here the even items are horizontal segments, one
 * above the other. To their right, the odd items stand in a row, and span the height of them all.
 * So a horizontal segment cuts all those before the nearest that was taken earlier.
 */
static size_t cuts_in(const u32 *order, size_t n)
{
	size_t nearest = n / 2, cuts = 0;

	for (size_t i = 0; i < n; i++) {
		if (order[i] % 2 == 0)
			cuts += nearest;
		else if (order[i] / 2 < nearest)
			nearest = order[i] / 2;
	}
	return cuts;
}

/* To cut the segment that is kth in the row, a horizontal one must be the first of k + 1. */
static double expected_cuts(size_t n)
{
	double sum = 0;

	for (size_t k = 1; k <= n / 2; k++)
		sum += 1.0 / (k + 1);
	return sum * (n / 2);
}

static void run_permutations(struct trial *t, double *stats)
{
	const u32 *priority = draw_hashes(t, t->n);
	u32 *start = clear_cells(t, t->n + 1), *order = start + t->n + 1;

	stats[0] = (double)sort_by(priority, order, start, t->n) / t->n;
	stats[1] = cuts_in(order, t->n) / expected_cuts(t->n);
}

static double ideal_pairs(double n) { return 0.5 * (1 - 1 / n); }
static double ideal_cuts(double n) { return 1; }

const struct experiment permutations = { "permutations", run_permutations, {
	{ "pairs that a sort on the top log n bits leaves open, over n", ideal_pairs },
	{ "cuts of a planar partition, over a random order's", ideal_cuts, .two_sided = true },
} };
