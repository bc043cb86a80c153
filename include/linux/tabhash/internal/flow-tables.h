/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Hashes for the kernel's own flow tables. This is not API for anything else: these hashes may
 * change from one release to the next.
 *
 * Several tables can share a hasher, each with a seed of its own. The seed is XORed into the
 * coefficients that meet the key. They stay uniform, so the collision bound is the same for
 * each seed. But two keys that have one sum under one seed do not have it under the next, so a
 * rehash still helps.
 */
#ifndef _LINUX_TABHASH_FLOW_TABLES_H
#define _LINUX_TABHASH_FLOW_TABLES_H

#include <linux/tabhash.h>
#include <linux/tabhash/internal/compare.h>
#include <net/masked_key.h>

/* Keys with fewer masked words than this are hashed faster by jhash. */
#define TABHASH_MASKED_MIN	4

/*
 * Return *@shared, which is set to a new hasher if it is NULL. This may sleep, but never waits
 * for the random generator. It returns NULL without memory, and also before the generator is
 * ready: a hasher never changes, so one that was drawn then would stay guessable.
 */
const struct tabhash *__tabhash_table_hasher(struct tabhash **shared, const char *name);

/* NH's product for the 16 bytes at @p. */
static __always_inline u64 __tabhash_table_chunk(const u8 *p, enum tabhash_fields fields,
						 const u64 k[2], u64 salt, u64 *high)
{
	return __tabhash_mul(__tabhash_read64(p, __tabhash_leading(fields)) + (k[0] ^ salt),
			     __tabhash_read64(p + 8, fields) + (k[1] ^ salt), high);
}

/* 16 to 512 bytes, by NH as in signature.h. */
static __always_inline u32 __tabhash_table_block(const u8 *key, u32 len, enum tabhash_fields fields,
						 u32 seed, const struct tabhash_tables *t)
{
	const struct tabhash_coeffs *c = t->coeffs;
	u64 salt = __tabhash_salt(seed, c), high;
	struct tabhash_nh nh;
	u32 at;

	/* The last chunk may overlap the one before it. */
	nh.low = __tabhash_table_chunk(key + len - TABHASH_CHUNK, fields, c->chunk, salt, &nh.high);
	for (at = 0; at < len - TABHASH_CHUNK; at += TABHASH_CHUNK) {
		nh.low += __tabhash_table_chunk(key + at, __tabhash_leading(fields),
						c->chunk + 2 + at / 8, salt, &high);
		nh.high += high;
	}
	return __tabhash_finish(c->offset + c->length * len + __tabhash_nh_fold(&nh, c), t);
}

/* Hash a key of 16 to 512 bytes, under a table's own @seed. @len should be a constant. */
static __always_inline u32 tabhash_table_key(const void *key, u32 len, u32 seed,
					     const struct tabhash *h)
{
	return __tabhash_table_block(key, len, len == 40 ? TABHASH_PORTS : TABHASH_WORDS, seed,
				     __tabhash_tables(h));
}

/* Pair-multiply-shift of the words from @first up to @end. Collision bound: 2^-32. */
static __always_inline u64 __tabhash_masked_sum(const struct masked_key m, u32 first, u32 end,
						u64 salt, const u64 *a)
{
	u64 sum = 0;
	u32 i;

	for (i = first; i + 1 < end; i += 2, a += 2)
		sum += ((a[0] ^ salt) + masked_key_word(m, i)) *
		       ((a[1] ^ salt) + masked_key_word(m, i + 1));
	if (i < end)
		sum += (a[0] ^ salt) * masked_key_word(m, i);
	return sum;
}

/* The same for more words than there are coefficients; in module/masked.c. */
u64 __tabhash_masked_sum_long(const u32 *key, const u32 *mask, const u8 *words, u32 count, u64 salt,
			      const struct tabhash_coeffs *c);

static __always_inline u32 __tabhash_masked(const struct masked_key m, u64 sum, u64 salt,
					    const struct tabhash_tables *t)
{
	const struct tabhash_coeffs *c = t->coeffs;

	if (likely(m.count <= TABHASH_BLOCK / 8))
		sum += __tabhash_masked_sum(m, 0, m.count, salt, c->chunk);
	else
		sum += __tabhash_masked_sum_long(m.key, m.mask, m.words, m.count, salt, c);
	return __tabhash_finish(sum, t);
}

/* For a table of one mask, with its own @seed. */
static __always_inline u32 tabhash_masked(const struct masked_key m, u32 seed,
					  const struct tabhash *h)
{
	const struct tabhash_tables *t = __tabhash_tables(h);

	return __tabhash_masked(m, t->coeffs->offset, __tabhash_salt(seed, t->coeffs), t);
}

/* For a table of many masks, with its own hasher. The address of the mask is part of the key. */
static __always_inline u32 tabhash_masked_with_mask(const struct masked_key m,
						    const struct tabhash *h)
{
	const struct tabhash_tables *t = __tabhash_tables(h);
	u64 mask = (unsigned long)m.mask;

	return __tabhash_masked(m, t->coeffs->offset +
				__tabhash_pair(mask, mask >> 32, t->coeffs->pair), 0, t);
}

#endif /* _LINUX_TABHASH_FLOW_TABLES_H */
