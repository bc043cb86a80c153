/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/*
 * Simple tabulation: look up each byte of the key in its own table, and XOR the entries.
 * Any three keys get independent hashes, but four may not. That is still proved enough
 * for chaining, linear probing, cuckoo hashing and two-choice balancing. It is uneven
 * when there are few bins or few keys. See Documentation/schemes.rst.
 */
#ifndef _LINUX_TABHASH_SIMPLE_H
#define _LINUX_TABHASH_SIMPLE_H

#include <linux/tabhash/draw.h>
#include <linux/tabhash/lookup.h>

struct tabhash_simple32;

struct tabhash_simple32 *tabhash_simple32_create(const char *name);
struct tabhash_simple32 *tabhash_simple32_create_seeded(const char *name,
							const u8 seed[TABHASH_SEED_SIZE]);
struct tabhash_simple32 *tabhash_simple32_get(const char *name);
void tabhash_simple32_put(struct tabhash_simple32 *h);
void tabhash_simple32_destroy(struct tabhash_simple32 *h);

struct tabhash_simple32_tables {
	struct tabhash_coeffs coeffs[1];
	u32 entry[4][256];
};

static inline void __tabhash_simple32_draw(struct tabhash_simple32_tables *t,
					   struct tabhash_source *src)
{
	__tabhash_draw32(t->entry, sizeof(t->entry), src);
	__tabhash_draw_coeffs(t->coeffs, 1, src);
}

/**
 * tabhash_simple32() - simple tabulation of a 32-bit key, in 4 lookups
 * @key: the key
 * @h: the hasher
 *
 * Return: the hash.
 */
static __always_inline u32 tabhash_simple32(u32 key, const struct tabhash_simple32 *h)
{
	const struct tabhash_simple32_tables *t =
		__tabhash_replica(struct tabhash_simple32_tables, h);

	return __tabhash_lookup32(key, t->entry);
}

/**
 * tabhash_simple32_update() - Zobrist's update: rehash a key of which one byte changed
 * @hash: tabhash_simple32() of the old key
 * @pos: which byte, from 0, the least significant, to 3; taken modulo 4
 * @from: its old value
 * @to: its new value
 * @h: the hasher
 *
 * Return: tabhash_simple32() of the new key.
 */
static inline u32 tabhash_simple32_update(u32 hash, unsigned int pos, u8 from, u8 to,
					  const struct tabhash_simple32 *h)
{
	const struct tabhash_simple32_tables *t =
		__tabhash_replica(struct tabhash_simple32_tables, h);

	return hash ^ t->entry[pos % 4][from] ^ t->entry[pos % 4][to];
}

static inline u32 tabhash_simple32_flow4_key(const struct tabhash_key4 *key, u32 zone,
					     const struct tabhash_simple32 *h)
{
	return tabhash_simple32(__tabhash_sign4(key, zone, __tabhash_coeffs(h), 1), h);
}

static inline u32 tabhash_simple32_flow6_key(const struct tabhash_key6 *key, u32 zone,
					     const struct tabhash_simple32 *h)
{
	return tabhash_simple32(__tabhash_sign6(key, zone, __tabhash_coeffs(h), 1), h);
}

static inline u32 tabhash_simple32_bytes(const void *data, size_t len,
					 const struct tabhash_simple32 *h)
{
	return tabhash_simple32(__tabhash_sign(data, len, __tabhash_coeffs(h), 1), h);
}

struct tabhash_simple64;

struct tabhash_simple64 *tabhash_simple64_create(const char *name);
struct tabhash_simple64 *tabhash_simple64_create_seeded(const char *name,
							const u8 seed[TABHASH_SEED_SIZE]);
struct tabhash_simple64 *tabhash_simple64_get(const char *name);
void tabhash_simple64_put(struct tabhash_simple64 *h);
void tabhash_simple64_destroy(struct tabhash_simple64 *h);

struct tabhash_simple64_tables {
	struct tabhash_coeffs coeffs[2];
	u64 entry[8][256];
};

static inline void __tabhash_simple64_draw(struct tabhash_simple64_tables *t,
					   struct tabhash_source *src)
{
	__tabhash_draw64(t->entry, sizeof(t->entry), src);
	__tabhash_draw_coeffs(t->coeffs, 2, src);
}

/**
 * tabhash_simple64() - simple tabulation of a 64-bit key, in 8 lookups
 * @key: the key
 * @h: the hasher
 *
 * Return: the hash.
 */
static __always_inline u64 tabhash_simple64(u64 key, const struct tabhash_simple64 *h)
{
	const struct tabhash_simple64_tables *t =
		__tabhash_replica(struct tabhash_simple64_tables, h);

	return __tabhash_lookup64x8(key, t->entry);
}

/**
 * tabhash_simple64_update() - Zobrist's update: rehash a key of which one byte changed
 * @hash: tabhash_simple64() of the old key
 * @pos: which byte, from 0, the least significant, to 7; taken modulo 8
 * @from: its old value
 * @to: its new value
 * @h: the hasher
 *
 * Return: tabhash_simple64() of the new key.
 */
static inline u64 tabhash_simple64_update(u64 hash, unsigned int pos, u8 from, u8 to,
					  const struct tabhash_simple64 *h)
{
	const struct tabhash_simple64_tables *t =
		__tabhash_replica(struct tabhash_simple64_tables, h);

	return hash ^ t->entry[pos % 8][from] ^ t->entry[pos % 8][to];
}

static inline u64 tabhash_simple64_flow4_key(const struct tabhash_key4 *key, u32 zone,
					     const struct tabhash_simple64 *h)
{
	return tabhash_simple64(__tabhash_sign4(key, zone, __tabhash_coeffs(h), 2), h);
}

static inline u64 tabhash_simple64_flow6_key(const struct tabhash_key6 *key, u32 zone,
					     const struct tabhash_simple64 *h)
{
	return tabhash_simple64(__tabhash_sign6(key, zone, __tabhash_coeffs(h), 2), h);
}

static inline u64 tabhash_simple64_bytes(const void *data, size_t len,
					 const struct tabhash_simple64 *h)
{
	return tabhash_simple64(__tabhash_sign(data, len, __tabhash_coeffs(h), 2), h);
}

/**
 * struct tabhash_pair - two independent hashes of one key
 * @first: one hash
 * @second: the other
 */
struct tabhash_pair {
	u32 first, second;
};

/**
 * tabhash_split() - take a 64-bit hash as two, for cuckoo hashing or two choices
 * @hash: from tabhash_simple64() or tabhash_mixed64(), or their forms for flows or bytes
 *
 * Return: its halves. Those of simple64 share no table bit, and so are independent.
 */
static inline struct tabhash_pair tabhash_split(u64 hash)
{
	const struct tabhash_pair halves = { (u32)hash, (u32)(hash >> 32) };

	return halves;
}

/**
 * tabhash_simple64_pair32() - two independent hashes of a 32-bit key, in 4 lookups
 * @key: the key
 * @h: the hasher
 *
 * Return: the two hashes.
 */
static __always_inline struct tabhash_pair tabhash_simple64_pair32(u32 key,
								   const struct tabhash_simple64 *h)
{
	const struct tabhash_simple64_tables *t =
		__tabhash_replica(struct tabhash_simple64_tables, h);

	return tabhash_split(__tabhash_lookup64(key, t->entry));
}

#endif /* _LINUX_TABHASH_SIMPLE_H */
