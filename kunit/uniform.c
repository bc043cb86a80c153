// SPDX-License-Identifier: GPL-2.0
/* The uniform hasher's sizes, and the polynomials that it shares with polygen. */

#include <linux/tabhash/uniform.h>

#include "scheme-list.h"

#define PRIME (BIT_ULL(61) - 1)
#define EXPECT_INVALID(call) KUNIT_EXPECT_EQ(test, PTR_ERR_OR_ZERO(call), -EINVAL)

/* Random values come nowhere near an overflow, so half of the coefficients are extremes. */
static void polynomials_do_not_overflow(struct kunit *test)
{
	static const u64 extremes[] = { PRIME - 1, PRIME - 1, 0, 1 };
	struct fixture *f = test->priv;
	unsigned int wrong = 0;
	static u64 a[32];	/* too much for the stack frame of a 32-bit machine */

	for (int trial = 0; trial < (NATIVE ? 4000 : 200); trial++) {
		u64 x = trial % 2 ? BIT_ULL(60) - 1 - trial / 2 : random64(f) >> (4 + trial % 60);

		for (int i = 0; i < ARRAY_SIZE(a); i++) {
			u64 word = random64(f);

			a[i] = word & 4 ? word >> 4 : extremes[word & 3];
			if (trial % 8 < 2)
				a[i] = PRIME - 1;
		}
		wrong += __tabhash_polynomial(x, a, 16) != reference_polynomial(x, a, 16);
		wrong += __tabhash_polynomial(x, a, 32) != reference_polynomial(x, a, 32);
	}
	KUNIT_EXPECT_EQ(test, wrong, 0);

	/* Before the last reduction, this value is the prime itself. */
	memset(a, 0, sizeof(a));
	a[0] = PRIME - 1;
	a[1] = 1;
	KUNIT_EXPECT_EQ(test, __tabhash_polynomial(1, a, 16), 0);
}

/* From the state 0, its first 8 words have their top 61 bits set. */
static u64 count_down(struct tabhash_source *ops)
{
	return --container_of(ops, struct splitmix, ops)->state;
}

static void no_coefficient_is_the_prime(struct kunit *test)
{
	struct splitmix source = { .ops.next = count_down };
	u64 a;

	__tabhash_draw_polynomial(&a, 1, &source.ops);
	KUNIT_EXPECT_EQ(test, a, PRIME - 1);
	KUNIT_EXPECT_EQ(test, source.state, -9ULL);
}

static void bad_arguments(struct kunit *test)
{
	static const u64 bad[] = { 0, TABHASH_UNIFORM64_MAX_KEYS + 1, BIT_ULL(32) + 1, U64_MAX };

	for (int i = 0; i < ARRAY_SIZE(bad); i++) {
		EXPECT_INVALID(tabhash_uniform64_create("kunit", bad[i]));
		EXPECT_INVALID(tabhash_uniform64_create_seeded(NULL, bad[i], test_seed));
	}
	EXPECT_INVALID(tabhash_uniform64_create_seeded(NULL, 1, NULL));
	EXPECT_INVALID(tabhash_uniform64_create("a/b", 1));
}

static void a_group_for_every_19000_keys(struct kunit *test)
{
	static const u64 rows[][2] = {
		{ 1, 1 }, { 19000, 1 }, { 19001, 2 }, { 1 << 24, 884 }, { BIT_ULL(31), 113026 },
	};

	for (int i = 0; i < ARRAY_SIZE(rows); i++)
		KUNIT_EXPECT_EQ(test, __tabhash_uniform64_group_bytes(rows[i][0]),
				rows[i][1] * 80 * 1024);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(polynomials_do_not_overflow),
	KUNIT_CASE(no_coefficient_is_the_prime),
	KUNIT_CASE(bad_arguments),
	KUNIT_CASE(a_group_for_every_19000_keys),
	{}
};

FIXTURE_SUITE(tabhash_uniform, cases);
