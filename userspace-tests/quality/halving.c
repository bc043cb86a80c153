// SPDX-License-Identifier: GPL-2.0
/*
 * Recursive tabulation by halving, in O(c log c) lookups: a 16-independent hash of 64-bit keys.
 * Each half of the key is expanded into a string, the two strings are paired up character by
 * character, and the pairs are tabulated. Documentation/constructions.rst has the proof.
 *
 * It is only an experiment, since a polynomial is 16-independent at a small part of the cost.
 */

#include <linux/tabhash/recursive.h>
#include <stdlib.h>

#include "independence.h"

struct halving {
	u64 quarter[65536][5];		/* gives 39 characters of 7 bits */
	u64 half[39][1 << 14][7];	/* gives 49 characters of 8 bits */
	u32 whole[49][1 << 16];
};

static size_t pair(const u64 *low, const u64 *high, unsigned int i, unsigned int bits)
{
	return __tabhash_character(low, i, bits) | __tabhash_character(high, i, bits) << bits;
}

static void expand(u64 string[7], u32 half, const struct halving *t)
{
	const u64 *low = t->quarter[(u16)half], *high = t->quarter[half >> 16];

	for (int i = 0; i < 39; i++)
		for (int word = 0; word < 7; word++)
			string[word] ^= t->half[i][pair(low, high, i, 7)][word];
}

static u32 halving_hash(u64 key, const struct halving *t)
{
	u64 low[7] = {}, high[7] = {};
	u32 hash = 0;

	expand(low, key, t);
	expand(high, key >> 32, t);
	for (int i = 0; i < 49; i++)
		hash ^= t->whole[i][pair(low, high, i, 8)];
	return hash;
}

static bool gives_the_known_answer(void)
{
	struct halving *t = zalloc(1, sizeof(*t));
	struct splitmix words = SPLITMIX(1);
	u32 hash;

	__tabhash_draw64(t->quarter, sizeof(t->quarter), &words.ops);
	__tabhash_draw64(t->half, sizeof(t->half), &words.ops);
	__tabhash_draw32(t->whole, sizeof(t->whole), &words.ops);
	hash = halving_hash(0x0123456789abcdef, t);
	free(t);
	say("recursive tabulation by halving: the hash of 0123456789abcdef is %08x", hash);
	return hash == 0x18b9e54a;
}

/* Whether some key of @set, a mask, has most of its characters to itself. */
static bool has_majority(const struct strings *s, unsigned int set)
{
	for (int key = 0; key < s->keys; key++) {
		int own = 0;

		for (int i = 0; i < s->chars && set >> key & 1; i++) {
			int holders = 0;

			for (int other = 0; other < s->keys; other++)
				holders += set >> other & 1 &&
					   __tabhash_character(s->of + other, i, s->bits) ==
					   __tabhash_character(s->of + key, i, s->bits);
			own += holders == 1;
		}
		if (own > s->chars / 2)
			return true;
	}
	return false;
}

static bool all_sets_have_majorities(const struct strings *s)
{
	for (unsigned int set = 1; set < 1U << s->keys; set++)
		if (__builtin_popcount(set) <= 4 && !has_majority(s, set))
			return false;
	return true;
}

/* The proof's first step, for 4 keys of 6 bits. Each half gives 5 characters of 3 bits. */
static bool majorities_survive_pairing(void)
{
	struct strings halves = { 8, 5, 3 }, pairs = { 64, 5, 6 };
	struct splitmix words = splitmix_at(options.seed);
	int seeds[2] = {}, bad[2] = {};

	for (int seed = 0; seed < (options.quick ? 200 : 1000); seed++) {
		bool majorities;

		__tabhash_draw64(halves.of, 8 * sizeof(u64), &words.ops);
		if (count_bad_sets(&halves))
			continue;
		for (int key = 0; key < 64; key++) {
			const u64 *low = halves.of + key % 8, *high = halves.of + key / 8;

			pairs.of[key] = 0;
			for (int i = 0; i < 5; i++)
				pairs.of[key] |= pair(low, high, i, 3) << 6 * i;
		}
		majorities = all_sets_have_majorities(&halves);
		seeds[majorities]++;
		bad[majorities] += count_bad_sets(&pairs) > 0;
	}
	say("toy tables whose pairs leave some 4 keys without a unique character");
	say("%d tables have majorities, and %d have only unique characters", seeds[1], seeds[0]);
	return (seeds[1] > 0) & check("with majorities", bad[1], 0, 0) &
	       check_fails("with only unique characters", bad[0], 0, 0);
}

static bool run_halving(void)
{
	bool passed = gives_the_known_answer();

	return majorities_survive_pairing() && passed;
}

const struct study halving = { "halving", run_halving };
