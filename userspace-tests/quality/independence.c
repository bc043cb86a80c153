// SPDX-License-Identifier: GPL-2.0
/*
 * High independence, at toy sizes. Double and recursive tabulation expand a key into a string of
 * characters, and tabulate that. The hash is k-independent if in every set of up to k keys, some
 * key has a character that no other has in that position. Here k is 4, so all sets can be tried.
 */

#include <fixtures/splitmix.h>
#include <linux/tabhash/recursive.h>
#include <math.h>

#include "independence.h"

int count_bad_sets(const struct strings *s)
{
	u32 same[MAX_TOY_KEYS][MAX_TOY_KEYS] = {}, all = (1 << s->chars) - 1;
	int bad = 0, a, b, c, d;

	for (a = 0; a < s->keys; a++)
		for (b = 0; b < a; b++)
			for (c = 0; c < s->chars; c++)
				same[a][b] |= (__tabhash_character(&s->of[a], c, s->bits) ==
					       __tabhash_character(&s->of[b], c, s->bits)) << c;
	for (a = 0; a < s->keys; a++) {
		for (b = 0; b < a; b++) {
			bad += same[a][b] == all;
			for (c = 0; c < b; c++) {
				bad += (same[a][b] & same[a][c]) == all;
				for (d = 0; d < c; d++)
					bad += ((same[a][b] & same[c][d]) |
						(same[a][c] & same[b][d]) |
						(same[a][d] & same[b][c])) == all;
			}
		}
	}
	return bad;
}

/* What that count averages if the strings of any 4 keys are independent. */
static double expected_bad_sets(double n, int chars, int bits)
{
	double m = 1 << bits, pairs = n * (n - 1) / 2, triples = pairs * (n - 2) / 3;

	return pairs * pow(m, -chars) + triples * pow(m * m, -chars) +
	       triples * (n - 3) / 4 * pow((3 * m - 2) / (m * m * m), chars);
}

struct tally {
	double n, sum, squares, bad_seeds;
};

static int add(struct tally *t, const struct strings *s)
{
	int bad = count_bad_sets(s);

	t->n++;
	t->sum += bad;
	t->squares += (double)bad * bad;
	t->bad_seeds += bad > 0;
	return bad;
}

/* The theory gives the mean count exactly. That bounds the share of seeds with bad tables. */
static bool report(const char *name, const struct tally *t, double theory, bool is_control)
{
	double mean = t->sum / t->n, error = sqrt((t->squares / t->n - mean * mean) / t->n);
	bool holds = fabs(mean - theory) <= Z * error;

	say("%-34s %7.0f %9.4f %9.4f %9.4f  %s", name, t->n, t->bad_seeds / t->n, mean, theory,
	    holds ? "as in theory" : is_control ? "fails, as it must" : "NOT REPRODUCED");
	return holds != is_control;
}

static void heading(const char *title)
{
	say("%s: sets of up to 4 keys without a unique character", title);
	say("%-34s %7s %9s %9s %9s", "", "seeds", "bad seeds", "bad sets", "theory");
}

/* Keys of 3 + 2 bits. The levels give 5 characters of 2 bits, and then 5 of 3 bits. */
static bool run_recursive(void)
{
	struct strings one = { 8, 5, 2 }, two = { 32, 5, 3 }, wrong = two;
	struct tally first = {}, second = {}, control = {};
	struct splitmix source = SPLITMIX(options.seed);
	u64 tables[4][5][4];

	for (int seed = 0; seed < (options.quick ? 5000 : 100000); seed++) {
		__tabhash_draw64(one.of, 8 * sizeof(u64), &source.ops);
		__tabhash_draw64(tables, sizeof(tables), &source.ops);
		if (add(&first, &one))
			continue;
		for (int key = 0; key < 32; key++) {
			__tabhash_level(&two.of[key], 1, tables[key >> 3], &one.of[key & 7], 5, 2);
			/*
			 * The control XORs the second piece in, instead of choosing tables
			 * by it.
			 */
			__tabhash_level(&wrong.of[key], 1, tables[0], &one.of[key & 7], 5, 2);
			wrong.of[key] ^= tables[1][0][key >> 3];
		}
		add(&second, &two);
		add(&control, &wrong);
	}
	heading("recursive tabulation");
	return report("level 1", &first, expected_bad_sets(8, 5, 2), false) &
	       report("level 2, after a good level 1", &second, expected_bad_sets(32, 5, 3),
		      false) &
	       report("control: one set of tables", &control, expected_bad_sets(32, 5, 3), true);
}

const struct study recursive_toy = { "recursive independence", run_recursive };

/* Among 4 * 8 keys, 6 * 28 sets are rectangles. Three of their strings settle the fourth. */
static double expected_of_double(int chars)
{
	return expected_bad_sets(32, chars, 3) +
	       6 * 28 * (pow(22.0 / 64, chars) - pow(22.0 / 512, chars));
}

/* Keys of two characters, of 2 and 3 bits. Simple tabulation expands them to 6 or 8 of 3 bits. */
static bool run_double(void)
{
	struct strings derived = { 32, 6, 3 }, plain = { 32, 2, 3 };
	struct splitmix source = SPLITMIX(options.seed);
	struct tally few = {}, many = {}, control = {};
	u64 tables[2][8];

	for (int seed = 0; seed < (options.quick ? 5000 : 100000); seed++) {
		__tabhash_draw64(tables, sizeof(tables), &source.ops);
		for (int key = 0; key < 32; key++) {
			plain.of[key] = key;
			__tabhash_level(&derived.of[key], 1, tables, &plain.of[key], 2, 3);
		}
		derived.chars = 6;
		add(&few, &derived);
		derived.chars = 8;
		add(&many, &derived);
	}
	add(&control, &plain);
	heading("double tabulation");
	return report("6 derived characters", &few, expected_of_double(6), false) &
	       report("8 derived characters", &many, expected_of_double(8), false) &
	       report("control: simple tabulation", &control, expected_of_double(6), true);
}

const struct study double_toy = { "double independence", run_double };
