/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/*
 * Mixed tabulation: the key's lookups give a hash and some extra, derived bytes. These
 * are looked up in turn, and the results are XORed onto the hash. It has the guarantees
 * of twisted tabulation. It also suits sketches that split the keys into parts and keep
 * a statistic for each, such as HyperLogLog. See Documentation/schemes.rst.
 */
#ifndef _LINUX_TABHASH_MIXED_H
#define _LINUX_TABHASH_MIXED_H

#include <linux/tabhash/draw.h>
#include <linux/tabhash/lookup.h>

struct tabhash_mixed32;

struct tabhash_mixed32 *tabhash_mixed32_create(const char *name);
struct tabhash_mixed32 *tabhash_mixed32_create_seeded(const char *name,
						      const u8 seed[TABHASH_SEED_SIZE]);
struct tabhash_mixed32 *tabhash_mixed32_get(const char *name);
void tabhash_mixed32_put(struct tabhash_mixed32 *h);
void tabhash_mixed32_destroy(struct tabhash_mixed32 *h);

struct tabhash_mixed32_tables {
	struct tabhash_coeffs coeffs[1];
	u64 entry[4][256];	/* high half: hash; low half: derived bytes */
	u32 derived[4][256];
};

static inline void __tabhash_mixed32_draw(struct tabhash_mixed32_tables *t,
					  struct tabhash_source *src)
{
	unsigned int i;

	/*
	 * The derived bytes are drawn as a word's high half. They are kept in the low
	 * half, where fewer shifts extract them.
	 */
	for (i = 0; i < 4 * 256; i++) {
		u64 word = src->next(src);

		t->entry[i / 256][i % 256] = word << 32 | word >> 32;
	}
	__tabhash_draw32(t->derived, sizeof(t->derived), src);
	__tabhash_draw_coeffs(t->coeffs, 1, src);
}

/**
 * tabhash_mixed32() - mixed tabulation of a 32-bit key, in 8 lookups
 * @key: the key
 * @h: the hasher
 *
 * Return: the hash.
 */
static __always_inline u32 tabhash_mixed32(u32 key, const struct tabhash_mixed32 *h)
{
	const struct tabhash_mixed32_tables *t =
		__tabhash_replica(struct tabhash_mixed32_tables, h);
	u64 first = __tabhash_lookup64(key, t->entry);

	return first >> 32 ^ __tabhash_lookup32(first, t->derived);
}

static __always_inline u32 tabhash_mixed32_flow4_key(const struct tabhash_key4 *key, u32 zone,
						     const struct tabhash_mixed32 *h)
{
	return tabhash_mixed32(__tabhash_sign4(key, zone, __tabhash_coeffs(h), 1), h);
}

static __always_inline u32 tabhash_mixed32_flow6_key(const struct tabhash_key6 *key, u32 zone,
						     const struct tabhash_mixed32 *h)
{
	return tabhash_mixed32(__tabhash_sign6(key, zone, __tabhash_coeffs(h), 1), h);
}

static __always_inline u32 tabhash_mixed32_bytes(const void *data, size_t len,
						 const struct tabhash_mixed32 *h)
{
	return tabhash_mixed32(__tabhash_sign(data, len, __tabhash_coeffs(h), 1), h);
}

struct tabhash_mixed64;

struct tabhash_mixed64 *tabhash_mixed64_create(const char *name);
struct tabhash_mixed64 *tabhash_mixed64_create_seeded(const char *name,
						      const u8 seed[TABHASH_SEED_SIZE]);
struct tabhash_mixed64 *tabhash_mixed64_get(const char *name);
void tabhash_mixed64_put(struct tabhash_mixed64 *h);
void tabhash_mixed64_destroy(struct tabhash_mixed64 *h);

/* Too large for per-CPU memory: one copy, to which the handle points. */
struct tabhash_mixed64_tables {
	struct tabhash_coeffs coeffs[2];
	u64 entry[8][256][2];	/* hash, derived bytes */
	u64 derived[8][256];
};

static inline void __tabhash_mixed64_draw(struct tabhash_mixed64_tables *t,
					  struct tabhash_source *src)
{
	__tabhash_draw64(t->entry, sizeof(t->entry), src);
	__tabhash_draw64(t->derived, sizeof(t->derived), src);
	__tabhash_draw_coeffs(t->coeffs, 2, src);
}

/**
 * tabhash_mixed64() - mixed tabulation of a 64-bit key, in 16 lookups
 * @key: the key
 * @h: the hasher
 *
 * Return: the hash.
 */
static __always_inline u64 tabhash_mixed64(u64 key, const struct tabhash_mixed64 *h)
{
	const struct tabhash_mixed64_tables *t = (const struct tabhash_mixed64_tables *)h;
	u64 hash = 0, derived = 0;
	int i;

#pragma GCC unroll 8
	for (i = 0; i < 8; i++, key >>= 8) {
		hash ^= t->entry[i][(u8)key][0];
		derived ^= t->entry[i][(u8)key][1];
	}
	return hash ^ __tabhash_lookup64x8(derived, t->derived);
}

static inline u64 tabhash_mixed64_flow4_key(const struct tabhash_key4 *key, u32 zone,
					    const struct tabhash_mixed64 *h)
{
	return tabhash_mixed64(__tabhash_sign4(key, zone, __tabhash_shared_coeffs(h), 2), h);
}

static inline u64 tabhash_mixed64_flow6_key(const struct tabhash_key6 *key, u32 zone,
					    const struct tabhash_mixed64 *h)
{
	return tabhash_mixed64(__tabhash_sign6(key, zone, __tabhash_shared_coeffs(h), 2), h);
}

static inline u64 tabhash_mixed64_bytes(const void *data, size_t len,
					const struct tabhash_mixed64 *h)
{
	return tabhash_mixed64(__tabhash_sign(data, len, __tabhash_shared_coeffs(h), 2), h);
}

#endif /* _LINUX_TABHASH_MIXED_H */
