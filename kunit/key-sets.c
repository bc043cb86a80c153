// SPDX-License-Identifier: GPL-2.0
/* Key sets that have hurt other flow hashes must spread as under a random function. */

#include <fixtures/key-sets.h>
#include <linux/math64.h>
#include <linux/vmalloc.h>
#include <net/ipv6.h>

#include "common.h"

#define BITS	12
#define BUCKETS	BIT(BITS)
#define SEEDS	(NATIVE ? 32 : 8)
#define MOST	(NATIVE ? 1 << 20 : 1 << 12)	/* keys of a set */

#define FLOWS(name, family)							\
static u32 name(u32 i, const struct tabhash *h)					\
{										\
	const struct tabhash_key##family key = name##_key(i);			\
										\
	return tabhash_flow##family##_key(&key, 0, h);				\
}

FLOWS(cancelling_words, 6)
FLOWS(one_subnet, 6)
FLOWS(scan, 4)
FLOWS(scan_in_depth, 4)
FLOWS(nat, 4)

/* XORing the words together before hashing: the mistake that cancelling_words exposes. */
static u32 folded_words(u32 i, const struct tabhash *h)
{
	const struct tabhash_key6 key = cancelling_words_key(i);

	return tabhash_u32(ipv6_addr_hash(&key.saddr), h);
}

static u32 interval(u32 i, const struct tabhash *h)
{
	return tabhash_u32(i, h);
}

static u32 hypercube(u32 i, const struct tabhash *h)
{
	return tabhash_u32(hypercube_key(i), h);
}

static struct tabhash *nth_hasher(struct kunit *test, u8 n)
{
	const u8 seed[TABHASH_SEED_SIZE] = { n };
	struct tabhash *h = tabhash_create_seeded(NULL, seed);

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, h);
	return h;
}

/*
 * For any 2-independent hash, chi-square divided by its degrees of freedom averages 1.
 * Its variance is 2 / BUCKETS for a random function. For simple tabulation it can be 3^4
 * / BUCKETS, when the keys are all combinations of a few values in each byte. The mean
 * over the seeds may be off by five of those larger standard deviations.
 */
static bool spreads(struct kunit *test, u32 (*hash)(u32 i, const struct tabhash *h), u32 n)
{
	u32 (*load)[BUCKETS] = (void *)((struct fixture *)test->priv)->start;
	const long allowed = 5 * int_sqrt(81 * 1000000 / BUCKETS / SEEDS);
	u64 squares[2] = {};
	bool ok = true;

	n = min_t(u32, n, MOST);
	for (int seed = 0; seed < SEEDS; seed++) {
		struct tabhash *h = nth_hasher(test, seed);

		memset(load, 0, 2 * sizeof(*load));
		for (u32 i = 0; i < n; i++) {
			u32 value = hash(i, h);

			squares[0] += 2 * load[0][value % BUCKETS]++ + 1;
			squares[1] += 2 * load[1][value >> (32 - BITS)]++ + 1;
		}
		tabhash_destroy(h);
	}
	for (int end = 0; end < 2; end++) {
		u64 chi_square = div_u64(squares[end] * BUCKETS, n * SEEDS) - n;
		long permille = div_u64(1000 * chi_square, BUCKETS - 1);

		kunit_info(test, "%ps, %s bits: %ld of 1000 +- %ld\n", hash, end ? "high" : "low",
			   permille, allowed);
		ok &= abs(permille - 1000) <= allowed;
	}
	return ok;
}

static void flows_spread(struct kunit *test)
{
	KUNIT_EXPECT_TRUE(test, spreads(test, cancelling_words, 4096));
	KUNIT_EXPECT_TRUE(test, spreads(test, one_subnet, 65536));
	KUNIT_EXPECT_TRUE(test, spreads(test, scan, 1 << 20));
	KUNIT_EXPECT_TRUE(test, spreads(test, scan_in_depth, 1 << 20));
	KUNIT_EXPECT_TRUE(test, spreads(test, nat, 65536));
}

static void numbers_spread(struct kunit *test)
{
	KUNIT_EXPECT_TRUE(test, spreads(test, interval, 1 << 20));
	KUNIT_EXPECT_TRUE(test, spreads(test, hypercube, 1 << 20));
}

static void folding_is_caught(struct kunit *test)
{
	KUNIT_EXPECT_FALSE(test, spreads(test, folded_words, 4096));
}

/* Knuth: in a half-full table a hit takes 1.5 probes. */
static void check_probing(struct kunit *test, u32 (*hash)(u32 i, const struct tabhash *h))
{
	unsigned long *used = vmalloc(2 * MOST / 8);
	u32 probes = 0, seeds = 8;

	KUNIT_ASSERT_NOT_NULL(test, used);
	for (int seed = 0; seed < seeds; seed++) {
		struct tabhash *h = nth_hasher(test, seed);

		bitmap_zero(used, 2 * MOST);
		for (u32 i = 0; i < MOST; i++)
			for (u32 at = hash(i, h);
			     probes++, __test_and_set_bit(at % (2 * MOST), used);)
				at++;
		tabhash_destroy(h);
	}
	vfree(used);
	KUNIT_EXPECT_LE(test, abs((int)(probes / (seeds * MOST / 128)) - 192), 192 / 20);
}

static void linear_probing_is_within_5_percent_of_knuth(struct kunit *test)
{
	check_probing(test, interval);
	check_probing(test, hypercube);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(flows_spread),
	KUNIT_CASE(numbers_spread),
	KUNIT_CASE(folding_is_caught),
	KUNIT_CASE(linear_probing_is_within_5_percent_of_knuth),
	{}
};

FIXTURE_SUITE(tabhash_key_sets, cases);
