/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/* The everyday hashes of whole arrays. Include <linux/tabhash.h> for these. */
#ifndef _LINUX_TABHASH_BATCH_H
#define _LINUX_TABHASH_BATCH_H

#include <linux/tabhash/everyday.h>

enum tabhash_shape {
	TABHASH_SHAPE_U32,
	TABHASH_SHAPE_U64,
	TABHASH_SHAPE_FLOW4,
	TABHASH_SHAPE_FLOW6,
	TABHASH_SHAPES
};

/* For fewer keys than this, vector code saves less than calling it costs. */
#define TABHASH_VECTOR_MIN 24

/*
 * Hash the first keys with vector code, if that is faster here. Return how many were
 * hashed: perhaps 0, and even if @n is even.
 */
size_t __tabhash_vector(enum tabhash_shape shape, const void *keys, u32 *hashes, size_t n,
			u32 zone, const struct tabhash *h);

static __always_inline size_t __tabhash_try_vector(enum tabhash_shape shape, const void *keys,
						   u32 *hashes, size_t n, u32 zone,
						   const struct tabhash *h)
{
#if defined(__x86_64__) && !defined(CONFIG_TABHASH_SCALAR)
	if (unlikely(n >= TABHASH_VECTOR_MIN))
		return __tabhash_vector(shape, keys, hashes, n, zone, h);
#endif
	return 0;
}

static __always_inline size_t __tabhash_key_size(enum tabhash_shape shape)
{
	static const u8 size[TABHASH_SHAPES] = {
		sizeof(u32), sizeof(u64), sizeof(struct tabhash_key4), sizeof(struct tabhash_key6)
	};

	return size[shape];
}

static __always_inline u32 __tabhash_one(enum tabhash_shape shape, const void *key, u32 zone,
					 const struct tabhash_tables *t)
{
	const struct tabhash_key4 *key4 = (const struct tabhash_key4 *)key;
	const struct tabhash_key6 *key6 = (const struct tabhash_key6 *)key;

	if (shape == TABHASH_SHAPE_U32)
		return __tabhash_lookup32(*(const u32 *)key, t->entry);
	if (shape == TABHASH_SHAPE_U64)
		return __tabhash_u64(*(const u64 *)key, t);
	if (shape == TABHASH_SHAPE_FLOW4)
		return __tabhash_finish(__tabhash_sum_key4(key4, zone, t->coeffs), t);
	return __tabhash_finish(__tabhash_sum_key6(key6, zone, t->coeffs), t);
}

/* The loop is unrolled by two, to offset the cost of the TABHASH_VECTOR_MIN check. */
static __always_inline void __tabhash_batch(enum tabhash_shape shape, const void *keys, u32 *hashes,
					    size_t n, u32 zone, const struct tabhash *h)
{
	const struct tabhash_tables *t = __tabhash_tables(h);
	size_t size = __tabhash_key_size(shape), done;
	const u8 *key = (const u8 *)keys;
	u32 *end;

	if (n == 1) {
		*hashes = __tabhash_one(shape, keys, zone, t);
		return;
	}
	end = hashes + n;
	done = __tabhash_try_vector(shape, keys, hashes, n, zone, h);
	key += done * size;
	hashes += done;
	if ((n - done) & 1) {
		*hashes++ = __tabhash_one(shape, key, zone, t);
		key += size;
	}
	for (; hashes != end; hashes += 2, key += 2 * size) {
		hashes[0] = __tabhash_one(shape, key, zone, t);
		hashes[1] = __tabhash_one(shape, key + size, zone, t);
	}
}

/**
 * tabhash_u32_batch() - tabhash_u32() of an array
 * @keys: the keys
 * @hashes: where their hashes go; either @keys itself, or memory that does not overlap it
 * @n: the number of keys
 * @h: the hasher
 */
static __always_inline void tabhash_u32_batch(const u32 *keys, u32 *hashes, size_t n,
					      const struct tabhash *h)
{
	__tabhash_batch(TABHASH_SHAPE_U32, keys, hashes, n, 0, h);
}

/**
 * tabhash_u64_batch() - tabhash_u64() of an array
 * @keys: the keys
 * @hashes: where their hashes go; must not overlap @keys
 * @n: the number of keys
 * @h: the hasher
 */
static __always_inline void tabhash_u64_batch(const u64 *keys, u32 *hashes, size_t n,
					      const struct tabhash *h)
{
	__tabhash_batch(TABHASH_SHAPE_U64, keys, hashes, n, 0, h);
}

/**
 * tabhash_flow4_batch() - tabhash_flow4_key() of an array
 * @keys: the flows
 * @hashes: where their hashes go; must not overlap @keys
 * @n: the number of flows
 * @zone: the zone of them all, or 0
 * @h: the hasher
 */
static __always_inline void tabhash_flow4_batch(const struct tabhash_key4 *keys, u32 *hashes,
						size_t n, u32 zone, const struct tabhash *h)
{
	__tabhash_batch(TABHASH_SHAPE_FLOW4, keys, hashes, n, zone, h);
}

/**
 * tabhash_flow6_batch() - tabhash_flow6_key() of an array
 * @keys: the flows
 * @hashes: where their hashes go; must not overlap @keys
 * @n: the number of flows
 * @zone: the zone of them all, or 0
 * @h: the hasher
 */
static __always_inline void tabhash_flow6_batch(const struct tabhash_key6 *keys, u32 *hashes,
						size_t n, u32 zone, const struct tabhash *h)
{
	__tabhash_batch(TABHASH_SHAPE_FLOW6, keys, hashes, n, zone, h);
}

#endif /* _LINUX_TABHASH_BATCH_H */
