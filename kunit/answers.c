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
	KUNIT_EXPECT_EQ(test, tabhash_u64(0x0123456789abcdef, h), 0x5b649187);
	cut_keys(p, &a, &b);
	KUNIT_EXPECT_EQ(test, tabhash_flow4_key(&a, 0, h), 0x0a007647);
	KUNIT_EXPECT_EQ(test, tabhash_flow6_key(&b, 0, h), 0x75dfcf50);

	/* Enough flows to pin which endpoint comes first. */
	for (int i = 0; i < 16; i++) {
		cut_keys(p + 13 * i, &a, &b);
		both4 ^= tabhash_flow4_symmetric(a.saddr, a.daddr, a.sport, a.dport, a.proto, h);
		both6 ^= tabhash_flow6_symmetric(&b.saddr, &b.daddr, b.sport, b.dport, b.proto, h);
	}
	KUNIT_EXPECT_EQ(test, both4, 0x8831c52f);
	KUNIT_EXPECT_EQ(test, both6, 0x99f1783f);
}

static void pinned_strings(struct kunit *test)
{
	static const struct {
		size_t len;
		u32 hash;
	} pins[] = {
		{ 0, 0x7957ce94 }, { 1, 0x62d29577 }, { 3, 0x6637b0e5 }, { 4, 0x28012b56 },
		{ 8, 0x3f2c00be }, { 9, 0x2c31c72f }, { 16, 0xb12be246 }, { 17, 0x8d641be4 },
		{ 40, 0xfd0a2970 }, { 64, 0x2f2c64f5 }, { 65, 0xcc63edb8 }, { 512, 0x65a9314f },
		{ 513, 0x318f7c7e }, { 1500, 0x3d23177b },
	};
	const struct tabhash *h = ((struct fixture *)test->priv)->h;
	const u8 *p = pattern(test);

	KUNIT_EXPECT_EQ(test, tabhash_salted(p, 40, 0x89abcdef, h), 0x61cc08d6);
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
		{ "simple32", 0xeda63f1b, 0xfed63efc, 0xd826bca9, 0x5cc20651 },
		{ "twisted32", 0x6f0e5ae2, 0x65da43de, 0x0773bbff, 0x16055618 },
		{ "mixed32", 0x172aed9f, 0x5206bad1, 0x33dddeb0, 0x623139a9 },
		{ "tornado32", 0xd55a4974, 0x43539e8e, 0xe250ff42, 0x40a7fe2b },
		{ "perm32", 0x61fbb3da, 0x09652219, 0x5e6b89f6, 0x8f1c9cf8 },
		{ "double4", 0x5ef8eebe, 0x2c969072, 0x2f6673bb, 0x6343fb29 },
		{ "double20", 0xf071b452, 0xccf229f1, 0xa52da51a, 0xaf4b022d },
		{ "simple64", 0x802ca55320d2d8d2, 0x3e067e9d3169e985,
		  0x71502a73ca8067cd, 0xedc483d8fa3ba1a8 },
		{ "twisted64", 0xbe376f2361bce409, 0xd2e3fd04ae7b8ee3,
		  0x78ff6d4e90133278, 0xc9fde36e82e75789 },
		{ "mixed64", 0x2f5accca74d97ffd, 0xc1568429565074d8,
		  0xe206d3ee151ae057, 0x8844d167ed4e4dc6 },
		{ "gen", 0x86f112f4, 0x39c70974, 0xeee731fd, 0x3ae8fabb },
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
		KUNIT_EXPECT_EQ(test, s->hash(0x0123456789abcdef >> (64 - s->key_bits), h),
				row->key);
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
