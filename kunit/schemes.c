// SPDX-License-Identifier: GPL-2.0
/* The further schemes, against the reference and against their own promises. */

#include <linux/tabhash/internal/schemes.h>

#include "scheme-list.h"

#define TRIALS (NATIVE ? 3000 : 200)

static void check_keys(struct kunit *test, const struct scheme *s, const void *h)
{
	struct fixture *f = test->priv;
	struct tabhash_key4 a;
	struct tabhash_key6 b;
	bool ok = true;

	for (int i = 0; i < TRIALS && ok; i++) {
		u64 key = (i < 2 ? -i : random64(f)) >> (64 - s->key_bits);
		u32 zone = i % 2 ? random64(f) : 0;

		random_key4(f, &a);
		random_key6(f, &b);
		ok = s->hash(key, h) == f->ref.hash(&f->ref, key) &&
		     s->flow4(&a, zone, h) == reference_flow4(&f->ref, &a, zone) &&
		     s->flow6(&b, zone, h) == reference_flow6(&f->ref, &b, zone);
		KUNIT_EXPECT_TRUE_MSG(test, ok, "%s, trial %d", s->name, i);
	}
}

static void check_strings(struct kunit *test, const struct scheme *s, const void *h)
{
	struct fixture *f = test->priv;
	bool ok = true;

	for (size_t len = 0; len < 1100 && ok; len += NATIVE || len < 70 ? 1 : 101) {
		const u8 *first = f->start + len % 17, *last = f->end - len;

		ok = s->bytes(first, len, h) == reference_bytes(&f->ref, first, len) &&
		     s->bytes(last, len, h) == reference_bytes(&f->ref, last, len);
		KUNIT_EXPECT_TRUE_MSG(test, ok, "%s, length %zu", s->name, len);
	}
}

/* The keys (a,c) (a,d) (b,c) (b,d). Twisted tabulation breaks only some rectangles. */
static void check_rectangle(struct kunit *test, const struct scheme *s, const void *h)
{
	u64 xor = s->hash(0x10003, h) ^ s->hash(0x10004, h) ^
		  s->hash(0x20003, h) ^ s->hash(0x20004, h);

	if (str_has_prefix(s->name, "simple"))
		KUNIT_EXPECT_EQ_MSG(test, xor, 0, "%s", s->name);
	else
		KUNIT_EXPECT_NE_MSG(test, xor, 0, "%s", s->name);
}

static void every_scheme_equals_its_reference(struct kunit *test)
{
	struct fixture *f = test->priv;
	const struct scheme *s;

	for_each_scheme(s) {
		void *h;

		KUNIT_ASSERT_TRUE_MSG(test, reference_init(&f->ref, s->name, test_seed),
				      "%s has no reference", s->name);
		h = s->create(NULL, test_seed);
		KUNIT_ASSERT_NOT_ERR_OR_NULL(test, h);
		check_keys(test, s, h);
		check_strings(test, s, h);
		check_rectangle(test, s, h);
		s->destroy(h);
	}
}

static void the_everyday_hash_has_the_rectangle_too(struct kunit *test)
{
	const struct tabhash *h = ((struct fixture *)test->priv)->h;

	KUNIT_EXPECT_EQ(test, tabhash_u32(0x0103, h) ^ tabhash_u32(0x0104, h),
			tabhash_u32(0x0203, h) ^ tabhash_u32(0x0204, h));
}

static void zobrist_updates_and_pairs(struct kunit *test)
{
	struct tabhash_simple32 *narrow = tabhash_simple32_create_seeded(NULL, test_seed);
	struct tabhash_simple64 *wide = tabhash_simple64_create_seeded(NULL, test_seed);
	struct fixture *f = test->priv;
	u64 key = 0, hash, zeroes = 0;
	u32 hash32;

	KUNIT_ASSERT_FALSE(test, IS_ERR(narrow) || IS_ERR(wide));
	hash = tabhash_simple64(key, wide);
	hash32 = tabhash_simple32(key, narrow);
	for (int i = 0; i < TRIALS; i++) {
		unsigned int pos = random64(f) % 8;
		u8 from = key >> 8 * pos, to = random64(f);

		key ^= (u64)(from ^ to) << 8 * pos;
		hash = tabhash_simple64_update(hash, pos, from, to, wide);
		if (pos < 4)
			hash32 = tabhash_simple32_update(hash32, pos, from, to, narrow);
	}
	KUNIT_EXPECT_EQ(test, hash, tabhash_simple64(key, wide));
	KUNIT_EXPECT_EQ(test, hash32, tabhash_simple32(key, narrow));

	/* A pair is the 64-bit hash without the entries of its four zero bytes. */
	reference_init(&f->ref, "simple64", test_seed);
	for (int i = 0; i < TRIALS; i++) {
		u32 short_key = i ? random64(f) : 0;
		struct tabhash_pair pair = tabhash_simple64_pair32(short_key, wide);

		hash = ((u64)pair.second << 32 | pair.first) ^ f->ref.hash(&f->ref, short_key);
		if (!i)
			zeroes = hash;
		KUNIT_EXPECT_EQ(test, hash, zeroes);
	}
	KUNIT_EXPECT_EQ(test, tabhash_split(0x0123456789abcdefULL).first, 0x89abcdef);
	KUNIT_EXPECT_EQ(test, tabhash_split(0x0123456789abcdefULL).second, 0x01234567);
	tabhash_simple32_destroy(narrow);
	tabhash_simple64_destroy(wide);
}

