// SPDX-License-Identifier: GPL-2.0
/* What general test suites for hashes, such as SMHasher3, hold against us, and against jhash. */

#include <fixtures/splitmix.h>
#include <linux/jhash.h>
#include <linux/tabhash/internal/schemes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "quality.h"

#define SPARSE_KEYS	2396744	/* strings of 1 to 7 words, each from 0 to 7 */
#define RANDOM_STRINGS	(1 << 21)

enum { EVERYDAY, MIXED64, JHASH, HASHES };

static const char * const names[HASHES] = { "everyday", "mixed64", "jhash" };
static struct tabhash_tables everyday;
static struct tabhash_mixed64_tables mixed64;
static struct splitmix source;
static u32 initval;

static void draw(void)
{
	__tabhash_draw(&everyday, &source.ops);
	__tabhash_mixed64_draw(&mixed64, &source.ops);
	initval = splitmix_next(&source.ops);
}

/* One word is hashed as a number, unless it is among strings of other lengths. */
static u32 hash_words(int hash, const u32 *words, size_t n, bool as_number)
{
	if (hash == JHASH)
		return as_number ? jhash_1word(*words, initval) : jhash2(words, n, initval);
	if (hash == MIXED64)
		return as_number ? tabhash_mixed64(*words, (void *)&mixed64) :
				   tabhash_mixed64_bytes(words, 4 * n, (void *)&mixed64);
	return as_number ? tabhash_u32(*words, (void *)&everyday) :
			   tabhash(words, 4 * n, (void *)&everyday);
}

/* The pairs of equal hashes, over those of a random function. This sorts @hashes, by radix. */
static double collision_rate(u32 *hashes, size_t n)
{
	u32 *other = zalloc(n, sizeof(*other));
	size_t pairs = 0, run = 0, i;

	for (int shift = 0; shift < 32; shift += 8) {
		u32 *from = shift & 8 ? other : hashes, *to = shift & 8 ? hashes : other;
		size_t place[257] = {};

		for (i = 0; i < n; i++)
			place[(u8)(from[i] >> shift) + 1]++;
		for (i = 1; i < 256; i++)
			place[i] += place[i - 1];
		for (i = 0; i < n; i++)
			to[place[(u8)(from[i] >> shift)]++] = from[i];
	}
	for (i = 1; i < n; i++) {
		run = hashes[i] == hashes[i - 1] ? run + 1 : 0;
		pairs += run;
	}
	free(other);
	return pairs / (n * (n - 1.0) / 2 / 0x1p32);
}

static size_t hash_keys(int hash, bool sparse, u32 *hashes)
{
	u32 words[8] __aligned(8);
	size_t n = 0;

	while (!sparse && n < RANDOM_STRINGS) {
		__tabhash_draw64(words, 16, &source.ops);
		hashes[n++] = hash_words(hash, words, 4, false);
	}
	for (int len = 1; sparse && len <= 7; len++) {
		for (u32 digits = 0; digits < 1U << 3 * len; digits++) {
			for (int i = 0; i < len; i++)
				words[i] = digits >> 3 * i & 7;
			hashes[n++] = hash_words(hash, words, len, false);
		}
	}
	return n;
}

/* Print the least, mean and greatest of a measure over seeds. The mean must be in the range. */
static bool row(const char *keys, int hash, double (*measure)(int hash, int arg), int arg,
		double low, double high)
{
	double least = INFINITY, most = 0, mean = 0;
	int seeds = options.quick ? 3 : 30;
	bool holds;

	for (int seed = 0; seed < seeds; seed++) {
		double value;

		draw();
		value = measure(hash, arg);
		least = fmin(least, value);
		most = fmax(most, value);
		mean += value / seeds;
	}
	holds = mean >= low && mean <= high;
	say("%-22s %-9s %7.2f %7.2f %7.2f   %g to %g%s", keys, names[hash], least, mean, most, low,
	    high, holds ? "" : "; NOT REPRODUCED");
	return holds;
}

static void heading(const char *title)
{
	source = SPLITMIX(options.seed);
	say("%s", title);
	say("%-22s %-9s %7s %7s %7s   %s", "keys", "hash", "least", "mean", "most", "expected");
}

static double collisions_of(int hash, int sparse)
{
	static u32 hashes[SPARSE_KEYS];

	return collision_rate(hashes, hash_keys(hash, sparse, hashes));
}

static bool run_collisions(void)
{
	heading("collisions in all 32 bits, over those of a random function");
	return row("16 random bytes", EVERYDAY, collisions_of, false, 1.8, 2.2) &
	       row("16 random bytes", MIXED64, collisions_of, false, 0.85, 1.15) &
	       row("16 random bytes", JHASH, collisions_of, false, 0.85, 1.15) &
	       row("1 to 7 small words", EVERYDAY, collisions_of, true, 0.8, 3) &
	       row("1 to 7 small words", MIXED64, collisions_of, true, 0.85, 1.15) &
	       row("1 to 7 small words", JHASH, collisions_of, true, 6, 10);
}

const struct study collisions = { "collisions", run_collisions };

/* Flipping a bit of the key should flip each bit of the hash half of the time. */
static double worst_bias(int hash, int n)
{
	const int samples = 255 * (options.quick ? 200 : 1000);
	u32 flips[128][32] = {}, words[4] __aligned(8);
	double worst = 0;

	for (int done = 0; done < samples; done += 255) {
		/* Each byte of these counts the flips of one bit. */
		u64 packed[128][4] = {};

		for (int sample = 0; sample < 255; sample++) {
			u32 before;

			__tabhash_draw64(words, sizeof(words), &source.ops);
			before = hash_words(hash, words, n, n == 1);
			for (int bit = 0; bit < 32 * n; bit++) {
				u64 change;

				words[bit / 32] ^= 1U << bit % 32;
				change = before ^ hash_words(hash, words, n, n == 1);
				words[bit / 32] ^= 1U << bit % 32;
				change |= change >> 4 << 32;
				for (int i = 0; i < 4; i++)
					packed[bit][i] += change >> i & 0x0101010101010101;
			}
		}
		for (int bit = 0; bit < 32 * n; bit++)
			for (int i = 0; i < 32; i++)
				flips[bit][i] += (u8)(packed[bit][i / 8] >> 8 * (i % 8));
	}
	for (int bit = 0; bit < 32 * n; bit++)
		for (int i = 0; i < 32; i++)
			worst = fmax(worst, fabs(200.0 * flips[bit][i] / samples - 100));
	return worst;
}

static bool run_avalanche(void)
{
	double noise = options.quick ? 2.5 : 1.1;

	heading("avalanche: the worst bias of any output bit for any input bit, in percent");
	return row("16 bytes", EVERYDAY, worst_bias, 4, 5, 50) &
	       row("16 bytes", MIXED64, worst_bias, 4, 0, noise) &
	       row("a 32-bit number", EVERYDAY, worst_bias, 1, 20, 45) &
	       row("a 32-bit number", MIXED64, worst_bias, 1, 0, noise) &
	       row("a 32-bit number", JHASH, worst_bias, 1, 5, 14);
}

const struct study avalanche = { "avalanche", run_avalanche };
