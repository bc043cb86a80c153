// SPDX-License-Identifier: GPL-2.0
/* The everyday hashes of one key, against the reference. */

#include "common.h"

#define TRIALS 2000

/* Call a hash with the fields of the flow @k. */
#define BY_FIELDS4(hash, k, h)	hash((k).saddr, (k).daddr, (k).sport, (k).dport, (k).proto, h)
#define BY_FIELDS6(hash, k, h)	hash(&(k).saddr, &(k).daddr, (k).sport, (k).dport, (k).proto, h)

static void numbers(struct kunit *test)
{
	struct fixture *f = test->priv;

	for (int i = 0; i < TRIALS; i++) {
		u64 key = i < 2 ? -i : random64(f);

		KUNIT_ASSERT_EQ(test, tabhash_u32(key, f->h), f->ref.hash(&f->ref, (u32)key));
		KUNIT_ASSERT_EQ(test, tabhash_u64(key, f->h), reference_u64(&f->ref, key));
	}
}

static void check_string(struct kunit *test, const u8 *p, size_t len)
{
	struct fixture *f = test->priv;

	KUNIT_ASSERT_EQ_MSG(test, tabhash(p, len, f->h), reference_bytes(&f->ref, p, len),
			    "length %zu, offset %td", len, p - f->start);
}

/* Past three blocks. At offset 0 a string touches a guard page, at one end or the other. */
static void every_length_and_alignment(struct kunit *test)
{
	struct fixture *f = test->priv;
	size_t len, offset;

	for (len = 0; len <= 3 * TABHASH_BLOCK + 80; len++) {
		for (offset = 0; offset < (NATIVE || len < 80 ? 16 : 1); offset++) {
			check_string(test, f->start + offset, len);
			check_string(test, f->end - len - offset, len);
		}
		cond_resched();
	}
	check_string(test, f->start, GUARDED_SIZE);
	KUNIT_EXPECT_EQ(test, tabhash(NULL, 0, f->h), tabhash(f->end, 0, f->h));
}

#define CONSTANT(len) \
	KUNIT_EXPECT_EQ(test, tabhash(f->end - (len), len, f->h), \
			reference_bytes(&f->ref, f->end - (len), len))
#define CONSTANTS(name, len) \
	static noinline void name(struct kunit *test, struct fixture *f) \
	{ CONSTANT(len); CONSTANT((len) + 1); CONSTANT((len) + 2); CONSTANT((len) + 3); }

/* Each length at which the inline code changes its ways, and those around it. */
CONSTANTS(from_0, 0)
CONSTANTS(from_4, 4)
CONSTANTS(from_8, 8)
CONSTANTS(from_15, 15)
CONSTANTS(from_31, 31)
CONSTANTS(from_39, 39)
CONSTANTS(from_47, 47)
CONSTANTS(from_63, 63)

static void constant_lengths(struct kunit *test)
{
	from_0(test, test->priv);
	from_4(test, test->priv);
	from_8(test, test->priv);
	from_15(test, test->priv);
	from_31(test, test->priv);
	from_39(test, test->priv);
	from_47(test, test->priv);
	from_63(test, test->priv);
}

/* The reference could share a blind spot with the code. This test needs neither. */
static void every_byte_and_the_length_count(struct kunit *test)
{
	struct fixture *f = test->priv;
	size_t len, at;
	u32 hash;

	memset(f->start, 0, 2 * TABHASH_BLOCK + 40);
	for (len = 1; len < (NATIVE ? 2 * TABHASH_BLOCK + 40 : 100); len++) {
		hash = tabhash(f->start, len, f->h);
		KUNIT_ASSERT_NE(test, hash, tabhash(f->start, len - 1, f->h));
		for (at = 0; at < len; at++) {
			f->start[at] = 0x80;
			KUNIT_ASSERT_NE_MSG(test, hash, tabhash(f->start, len, f->h),
					    "byte %zu of %zu", at, len);
			f->start[at] = 0;
		}
	}
}

static void flows(struct kunit *test)
{
	struct fixture *f = test->priv;
	struct tabhash_key4 a;
	struct tabhash_key6 b;

	for (int i = 0; i < TRIALS; i++) {
		u32 zone = random64(f);

		random_key4(f, &a);
		random_key6(f, &b);
		KUNIT_ASSERT_EQ(test, BY_FIELDS4(tabhash_flow4, a, f->h),
				reference_flow4(&f->ref, &a, 0));
		KUNIT_ASSERT_EQ(test, BY_FIELDS6(tabhash_flow6, b, f->h),
				reference_flow6(&f->ref, &b, 0));
		a.proto = random64(f);
		b.proto = random64(f);
		KUNIT_ASSERT_EQ(test, tabhash_flow4_key(&a, zone, f->h),
				reference_flow4(&f->ref, &a, zone));
		KUNIT_ASSERT_EQ(test, tabhash_flow6_key(&b, zone, f->h),
				reference_flow6(&f->ref, &b, zone));
	}
}

