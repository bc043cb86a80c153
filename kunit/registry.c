// SPDX-License-Identifier: GPL-2.0
/* Names, references and failures. */

#include <linux/sched.h>

#include "scheme-list.h"

#define EXPECT_ERROR(call, errno) KUNIT_EXPECT_EQ(test, PTR_ERR_OR_ZERO(call), errno)

static void names(struct kunit *test)
{
	static const char * const bad[] = {
		"", "two words", "a/b", "line\n", "caf\xe9", "a234567890123456789012345678901x",
	};
	struct tabhash *longest = tabhash_create("Az-_.6789012345678901234567890x");

	EXPECT_ERROR(longest, 0);
	tabhash_destroy(longest);
	for (int i = 0; i < ARRAY_SIZE(bad); i++) {
		EXPECT_ERROR(tabhash_create(bad[i]), -EINVAL);
		EXPECT_ERROR(tabhash_get(bad[i]), -EINVAL);
	}
	EXPECT_ERROR(tabhash_get(NULL), -EINVAL);
	EXPECT_ERROR(tabhash_create_seeded("kunit", NULL), -EINVAL);
	EXPECT_ERROR(tabhash_get("kunit"), -ENOENT);
	EXPECT_ERROR(tabhash_create("default"), -EEXIST);
	tabhash_put(NULL);
	tabhash_destroy(ERR_PTR(-ENOMEM));
}

static void a_sharer_outlives_the_name(struct kunit *test)
{
	struct tabhash *first = tabhash_create("kunit"), *shared = tabhash_get("kunit"), *second;
	u32 hash;

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, first);
	KUNIT_ASSERT_PTR_EQ(test, shared, first);
	hash = tabhash_u32(1, first);
	tabhash_destroy(first);
	EXPECT_ERROR(tabhash_get("kunit"), -ENOENT);

	second = tabhash_create("kunit");
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, second);
	KUNIT_EXPECT_EQ(test, tabhash_u32(1, shared), hash);
	KUNIT_EXPECT_TRUE(test, tabhash_u32(1, second) != hash ||
			  tabhash_u32(2, second) != tabhash_u32(2, shared));
	tabhash_put(shared);
	/* The last reference takes the name with it, however it is dropped. */
	EXPECT_ERROR(tabhash_create("kunit"), -EEXIST);
	tabhash_put(second);
	EXPECT_ERROR(tabhash_get("kunit"), -ENOENT);
}

static void default_cannot_be_destroyed(struct kunit *test)
{
	struct tabhash *h = tabhash_get("default");

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, h);
	tabhash_destroy(h);
	KUNIT_ASSERT_PTR_EQ(test, tabhash_get("default"), h);
	tabhash_put(h);
}

static void every_bit_of_the_seed_counts(struct kunit *test)
{
	struct fixture *f = test->priv;
	u8 seed[TABHASH_SEED_SIZE];

	for (int bit = 0; bit < 8 * sizeof(seed); bit += NATIVE ? 1 : 9) {
		struct tabhash *h;

		memcpy(seed, test_seed, sizeof(seed));
		seed[bit / 8] ^= 1 << bit % 8;
		h = tabhash_create_seeded(NULL, seed);
		KUNIT_ASSERT_NOT_ERR_OR_NULL(test, h);
		KUNIT_EXPECT_NE_MSG(test, tabhash_u32(0, h), tabhash_u32(0, f->h), "bit %d", bit);
		tabhash_destroy(h);
	}
}

static void replicas_are_equal_aligned_and_small(struct kunit *test)
{
	const struct tabhash *h = ((struct fixture *)test->priv)->h;
	unsigned int cpu;

	KUNIT_EXPECT_LT(test, sizeof(struct tabhash_tables), 5 << 10);
	for_each_possible_cpu(cpu) {
		const void *copy = per_cpu_ptr(__tabhash_percpu(struct tabhash_tables, h), cpu);

		KUNIT_EXPECT_EQ(test, (unsigned long)copy % max(64, SMP_CACHE_BYTES), 0);
		KUNIT_EXPECT_EQ(test, memcmp(copy, __tabhash_tables(h),
					     sizeof(struct tabhash_tables)), 0);
	}
}

static void all_schemes_share_one_registry(struct kunit *test)
{
	const struct scheme *s;

	for_each_scheme(s) {
		void *h = s->create("kunit", NULL);

		KUNIT_ASSERT_NOT_ERR_OR_NULL(test, h);
		KUNIT_EXPECT_TRUE(test, s->hash(0, h) != s->hash(1, h) ||
				  s->hash(0, h) != s->hash(2, h));
		KUNIT_EXPECT_PTR_EQ(test, s->get("kunit"), h);
		EXPECT_ERROR(tabhash_create("kunit"), -EEXIST);
		EXPECT_ERROR(tabhash_get("kunit"), -EPROTOTYPE);
		EXPECT_ERROR(s->get("default"), -EPROTOTYPE);
		s->destroy(h);
		EXPECT_ERROR(s->get("kunit"), -ENOENT);
		s->put(h);
	}
}

#ifdef CONFIG_FAULT_INJECTION
/* Fail the first allocation, then the second, until there is none left to fail. */
static void fail_each(struct kunit *test, const struct scheme *s)
{
	unsigned int nth, refused = 0;
	bool injected = true;

	for (nth = 1; injected; nth++) {
		void *h;

		WRITE_ONCE(current->fail_nth, nth);
		h = s ? s->create("kunit", NULL) : tabhash_create("kunit");
		injected = !xchg(&current->fail_nth, 0);
		/* The failure may have hit something that the kernel can do without. */
		if (IS_ERR(h)) {
			KUNIT_EXPECT_TRUE(test, injected && PTR_ERR(h) == -ENOMEM);
			EXPECT_ERROR(tabhash_get("kunit"), -ENOENT);
			refused++;
		} else if (s) {
			s->destroy(h);
		} else {
			tabhash_destroy(h);
		}
	}
	KUNIT_EXPECT_GE(test, refused, 2);
}
#endif

/* The guest's leak scan shows that the failures left nothing behind. */
static void every_allocation_may_fail(struct kunit *test)
{
#ifdef CONFIG_FAULT_INJECTION
	const struct scheme *s;

	fail_each(test, NULL);
	/* Double tabulation and uniform64 allocate as mixed64 does, at a hundred times the cost. */
	for_each_scheme(s)
		if (!str_has_prefix(s->name, "double") && strcmp(s->name, "uniform64"))
			fail_each(test, s);
	/* The largest tables, up to the last allocation before they would be filled. */
	for (int nth = 1; nth <= 2; nth++) {
		WRITE_ONCE(current->fail_nth, nth);
		EXPECT_ERROR(find_scheme("recursive32")->create("kunit", NULL), -ENOMEM);
		WRITE_ONCE(current->fail_nth, 0);
	}
#else
	kunit_skip(test, "needs CONFIG_FAULT_INJECTION");
#endif
}

static struct kunit_case cases[] = {
	KUNIT_CASE(names),
	KUNIT_CASE(a_sharer_outlives_the_name),
	KUNIT_CASE(default_cannot_be_destroyed),
	KUNIT_CASE(every_bit_of_the_seed_counts),
	KUNIT_CASE(replicas_are_equal_aligned_and_small),
	KUNIT_CASE(all_schemes_share_one_registry),
	KUNIT_CASE(every_allocation_may_fail),
	{}
};

FIXTURE_SUITE(tabhash_registry, cases);
