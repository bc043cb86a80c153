/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the patches in patches/ use to put the kernel's own flow tables on tabhash. It is not
 * API for anything else: these hashes may change from one release to the next.
 */
#ifndef _LINUX_TABHASH_TABLE_H
#define _LINUX_TABHASH_TABLE_H

#include <linux/jhash.h>
#include <linux/tabhash.h>
#include <linux/tabhash/internal/compare.h>

/* Shorter keys stay with jhash, which has the lower latency on them. */
#define TABHASH_TABLE_MIN 16

/* Unless *@h is set already, set it to a new hasher. May sleep, as tabhash_create() does. */
int tabhash_create_once(struct tabhash **h, const char *name);

/*
 * Masked keys are read by longs. Their owners fill them with fields of one and two bytes, which
 * narrower loads would span just the same, and then look them up under one mask after another.
 */
static __always_inline u64 __tabhash_table_word(const u8 *key, const u8 *mask, bool masked, u32 at,
						enum tabhash_fields fields)
{
	if (masked)
		return get_unaligned_le64(key + at) & get_unaligned_le64(mask + at);
	return __tabhash_read64(key + at, fields);
}

/* NH's product for the 16 bytes at @at. */
static __always_inline u64 __tabhash_table_chunk(const u8 *key, const u8 *mask, bool masked, u32 at,
						 enum tabhash_fields fields, const u64 k[2],
						 u64 salt, u64 *high)
{
	u64 x = __tabhash_table_word(key, mask, masked, at, __tabhash_leading(fields));
	u64 y = __tabhash_table_word(key, mask, masked, at + 8, fields);

	return __tabhash_mul(x + (k[0] ^ salt), y + (k[1] ^ salt), high);
}

/*
 * 16 to 512 bytes. This is NH, as in signature.h, with one change: the table's seed is XORed
 * into every coefficient. They stay uniform, so the collision bound is the same for each seed.
 * But two keys that have one sum under one seed do not have it under the next, so tables can
 * share a hasher and a rehash still helps.
 */
static __always_inline u32 __tabhash_table_block(const u8 *key, const u8 *mask, bool masked,
						 u32 len, enum tabhash_fields fields, u32 seed,
						 const struct tabhash_tables *t)
{
	const struct tabhash_coeffs *c = t->coeffs;
	u64 salt = c->salt_base + c->salt_step * seed, high;
	struct tabhash_nh nh;
	u32 at = len - TABHASH_CHUNK;

	/* The last chunk may overlap the one before it. */
	nh.low = __tabhash_table_chunk(key, mask, masked, at, fields, c->chunk, salt, &nh.high);
	for (at = 0; at < len - TABHASH_CHUNK; at += TABHASH_CHUNK) {
		nh.low += __tabhash_table_chunk(key, mask, masked, at, __tabhash_leading(fields),
						c->chunk + 2 + at / 8, salt, &high);
		nh.high += high;
	}
	return __tabhash_finish(c->offset + c->length * len + __tabhash_nh_fold(&nh, c), t);
}

static __always_inline u32 __tabhash_table(const u8 *key, const u8 *mask, bool masked, u32 len,
					   u32 seed, const struct tabhash *h)
{
	const struct tabhash_tables *t = __tabhash_tables(h);
	u32 words[TABHASH_TABLE_MIN / 4], step, i;

	if (len < TABHASH_TABLE_MIN) {
		if (!masked)
			return len % 4 ? jhash(key, len, seed) :
			       jhash2((const u32 *)key, len / 4, seed);
		for (i = 0; i < len / 4; i++)
			words[i] = ((const u32 *)key)[i] & ((const u32 *)mask)[i];
		return jhash2(words, len / 4, seed);
	}
	/* The length is not known when this is compiled, but a flow's ports are worth a branch. */
	if (!masked && (len == 16 || len == 40))
		return __tabhash_table_block(key, mask, masked, len, TABHASH_PORTS, seed, t);
	if (!masked && len <= TABHASH_WRITTEN_MAX)
		return __tabhash_table_block(key, mask, masked, len, TABHASH_WORDS, seed, t);
	/* In a very long key, the hash of each block is the seed of the next. */
	for (;; len -= step, key += step, mask += masked ? step : 0) {
		step = likely(len <= TABHASH_BLOCK) ? len : TABHASH_BLOCK - TABHASH_CHUNK;
		seed = __tabhash_table_block(key, mask, masked, step, TABHASH_BUFFER, seed, t);
		if (likely(step == len))
			return seed;
	}
}

/* Hash a key under a table's own @seed. If @len is a multiple of 4, @key must be aligned to 4. */
static __always_inline u32 tabhash_table_key(const void *key, u32 len, u32 seed,
					     const struct tabhash *h)
{
	return __tabhash_table(key, NULL, false, len, seed, h);
}

/* tabhash_table_key() of @key AND @mask, without a masked copy. Both are arrays of longs. */
static __always_inline u32 tabhash_table_masked(const void *key, const void *mask, u32 len,
						u32 seed, const struct tabhash *h)
{
	return __tabhash_table(key, mask, true, len, seed, h);
}

static __always_inline bool tabhash_table_differs(const void *stored, const void *key, u32 len)
{
	if (len == 16)
		return __tabhash_differ(stored, key, 16);
	if (len == 40)
		return __tabhash_differ(stored, key, 40);
	return __tabhash_differ(stored, key, len);
}

/* Does @stored differ from @key AND @mask? All three are arrays of longs. */
static __always_inline bool tabhash_table_masked_differs(const void *stored, const void *key,
							 const void *mask, u32 len)
{
	const unsigned long *s = stored, *k = key, *m = mask;
	unsigned long difference = 0;
	u32 i;

	for (i = 0; i < len / sizeof(long); i++)
		difference |= s[i] ^ (k[i] & m[i]);
	return difference;
}

#endif /* _LINUX_TABHASH_TABLE_H */
