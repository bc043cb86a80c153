// SPDX-License-Identifier: GPL-2.0
/* The three steps of uniform64's proof, which is in Documentation/constructions.rst. */

#include <linux/tabhash/recursive.h>
#include <linux/tabhash/uniform.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "quality.h"

#define COLUMNS		(5 * 4096)
#define ROW_WORDS	(COLUMNS / 64)

/* Key number @i of those whose four 16-bit characters are below @side. */
static u64 box_key(u32 i, u32 side)
{
	u64 key = 0;

	for (int shift = 0; shift < 64; shift += 16, i /= side)
		key |= (u64)(i % side) << shift;
	return key;
}

/* The largest group, and the groups' chi-square, of @n keys in a box. */
static u32 split(const struct tabhash_uniform64_tables *t, u32 n, double *chi_square)
{
	u32 *size = zalloc(t->groups, sizeof(*size)), largest = 0;
	double mean = (double)n / t->groups;

	for (u32 i = 0; i < n; i++)
		size[__tabhash_uniform64_split(box_key(i, 64), t)]++;
	*chi_square = 0;
	for (u32 i = 0; i < t->groups; i++) {
		largest = size[i] > largest ? size[i] : largest;
		*chi_square += pow(size[i] - mean, 2) / mean / (t->groups - 1);
	}
	free(size);
	return largest;
}

/* Step 1: no group is too large. This replaces the split of @t. */
static bool groups_are_even(struct tabhash_uniform64_tables *t, struct tabhash_source *src)
{
	u32 n = options.quick ? 1 << 22 : 1 << 24, largest;
	double chi_square, margin, line, farthest = 1;

	t->groups = __tabhash_uniform64_group_bytes(n) / sizeof(*t->group);
	margin = Z * sqrt(2.0 / (t->groups - 1));
	largest = split(t, n, &chi_square);
	/* A line splits too evenly or too unevenly as a rule, but one may look random by luck. */
	memset(t->split, 0, sizeof(t->split));
	for (int i = 0; i < 6; i++) {
		__tabhash_draw_polynomial(t->split[0], 2, src);
		split(t, n, &line);
		farthest = fabs(line - 1) > fabs(farthest - 1) ? line : farthest;
	}
	say("uniform64's split of %u keys", n);
	return check("the largest group", largest, 0, GROUP_LIMIT) &
	       check("chi-square a degree of freedom", chi_square, 1 - margin, 1 + margin) &
	       check_fails("degree 1, the worst of 6", farthest, 1 - margin, 1 + margin);
}

#define TOY_KEYS	4096
#define TOY_BITS	14

static size_t character(u64 derived, int i)
{
	return __tabhash_character(&derived, i, TOY_BITS);
}

/* Remove keys that have a derived character to themselves. Return whether that gets stuck. */
static bool is_stuck(u64 derive[4][8], int characters)
{
	static u16 count[4][1 << TOY_BITS];
	u64 derived[TOY_KEYS];
	int left = TOY_KEYS, before = 0, i, j;

	memset(count, 0, sizeof(count));
	for (i = 0; i < TOY_KEYS; i++) {
		derived[i] = derive[0][i & 7] ^ derive[1][i >> 3 & 7] ^ derive[2][i >> 6 & 7] ^
			     derive[3][i >> 9];
		for (j = 0; j < characters; j++)
			count[j][character(derived[i], j)]++;
	}
	while (left && left != before) {
		for (i = before = left; i--;) {
			bool alone = false;

			for (j = 0; j < characters; j++)
				alone |= count[j][character(derived[i], j)] == 1;
			if (!alone)
				continue;
			for (j = 0; j < characters; j++)
				count[j][character(derived[i], j)]--;
			derived[i] = derived[--left];
		}
	}
	return left;
}

/* Step 2: double tabulation is fully random on a set. At a toy size, the bound can be missed. */
static bool keys_can_be_removed(struct tabhash_source *src)
{
	int seeds = options.quick ? 1000 : 10000, stuck[2] = {};
	double limit = seeds * double_failure(TOY_KEYS, 4, TOY_BITS);
	u64 derive[4][8];

	for (int seed = 0; seed < seeds; seed++) {
		__tabhash_draw64(derive, sizeof(derive), src);
		stuck[0] += is_stuck(derive, 4);
		stuck[1] += is_stuck(derive, 2);
	}
	say("double tabulation of 4,096 keys, with derived characters of 14 bits: seeds out of %d",
	    seeds);
	return check("not fully random, with 4 characters", stuck[0], 0, limit) &
	       check_fails("with 2 characters", stuck[1], 0, limit);
}

/* Reduce @row by the rows of @basis, each of which begins at its own column. Add what is left. */
static bool is_independent(u64 (*basis)[ROW_WORDS], u64 *row)
{
	for (int word = 0; word < ROW_WORDS; word++) {
		while (row[word]) {
			u64 *pivot = basis[64 * word + __builtin_ctzll(row[word])];

			if (!pivot[word]) {
				memcpy(pivot, row, sizeof(*basis));
				return true;
			}
#pragma omp simd
			for (int i = word; i < ROW_WORDS; i++)
				row[i] ^= pivot[i];
		}
	}
	return false;
}

/*
 * Each key of a full group gets a row of bits, which marks the values that it reads in @tables
 * tables. Return how many rows are the XOR of earlier ones.
 */
static int dependent_keys(const struct tabhash_uniform64_tables *t, int tables)
{
	u64 (*basis)[ROW_WORDS] = zalloc(COLUMNS, sizeof(*basis));
	int bits = 60 / tables, size = COLUMNS / tables, dependent = 0;

	for (int i = 0; i < GROUP_LIMIT; i++) {
		u64 places = __tabhash_uniform64_places(box_key(i, 12), t), row[ROW_WORDS] = {};

		for (int j = 0; j < tables; j++) {
			u64 place = __tabhash_character(&places, j, bits);
			size_t column = j * size + (place * size >> bits);

			row[column / 64] |= 1ULL << column % 64;
		}
		dependent += !is_independent(basis, row);
	}
	free(basis);
	return dependent;
}

/* Step 3: the keys of a group have full rank. */
static bool rank_is_full(const struct tabhash_uniform64_tables *t)
{
	say("uniform64's rank, on a group of %d keys in a box", GROUP_LIMIT);
	return check("keys that depend on others, with 5 tables", dependent_keys(t, 5), 0, 0) &
	       check_fails("with 3 tables of the same total size", dependent_keys(t, 3), 0, 0);
}

static bool run_uniform(void)
{
	struct tabhash_uniform64_tables *t = zalloc(1, sizeof(*t));
	struct splitmix words = splitmix_at(options.seed);
	bool passed;

	/* No step looks at the values, so the tables get no groups. */
	__tabhash_uniform64_draw(t, &words.ops);
	passed = groups_are_even(t, &words.ops);
	passed &= keys_can_be_removed(&words.ops);
	passed &= rank_is_full(t);
	free(t);
	return passed;
}

const struct study uniform = { "uniform", run_uniform };
