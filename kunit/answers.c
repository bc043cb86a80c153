// SPDX-License-Identifier: GPL-2.0
/*
 * Fixed answers: those of the seed format, those of our own constructions, and
 * known-answers.tsv, which is the output of another project, the Rust crate tab-hash 0.4.0.
 */

#include <linux/in.h>
#include <linux/percpu.h>
#include <linux/slab.h>
#include <linux/tabhash/uniform.h>
#include <linux/vmalloc.h>
#include <fixtures/pins.h>

#include "scheme-list.h"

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

	KUNIT_EXPECT_EQ(test, tabhash_u32(0x01234567, h), PINNED_U32);
	KUNIT_EXPECT_EQ(test, tabhash_u64(0x0123456789abcdef, h), PINNED_U64);
	cut_keys(p, &a, &b);
	KUNIT_EXPECT_EQ(test, tabhash_flow4_key(&a, 0, h), PINNED_FLOW4);
	KUNIT_EXPECT_EQ(test, tabhash_flow6_key(&b, 0, h), PINNED_FLOW6);

	/* Enough flows to pin which endpoint comes first. */
	for (int i = 0; i < 16; i++) {
		cut_keys(p + 13 * i, &a, &b);
		both4 ^= tabhash_flow4_symmetric(a.saddr, a.daddr, a.sport, a.dport, a.proto, h);
		both6 ^= tabhash_flow6_symmetric(&b.saddr, &b.daddr, b.sport, b.dport, b.proto, h);
	}
	KUNIT_EXPECT_EQ(test, both4, PINNED_BOTH4);
	KUNIT_EXPECT_EQ(test, both6, PINNED_BOTH6);
}

static void pinned_strings(struct kunit *test)
{
	const struct tabhash *h = ((struct fixture *)test->priv)->h;
	const u8 *p = pattern(test);

	KUNIT_EXPECT_EQ(test, tabhash_salted(p, 40, 0x89abcdef, h), 0x61cc08d6);
	for (int i = 0; i < ARRAY_SIZE(string_pins); i++)
		KUNIT_EXPECT_EQ_MSG(test, tabhash(p, string_pins[i].len, h), string_pins[i].hash,
				    "length %u", string_pins[i].len);
}

static void pinned_schemes(struct kunit *test)
{
	const u8 *p = pattern(test);
	const struct scheme *s;
	struct tabhash_key4 a;
	struct tabhash_key6 b;

	cut_keys(p, &a, &b);
	for_every_scheme(s) {
		typeof(*scheme_pins) *row = scheme_pins + (s - test_schemes);
		void *h;

		KUNIT_ASSERT_LT_MSG(test, row - scheme_pins, ARRAY_SIZE(scheme_pins),
				    "%s has no pins", s->name);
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
	{ "polygen", 1, 0x0123456789abcdef, 0x763c991c },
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

static void known_answer_for_2_to_the_24_keys(struct kunit *test)
{
	size_t groups = __tabhash_uniform64_group_bytes(1 << 24);
	struct splitmix source = SPLITMIX(1);
	struct tabhash_uniform64_tables *t;

	if (!NATIVE)
		kunit_skip(test, "77 MiB take long to fill under emulation");
	t = vmalloc(sizeof(*t) + groups);
	KUNIT_ASSERT_NOT_NULL(test, t);
	__tabhash_uniform64_attach(t, t + 1, groups);
	__tabhash_uniform64_draw(t, &source.ops);
	KUNIT_EXPECT_EQ(test, tabhash_uniform64(0x0123456789abcdef, (void *)t), 0xe217aed9);
	vfree(t);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(pinned_numbers_and_flows),
	KUNIT_CASE(pinned_strings),
	KUNIT_CASE(pinned_schemes),
	KUNIT_CASE(known_answers),
	KUNIT_CASE(known_answer_for_2_to_the_24_keys),
	{}
};

FIXTURE_SUITE(tabhash_answers, cases);
