// SPDX-License-Identifier: GPL-2.0
/*
 * Fixed answers. The pinned ones are the seed format: users' stored seeds depend on
 * them, so they never change. known-answers.tsv is the output of another project,
 * the Rust crate tab-hash 0.4.0.
 */

#include <linux/in.h>
#include <linux/percpu.h>
#include <linux/slab.h>

#include "common.h"

/* The keys are cut from the bytes 3, 10, 17, ... */
static const u8 *pattern(struct kunit *test)
{
	struct fixture *f = test->priv;

	for (int i = 0; i < 1500; i++)
		f->start[i] = 7 * i + 3;
	return f->start;
}

static void cut_keys(const u8 *p, struct tabhash_key4 *a, struct tabhash_key6 *b)
{
	memcpy(a, p, sizeof(*a));
	memcpy(b, p, sizeof(*b));
	a->proto = IPPROTO_TCP;
	b->proto = IPPROTO_TCP;
}

static void pinned_numbers_and_flows(struct kunit *test)
{
	const struct tabhash *h = ((struct fixture *)test->priv)->h;
	const u8 *p = pattern(test);
	u32 both4 = 0, both6 = 0;
	struct tabhash_key4 a;
	struct tabhash_key6 b;

	KUNIT_EXPECT_EQ(test, tabhash_u32(0x01234567, h), 0xe573abac);
	KUNIT_EXPECT_EQ(test, tabhash_u64(0x0123456789abcdef, h), 0x566a12af);
	cut_keys(p, &a, &b);
	KUNIT_EXPECT_EQ(test, tabhash_flow4_key(&a, 0, h), 0x93dccb38);
	KUNIT_EXPECT_EQ(test, tabhash_flow6_key(&b, 0, h), 0x21df0ac8);

	/* Enough flows to pin which endpoint comes first. */
	for (int i = 0; i < 16; i++) {
		cut_keys(p + 13 * i, &a, &b);
		both4 ^= tabhash_flow4_symmetric(a.saddr, a.daddr, a.sport, a.dport, a.proto, h);
		both6 ^= tabhash_flow6_symmetric(&b.saddr, &b.daddr, b.sport, b.dport, b.proto, h);
	}
	KUNIT_EXPECT_EQ(test, both4, 0xf65f6ff4);
	KUNIT_EXPECT_EQ(test, both6, 0x9f4bff90);
}

static void pinned_strings(struct kunit *test)
{
	static const struct {
		size_t len;
		u32 hash;
	} pins[] = {
		{ 0, 0x7e9fa13f }, { 1, 0xf19fb57b }, { 3, 0xcda551e3 }, { 4, 0x376839e8 },
		{ 8, 0x23846c00 }, { 9, 0x3f0f9420 }, { 16, 0x411a4ef0 }, { 17, 0x8837c613 },
		{ 40, 0xe8e2f81d }, { 64, 0xa7cbaefd }, { 65, 0xbf8a4f16 }, { 512, 0xc98e2a70 },
		{ 513, 0x1fef34c9 }, { 1500, 0xf301007f },
	};
	const struct tabhash *h = ((struct fixture *)test->priv)->h;
	const u8 *p = pattern(test);

	for (int i = 0; i < ARRAY_SIZE(pins); i++)
		KUNIT_EXPECT_EQ_MSG(test, tabhash(p, pins[i].len, h), pins[i].hash,
				    "length %zu", pins[i].len);
}

