// SPDX-License-Identifier: GPL-2.0
/* The two generators: how even long streams are, and the premises of polygen's proof. */

#include <linux/tabhash/mixed.h>
#include <linux/tabhash/polygen.h>
#include <math.h>
#include <string.h>

#include "quality.h"

#define CHUNK		4096
#define DEVIATIONS	4

enum { GEN, POLYGEN, COUNTER, RANDOM, SOURCES };
enum { COINS, BINS_16, BINS_256, MEASURES };

static const char * const source_names[SOURCES] = { "gen", "polygen", "mixed32", "random" };

/* Count how often each top byte occurs among the first @n numbers of a stream. */
static void count_stream(int source, u64 seed, size_t n, u32 count[256])
{
	union {
		struct tabhash_gen_tables gen;
		struct tabhash_polygen_tables polygen;
		struct tabhash_mixed32_tables mixed;
	} tables;
	struct splitmix words = splitmix_at(seed);
	struct tabhash_gen_state state = {};
	const void *h = &tables;
	u32 numbers[CHUNK];

	if (source == GEN) {
		__tabhash_gen_draw(&tables.gen, &words.ops);
		tabhash_gen_seek(&state, 0, h);
	} else if (source == POLYGEN) {
		__tabhash_polygen_draw(&tables.polygen, &words.ops);
		tabhash_polygen_seek(&state, 0, h);
	} else {
		__tabhash_mixed32_draw(&tables.mixed, &words.ops);
	}
	for (size_t at = 0; at < n; at += CHUNK) {
		if (source == GEN)
			tabhash_gen_fill(&state, numbers, CHUNK, h);
		if (source == POLYGEN)
			tabhash_polygen_fill(&state, numbers, CHUNK, h);
		for (size_t i = 0; source == COUNTER && i < CHUNK; i++)
			numbers[i] = tabhash_mixed32(at + i, h);
		for (size_t i = 0; source == RANDOM && i < CHUNK; i++)
			numbers[i] = splitmix_next(&words.ops);
		for (size_t i = 0; i < CHUNK; i++)
			count[numbers[i] >> 24]++;
	}
}

/* Whether the count of the bytes that have @value under @mask is far from its mean. */
static bool is_far(const u32 count[256], size_t n, unsigned int mask, unsigned int value)
{
	double p = exp2(-__builtin_popcount(mask)), sum = 0;

	for (unsigned int byte = 0; byte < 256; byte++)
		sum += (byte & mask) == value ? count[byte] : 0;
	return fabs(sum - n * p) > DEVIATIONS * sqrt(n * p * (1 - p));
}

/* Print the shares of far counts. Return a mask of the measures with clearly too many. */
static unsigned int row(int source, int log_n, int seeds)
{
	static const int counts[MEASURES] = { 8, 16, 256 };
	double normal = erfc(DEVIATIONS / M_SQRT2), far[MEASURES] = {};
	unsigned int uneven = 0;
	size_t n = 1UL << log_n;

#pragma omp parallel for schedule(dynamic, 4)
	for (int seed = 0; seed < seeds; seed++) {
		u32 count[256] = {};

		count_stream(source, (options.seed << 40) + ((u64)log_n << 32) + seed, n, count);
#pragma omp critical
		for (int i = 0; i < 256; i++) {
			far[COINS] += i < counts[COINS] && is_far(count, n, 1 << i, 0);
			far[BINS_16] += i < counts[BINS_16] && is_far(count, n, 0xf0, i << 4);
			far[BINS_256] += is_far(count, n, 0xff, i);
		}
	}
	/* The limit is twice the normal share. Counts this small need a margin beyond Z errors. */
	for (int m = 0; m < MEASURES; m++) {
		double limit = 2 * normal * counts[m] * seeds;

		uneven |= (far[m] > limit + Z * sqrt(limit) + 2) << m;
		far[m] *= 100.0 / counts[m] / seeds;
	}
	say("%-8s 2^%d %6d %9.4f%c %9.4f%c %9.4f%c", source_names[source], log_n, seeds,
	    far[COINS], " *"[uneven & 1], far[BINS_16], " *"[uneven >> 1 & 1],
	    far[BINS_256], " *"[uneven >> 2]);
	return uneven;
}

/*
 * Both generators must show their weakness with coins. In whole blocks, the twist only changes the
 * order of the numbers. So a bit's excess of ones is the product of its excess in the heads and
 * that in the tails, and a product of two normal variables passes 4 with a chance of 0.65%.
 */
static bool run_streams(void)
{
	static const int full[][2] = { { 16, 10000 }, { 20, 4000 }, { 24, 600 } };
	static const int quick[][2] = { { 16, 1000 } };
	bool passed = true;

	say("long streams: percent of counts over 4 deviations off; for a normal variable 0.0063");
	say("%-8s %4s %6s %9s %10s %10s", "", "n", "seeds", "2 bins", "16 bins", "256 bins");
	for (size_t i = 0; i < (options.quick ? ARRAY_SIZE(quick) : ARRAY_SIZE(full)); i++) {
		const int *size = options.quick ? quick[i] : full[i];

		for (int source = 0; source < SOURCES; source++) {
			unsigned int uneven = row(source, size[0], size[1]);

			passed &= source <= POLYGEN ? uneven & 1 << COINS : !uneven;
		}
	}
	return passed;
}

const struct study long_streams = { "long streams", run_streams };

/* Whether any twist occurs 12 times in the first 64 blocks. */
static bool has_crowded_twist(const struct tabhash_polygen *h)
{
	struct tabhash_gen_state state;
	u8 count[256] = {};

	for (u64 block = 0; block < 64; block++) {
		tabhash_polygen_seek(&state, block << 8, h);
		if (++count[state.twist] == 12)
			return true;
	}
	return false;
}

/* Whether the numbers 0, 1, 256 and 257 XOR to zero. */
static bool cancels(const struct tabhash_polygen *h, bool twisted)
{
	struct tabhash_gen_state state;
	u32 sum = 0;

	for (u64 index = 0; index <= 256; index += 256) {
		tabhash_polygen_seek(&state, index, h);
		state.twist *= twisted;
		sum ^= tabhash_polygen_next(&state, h);
		sum ^= tabhash_polygen_next(&state, h);
	}
	return !sum;
}

static bool run_twists(void)
{
	int seeds = options.quick ? 20000 : 100000, crowded[2] = {}, zeroes[2] = {};
	struct splitmix words = splitmix_at(options.seed);
	struct tabhash_polygen_tables t;
	const void *h = &t;
	/* They cancel if the two twists agree in all but their lowest bit. */
	double mean = seeds / 128.0, low = mean - Z * sqrt(mean), high = mean + Z * sqrt(mean);

	for (int seed = 0; seed < seeds; seed++) {
		__tabhash_polygen_draw(&t, &words.ops);
		zeroes[0] += cancels(h, true);
		zeroes[1] += cancels(h, false);
		crowded[0] += has_crowded_twist(h);
		memset(t.tail + 2, 0, sizeof(t.tail) - 2 * sizeof(*t.tail));
		crowded[1] += has_crowded_twist(h);
	}
	say("polygen's twists: seeds out of %d", seeds);
	return check("a twist occurs 12 times in 64 blocks", crowded[0], 0, 0) &
	       check_fails("with a polynomial of degree 1", crowded[1], 0, 0) &
	       check("numbers 0, 1, 256 and 257 XOR to 0", zeroes[0], low, high) &
	       check_fails("without the twist", zeroes[1], low, high);
}

const struct study twists = { "twists", run_twists };
