/* SPDX-License-Identifier: GPL-2.0 */
/* The everyday hashes of whole arrays. Include <linux/tabhash.h> for these. */
#ifndef _LINUX_TABHASH_BATCH_H
#define _LINUX_TABHASH_BATCH_H

#ifndef _LINUX_TABHASH_H
#error "include <linux/tabhash.h> instead"
#endif

enum tabhash_shape {
	TABHASH_SHAPE_U32,
	TABHASH_SHAPE_U64,
	TABHASH_SHAPE_FLOW4,
	TABHASH_SHAPE_FLOW6,
	TABHASH_SHAPES
};

/* Shorter batches never pay for vector code, nor for the call that asks. */
#define TABHASH_VECTOR_MIN 32

/* Hash a prefix of the keys with vector code, if that pays; return its length. */
size_t __tabhash_vector(enum tabhash_shape shape, const void *keys, u32 *hashes, size_t n,
			u32 zone, const struct tabhash *h);

static __always_inline size_t __tabhash_try_vector(enum tabhash_shape shape, const void *keys,
						   u32 *hashes, size_t n, u32 zone,
						   const struct tabhash *h)
{
#ifdef __x86_64__
	if (unlikely(n >= TABHASH_VECTOR_MIN))
		return __tabhash_vector(shape, keys, hashes, n, zone, h);
#endif
	return 0;
}

/**
 * tabhash_u32_batch() - tabhash_u32() of an array
 * @keys: the keys
 * @hashes: where their hashes go; @keys itself, or memory apart from it
 * @n: the number of keys
 * @h: the hasher
 */
static __always_inline void tabhash_u32_batch(const u32 *keys, u32 *hashes, size_t n,
					      const struct tabhash *h)
{
	size_t i = __tabhash_try_vector(TABHASH_SHAPE_U32, keys, hashes, n, 0, h);

	for (; i + 1 < n; i += 2) {
		hashes[i] = tabhash_u32(keys[i], h);
		hashes[i + 1] = tabhash_u32(keys[i + 1], h);
	}
	if (i < n)
		hashes[i] = tabhash_u32(keys[i], h);
}

/**
 * tabhash_u64_batch() - tabhash_u64() of an array
 * @keys: the keys
 * @hashes: where their hashes go, apart from @keys
 * @n: the number of keys
 * @h: the hasher
 */
static __always_inline void tabhash_u64_batch(const u64 *keys, u32 *hashes, size_t n,
					      const struct tabhash *h)
{
	size_t i = __tabhash_try_vector(TABHASH_SHAPE_U64, keys, hashes, n, 0, h);

	for (; i + 1 < n; i += 2) {
		hashes[i] = tabhash_u64(keys[i], h);
		hashes[i + 1] = tabhash_u64(keys[i + 1], h);
	}
	if (i < n)
		hashes[i] = tabhash_u64(keys[i], h);
}

/**
 * tabhash_flow4_batch() - tabhash_flow4_key() of an array
 * @keys: the flows
 * @hashes: where their hashes go, apart from @keys
 * @n: the number of flows
 * @zone: the zone of them all, or 0
 * @h: the hasher
 */
static __always_inline void tabhash_flow4_batch(const struct tabhash_key4 *keys, u32 *hashes,
						size_t n, u32 zone, const struct tabhash *h)
{
	size_t i = __tabhash_try_vector(TABHASH_SHAPE_FLOW4, keys, hashes, n, zone, h);

	for (; i + 1 < n; i += 2) {
		hashes[i] = tabhash_flow4_key(&keys[i], zone, h);
		hashes[i + 1] = tabhash_flow4_key(&keys[i + 1], zone, h);
	}
	if (i < n)
		hashes[i] = tabhash_flow4_key(&keys[i], zone, h);
}

/**
 * tabhash_flow6_batch() - tabhash_flow6_key() of an array
 * @keys: the flows
 * @hashes: where their hashes go, apart from @keys
 * @n: the number of flows
 * @zone: the zone of them all, or 0
 * @h: the hasher
 */
static __always_inline void tabhash_flow6_batch(const struct tabhash_key6 *keys, u32 *hashes,
						size_t n, u32 zone, const struct tabhash *h)
{
	size_t i = __tabhash_try_vector(TABHASH_SHAPE_FLOW6, keys, hashes, n, zone, h);

	for (; i + 1 < n; i += 2) {
		hashes[i] = tabhash_flow6_key(&keys[i], zone, h);
		hashes[i + 1] = tabhash_flow6_key(&keys[i + 1], zone, h);
	}
	if (i < n)
		hashes[i] = tabhash_flow6_key(&keys[i], zone, h);
}

#endif /* _LINUX_TABHASH_BATCH_H */