static void pinned_schemes(struct kunit *test)
{
	static const struct {
		const char *scheme;
		u64 key, flow4, flow6, bytes;
	} pins[] = {
		{ "simple32", 0xeda63f1b, 0x9b2e698b, 0xb75707fe, 0xf610e169 },
		{ "twisted32", 0x6f0e5ae2, 0x78b056ea, 0x524ddc74, 0xf92abdf0 },
		{ "mixed32", 0x172aed9f, 0x4bed861a, 0x7d5c90d4, 0xe9cabd7e },
		{ "tornado32", 0xd55a4974, 0xc05441e7, 0x24f9ad50, 0x4053496e },
		{ "perm32", 0x61fbb3da, 0x95918794, 0x613b5a89, 0x6a84070b },
		{ "double4", 0x5ef8eebe, 0xa09b2fde, 0x244c61b9, 0xa1014459 },
		{ "double20", 0xf071b452, 0xb1bc8fc0, 0xb637a8f4, 0x0a4f2735 },
		{ "simple64", 0x802ca55320d2d8d2, 0xbc0525c305f3ecf8,
		  0xece47abc63a81232, 0x2e4685e29e789272 },
		{ "twisted64", 0xbe376f2361bce409, 0xc90eb0fd81d1232f,
		  0x66f8d51cba2a14d1, 0x61274c00d0593a82 },
		{ "mixed64", 0x2f5accca74d97ffd, 0xec35e4234f99c6f1,
		  0x2ad791b7ac85c182, 0xc0f0925bb4e86b0c },
		{ "gen", 0x86f112f4, 0x974cc9f4, 0xa42a6ca5, 0x8d1a7f6e },
	};
	const u8 *p = pattern(test);
	const struct scheme *s;
	struct tabhash_key4 a;
	struct tabhash_key6 b;

	cut_keys(p, &a, &b);
	for_each_scheme(s) {
		typeof(*pins) *row = pins + (s - test_schemes);
		void *h;

		KUNIT_ASSERT_LT_MSG(test, row - pins, ARRAY_SIZE(pins), "%s has no pins", s->name);
		KUNIT_ASSERT_STREQ(test, row->scheme, s->name);
		h = s->create(NULL, test_seed);
		KUNIT_ASSERT_NOT_ERR_OR_NULL(test, h);
		KUNIT_EXPECT_EQ(test, s->hash(0x0123456789abcdef >> (64 - s->key_bits), h), row->key);
		KUNIT_EXPECT_EQ(test, s->flow4(&a, 7, h), row->flow4);
		KUNIT_EXPECT_EQ(test, s->flow6(&b, 7, h), row->flow6);
		KUNIT_EXPECT_EQ(test, s->bytes(p, 600, h), row->bytes);
		s->destroy(h);
	}
}

static const struct answer {
	const char *scheme;
	u64 seed, key, hash;
} answers[] = {
#include "known-answers.inc"
};

/* A handle must lead to tables on whichever CPU we run on. */
static u64 hash_with_splitmix(struct kunit *test, const struct scheme *s, const struct answer *a)
{
	struct splitmix source = SPLITMIX(a->seed);
	void *tables = ((struct fixture *)test->priv)->start;
	void __percpu *replicas;
	unsigned int cpu;
	u64 hash;

	KUNIT_ASSERT_LE(test, s->size, GUARDED_SIZE);
	s->draw(tables, &source.ops);
	if (!s->per_cpu)
		return s->hash(a->key, tables);

	replicas = __alloc_percpu(s->size, 64);
	KUNIT_ASSERT_TRUE(test, replicas);
	for_each_possible_cpu(cpu)
		memcpy(per_cpu_ptr(replicas, cpu), tables, s->size);
	hash = s->hash(a->key, (void *)(__force unsigned long)replicas);
	free_percpu(replicas);
	return hash;
}

static void known_answers(struct kunit *test)
{
	KUNIT_ASSERT_GT(test, ARRAY_SIZE(answers), 0);
	for (const struct answer *a = answers; a < answers + ARRAY_SIZE(answers); a++) {
		const struct scheme *s = find_scheme(a->scheme);

		KUNIT_ASSERT_NOT_NULL(test, s);
		KUNIT_EXPECT_EQ_MSG(test, hash_with_splitmix(test, s, a), a->hash,
				    "%s of %llx", a->scheme, a->key);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(pinned_numbers_and_flows),
	KUNIT_CASE(pinned_strings),
	KUNIT_CASE(pinned_schemes),
	KUNIT_CASE(known_answers),
	{}
};

FIXTURE_SUITE(tabhash_answers, cases);