/* Folded into another field, a change of zone could be undone by a change of that field. */
static void the_zone_is_a_field_of_its_own(struct kunit *test)
{
	struct fixture *f = test->priv;
	union {
		struct tabhash_key4 v4;
		struct tabhash_key6 v6;
		u8 byte[sizeof(struct tabhash_key6)];
	} key = {};
	u32 in4 = tabhash_flow4_key(&key.v4, 1, f->h), in6 = tabhash_flow6_key(&key.v6, 1, f->h);

	for (int i = 0; i < sizeof(key); i++) {
		key.byte[i] = 1;
		KUNIT_EXPECT_NE(test, tabhash_flow4_key(&key.v4, 0, f->h), in4);
		KUNIT_EXPECT_NE(test, tabhash_flow6_key(&key.v6, 0, f->h), in6);
		key.byte[i] = 0;
	}
}

static void symmetric4(struct kunit *test)
{
	struct fixture *f = test->priv;
	struct tabhash_key4 k, back;

	for (int i = 0; i < TRIALS; i++) {
		u32 hash;

		random_key4(f, &k);
		if (i % 2)
			k.daddr = k.saddr;
		back = (struct tabhash_key4){ k.daddr, k.saddr, k.dport, k.sport, k.proto };
		hash = BY_FIELDS4(tabhash_flow4_symmetric, k, f->h);
		KUNIT_ASSERT_EQ(test, hash, BY_FIELDS4(tabhash_flow4_symmetric, back, f->h));
		KUNIT_ASSERT_TRUE(test, hash == reference_flow4(&f->ref, &k, 0) ||
				  hash == reference_flow4(&f->ref, &back, 0));

		/* With the ports crossed it is another connection. */
		swap(k.sport, k.dport);
		KUNIT_ASSERT_EQ(test, hash == BY_FIELDS4(tabhash_flow4_symmetric, k, f->h),
				i % 2 == 1);
		tabhash_key4_order(&back);
		KUNIT_ASSERT_EQ(test, hash, tabhash_flow4_key(&back, 0, f->h));
	}
}

static void symmetric6(struct kunit *test)
{
	struct fixture *f = test->priv;
	struct tabhash_key6 k, back;

	for (int i = 0; i < TRIALS; i++) {
		/* The words in this mask are equal in both addresses. */
		unsigned int equal = i % 16;
		u32 hash;

		random_key6(f, &k);
		for (int w = 0; w < 4; w++)
			if (equal & BIT(w))
				k.daddr.s6_addr32[w] = k.saddr.s6_addr32[w];
		back = (struct tabhash_key6){ k.daddr, k.saddr, k.dport, k.sport, k.proto };
		hash = BY_FIELDS6(tabhash_flow6_symmetric, k, f->h);
		KUNIT_ASSERT_EQ(test, hash, BY_FIELDS6(tabhash_flow6_symmetric, back, f->h));
		KUNIT_ASSERT_TRUE(test, hash == reference_flow6(&f->ref, &k, 0) ||
				  hash == reference_flow6(&f->ref, &back, 0));

		swap(k.sport, k.dport);
		KUNIT_ASSERT_EQ(test, hash == BY_FIELDS6(tabhash_flow6_symmetric, k, f->h),
				equal == 15);
		tabhash_key6_order(&back);
		KUNIT_ASSERT_EQ(test, hash, tabhash_flow6_key(&back, 0, f->h));
	}
}

static void padding_does_not_reach_the_flow_api(struct kunit *test)
{
	struct fixture *f = test->priv;
	struct {
		__be32 saddr, daddr;
		__be16 sport, dport;
		u8 proto;
	} t[2];

	for (int i = 0; i < 2; i++) {
		memset(&t[i], i ? 0xff : 0, sizeof(t[i]));
		barrier_data(t);
		memcpy(&t[i], f->start, 13);
	}
	KUNIT_EXPECT_EQ(test, BY_FIELDS4(tabhash_flow4, t[0], f->h),
			BY_FIELDS4(tabhash_flow4, t[1], f->h));
	KUNIT_EXPECT_NE(test, tabhash(&t[0], sizeof(t[0]), f->h),
			tabhash(&t[1], sizeof(t[1]), f->h));
	KUNIT_EXPECT_EQ(test, sizeof(struct tabhash_key4), 4 + 4 + 2 + 2 + 4);
	KUNIT_EXPECT_EQ(test, sizeof(struct tabhash_key6), 16 + 16 + 2 + 2 + 4);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(numbers),
	KUNIT_CASE(every_length_and_alignment),
	KUNIT_CASE(constant_lengths),
	KUNIT_CASE(every_byte_and_the_length_count),
	KUNIT_CASE(flows),
	KUNIT_CASE(the_zone_is_a_field_of_its_own),
	KUNIT_CASE(symmetric4),
	KUNIT_CASE(symmetric6),
	KUNIT_CASE(padding_does_not_reach_the_flow_api),
	{}
};

FIXTURE_SUITE(tabhash_everyday, cases);