/* Each of these calls gen's function, or with @poly polygen's. */
static void seek(struct tabhash_gen_state *state, u64 index, const void *h, bool poly)
{
	if (poly)
		tabhash_polygen_seek(state, index, h);
	else
		tabhash_gen_seek(state, index, h);
}

static u32 next(struct tabhash_gen_state *state, const void *h, bool poly)
{
	return poly ? tabhash_polygen_next(state, h) : tabhash_gen_next(state, h);
}

static void fill(struct tabhash_gen_state *state, u32 *numbers, size_t n, const void *h, bool poly)
{
	if (poly)
		tabhash_polygen_fill(state, numbers, n, h);
	else
		tabhash_gen_fill(state, numbers, n, h);
}

static void check_stream(struct kunit *test, u64 start, size_t n, const void *h, bool poly)
{
	struct fixture *f = test->priv;
	struct tabhash_gen_state one, bulk;
	u32 *numbers = (u32 *)f->end - n;
	size_t wrong = 0;

	seek(&one, start, h, poly);
	bulk = one;
	fill(&bulk, numbers, n, h, poly);
	for (size_t i = 0; i < n; i++) {
		u32 expected = f->ref.hash(&f->ref, start + i);

		wrong += next(&one, h, poly) != expected || numbers[i] != expected;
	}
	KUNIT_EXPECT_EQ_MSG(test, wrong, 0, "%zu numbers from %llx", n, start);
	KUNIT_EXPECT_EQ(test, bulk.index, start + n);
	KUNIT_EXPECT_EQ(test, next(&bulk, h, poly), f->ref.hash(&f->ref, start + n));
}

/* The last start runs over the end of the period. */
static void check_streams(struct kunit *test, bool poly)
{
	static const u64 starts[] = { 0, 1, 255, 256, 0xffff - 9, 0xffffffff - 300, -300ULL };
	static const size_t counts[] = { 0, 1, 3, 255, 256, 257, 777 };
	const struct scheme *s = find_scheme(poly ? "polygen" : "gen");
	void *h = s->create(NULL, test_seed);
	struct fixture *f = test->priv;

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, h);
	reference_init(&f->ref, s->name, test_seed);
	for (int i = 0; i < ARRAY_SIZE(starts); i++)
		for (int j = 0; j < ARRAY_SIZE(counts); j++)
			check_stream(test, starts[i], counts[j], h, poly);
	s->destroy(h);
}

static void the_stream_is_the_hash_of_its_index(struct kunit *test)
{
	check_streams(test, false);
	check_streams(test, true);
}

/* The keys end at the guard page. The second call hashes them in place. */
static void a_recursive_batch_equals_single_hashes(struct kunit *test)
{
	struct tabhash_recursive32 *h = tabhash_recursive32_create(NULL);
	struct fixture *f = test->priv;
	u32 hashes[50];

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, h);
	for (size_t n = 0; n < ARRAY_SIZE(hashes); n++) {
		u32 *keys = (u32 *)f->end - n;
		size_t wrong = 0;

		for (size_t i = 0; i < n; i++)
			keys[i] = random64(f);
		hashes[n] = 0;
		tabhash_recursive32_batch(keys, hashes, n, h);
		for (size_t i = 0; i < n; i++)
			wrong += hashes[i] != tabhash_recursive32(keys[i], h);
		KUNIT_EXPECT_TRUE_MSG(test, !wrong && !hashes[n], "%zu keys", n);
		tabhash_recursive32_batch(keys, keys, n, h);
		KUNIT_EXPECT_EQ(test, memcmp(keys, hashes, n * sizeof(*keys)), 0);
	}
	tabhash_recursive32_destroy(h);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(every_scheme_equals_its_reference),
	KUNIT_CASE(the_everyday_hash_has_the_rectangle_too),
	KUNIT_CASE(zobrist_updates_and_pairs),
	KUNIT_CASE(the_stream_is_the_hash_of_its_index),
	KUNIT_CASE(a_recursive_batch_equals_single_hashes),
	{}
};

FIXTURE_SUITE(tabhash_schemes, cases);
