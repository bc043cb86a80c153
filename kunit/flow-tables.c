// SPDX-License-Identifier: GPL-2.0
/* The hash of the kernel's own tables, as the patches use it. */

#include <linux/tabhash/internal/flow-tables.h>

#include "common.h"

/* Key and mask lie against the guard pages. Each mask has one more word that is not zero. */
static void only_masked_bits_count(struct kunit *test)
{
	const u32 size = MASKED_KEY_MAX / 4;
	struct fixture *f = test->priv;
	u32 *key = (u32 *)f->start, *mask = (u32 *)f->end - size, *copy = key + size;
	u32 *packed = copy + size, i, wrong = 0;
	u8 *words = (u8 *)(packed + size);

	memset(mask, 0, 4 * size);
	for (u32 count = 0; count <= size; count++) {
		struct masked_key m = { key, mask, words }, stored = { copy, mask, words };
		u32 hash, with_mask;

		m.count = masked_key_list_words(words, mask, 0, 4 * size);
		stored.count = m.count;
		for (i = 0; i < size; i++)
			copy[i] = key[i] & mask[i];
		for (i = 0; i < count; i++)
			packed[i] = copy[words[i]];
		hash = tabhash_masked(m, 7, f->h);
		with_mask = tabhash_masked_with_mask(m, f->h);
		wrong += m.count != count || masked_key_differs(copy, m) ||
			 masked_key_jhash(m, 7) != jhash2(packed, count, 7) ||
			 tabhash_masked(stored, 7, f->h) != hash ||
			 tabhash_masked_with_mask(stored, f->h) != with_mask ||
			 (count && tabhash_masked(m, 8, f->h) == hash);
		for (i = count % 5; i < count; i += NATIVE ? 1 : 23) {
			key[words[i]] ^= 1;
			wrong += !masked_key_differs(copy, m) ||
				 tabhash_masked(m, 7, f->h) == hash ||
				 tabhash_masked_with_mask(m, f->h) == with_mask;
			key[words[i]] ^= 1;
		}
		/* Under another mask, even equal words make another key. */
		m.mask = copy;
		wrong += tabhash_masked_with_mask(m, f->h) == with_mask;
		mask[count * 7 % size] = random64(f) | 1;
	}
	KUNIT_EXPECT_EQ(test, wrong, 0);
}

static void every_byte_and_the_seed_count(struct kunit *test)
{
	struct fixture *f = test->priv;
	u32 len, at, same = 0;

	for (len = 16; len <= TABHASH_BLOCK; len += NATIVE || len < 70 ? 1 : 121) {
		u8 *key = f->end - len;
		u32 hash = tabhash_table_key(key, len, 0, f->h);

		same += hash == tabhash_table_key(key, len, BIT(len % 32), f->h);
		for (at = 0; at < len; at++) {
			key[at] ^= 0x80;
			same += hash == tabhash_table_key(key, len, 0, f->h);
			key[at] ^= 0x80;
		}
	}
	KUNIT_EXPECT_EQ(test, same, 0);
}

/*
 * Whoever knows the hasher and one seed can make a factor zero, so that the other word of its
 * chunk does not count. Under another seed it must count again.
 */
static void a_new_seed_parts_keys_with_equal_sums(struct kunit *test)
{
	const struct tabhash *h = ((struct fixture *)test->priv)->h;
	const struct tabhash_coeffs *c = __tabhash_tables(h)->coeffs;
	__le64 a[2] = { cpu_to_le64(-(c->chunk[0] ^ c->salt_base)), cpu_to_le64(1) };
	__le64 b[2] = { a[0], cpu_to_le64(2) };

	KUNIT_EXPECT_EQ(test, tabhash_table_key(a, 16, 0, h), tabhash_table_key(b, 16, 0, h));
	for (int bit = 0; bit < 32; bit++)
		KUNIT_EXPECT_NE(test, tabhash_table_key(a, 16, BIT(bit), h),
				tabhash_table_key(b, 16, BIT(bit), h));
}

static void a_hasher_is_created_once(struct kunit *test)
{
	const struct tabhash *first;
	struct tabhash *h = NULL;

	KUNIT_EXPECT_NULL(test, __tabhash_table_hasher(&h, "a bad name"));
	KUNIT_EXPECT_NULL(test, h);
	first = __tabhash_table_hasher(&h, "kunit");
	KUNIT_EXPECT_TRUE(test, h && h == first);
	KUNIT_EXPECT_TRUE(test, __tabhash_table_hasher(&h, "kunit") == first);
	tabhash_destroy(h);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(only_masked_bits_count),
	KUNIT_CASE(every_byte_and_the_seed_count),
	KUNIT_CASE(a_new_seed_parts_keys_with_equal_sums),
	KUNIT_CASE(a_hasher_is_created_once),
	{}
};

FIXTURE_SUITE(tabhash_flow_tables, cases);
