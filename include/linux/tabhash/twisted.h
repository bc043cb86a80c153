/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/*
 * Twisted tabulation: the entries of the low bytes also hold a random byte, the twist,
 * which is XORed onto the key's top byte before that is looked up. It keeps the
 * guarantees of simple tabulation. In addition, bin loads obey Chernoff bounds for any
 * number of bins, and each key of even a small set is about equally likely to have the
 * least hash. See Documentation/schemes.rst.
 */
#ifndef _LINUX_TABHASH_TWISTED_H
#define _LINUX_TABHASH_TWISTED_H

#include <linux/tabhash/draw.h>
#include <linux/tabhash/lookup.h>

struct tabhash_twisted32;

struct tabhash_twisted32 *tabhash_twisted32_create(const char *name);
struct tabhash_twisted32 *tabhash_twisted32_create_seeded(const char *name,
							  const u8 seed[TABHASH_SEED_SIZE]);
struct tabhash_twisted32 *tabhash_twisted32_get(const char *name);
void tabhash_twisted32_put(struct tabhash_twisted32 *h);
void tabhash_twisted32_destroy(struct tabhash_twisted32 *h);

struct tabhash_twisted32_tables {
	struct tabhash_coeffs coeffs[1];
	u64 entry[4][256];	/* high half: hash; bits 8-15: twist */
};

static inline void __tabhash_twisted32_draw(struct tabhash_twisted32_tables *t,
					    struct tabhash_source *src)
{
	unsigned int i;

	/*
	 * The twist is drawn as a word's low byte. It is kept in bits 8-15, where the
	 * key's top byte lies after the shift in tabhash_twisted32().
	 */
	for (i = 0; i < 4 * 256; i++) {
		u64 word = src->next(src);

		t->entry[i / 256][i % 256] = word >> 32 << 32 | (u8)word << 8;
	}
	__tabhash_draw_coeffs(t->coeffs, 1, src);
}

/**
 * tabhash_twisted32() - twisted tabulation of a 32-bit key, in 4 lookups
 * @key: the key
 * @h: the hasher
 *
 * Return: the hash.
 */
static __always_inline u32 tabhash_twisted32(u32 key, const struct tabhash_twisted32 *h)
{
	const struct tabhash_twisted32_tables *t =
		__tabhash_replica(struct tabhash_twisted32_tables, h);
	unsigned long k = key, a = (u8)k, b = (u8)(k >> 8);
	u64 tail;

	/* Hiding these steps keeps the key in one register, which saves three moves. */
	OPTIMIZER_HIDE_VAR(a);
	OPTIMIZER_HIDE_VAR(b);
	k >>= 16;
	OPTIMIZER_HIDE_VAR(k);
	tail = t->entry[0][a] ^ t->entry[1][b] ^ t->entry[2][(u8)k];
	k ^= tail;
	OPTIMIZER_HIDE_VAR(k);
	return (tail ^ t->entry[3][(u8)(k >> 8)]) >> 32;
}

static inline u32 tabhash_twisted32_flow4_key(const struct tabhash_key4 *key, u32 zone,
					      const struct tabhash_twisted32 *h)
{
	return tabhash_twisted32(__tabhash_sign4(key, zone, __tabhash_coeffs(h), 1), h);
}

static inline u32 tabhash_twisted32_flow6_key(const struct tabhash_key6 *key, u32 zone,
					      const struct tabhash_twisted32 *h)
{
	return tabhash_twisted32(__tabhash_sign6(key, zone, __tabhash_coeffs(h), 1), h);
}

static inline u32 tabhash_twisted32_bytes(const void *data, size_t len,
					  const struct tabhash_twisted32 *h)
{
	return tabhash_twisted32(__tabhash_sign(data, len, __tabhash_coeffs(h), 1), h);
}

struct tabhash_twisted64;

struct tabhash_twisted64 *tabhash_twisted64_create(const char *name);
struct tabhash_twisted64 *tabhash_twisted64_create_seeded(const char *name,
							  const u8 seed[TABHASH_SEED_SIZE]);
struct tabhash_twisted64 *tabhash_twisted64_get(const char *name);
void tabhash_twisted64_put(struct tabhash_twisted64 *h);
void tabhash_twisted64_destroy(struct tabhash_twisted64 *h);

/*
 * An entry is 64 bits of hash and a twist byte. They are kept in separate arrays,
 * because 16-byte entries would exceed the 32 KiB limit of a per-CPU allocation.
 */
struct tabhash_twisted64_tables {
	struct tabhash_coeffs coeffs[2];
	u64 entry[8][256];
	u8 twist[7][256];
};

static inline void __tabhash_twisted64_draw(struct tabhash_twisted64_tables *t,
					    struct tabhash_source *src)
{
	unsigned int i;

	for (i = 0; i < 8 * 256; i++) {
		u8 twist = src->next(src);

		if (i < 7 * 256)
			t->twist[i / 256][i % 256] = twist;
		t->entry[i / 256][i % 256] = src->next(src);
	}
	__tabhash_draw_coeffs(t->coeffs, 2, src);
}

/**
 * tabhash_twisted64() - twisted tabulation of a 64-bit key, in 8 lookups
 * @key: the key
 * @h: the hasher
 *
 * Return: the hash.
 */
static __always_inline u64 tabhash_twisted64(u64 key, const struct tabhash_twisted64 *h)
{
	const struct tabhash_twisted64_tables *t =
		__tabhash_replica(struct tabhash_twisted64_tables, h);
	u8 head = key >> 56;
	u64 hash = 0;
	int i;

#pragma GCC unroll 7
	for (i = 0; i < 7; i++, key >>= 8) {
		hash ^= t->entry[i][(u8)key];
		head ^= t->twist[i][(u8)key];
	}
	return hash ^ t->entry[7][head];
}

static inline u64 tabhash_twisted64_flow4_key(const struct tabhash_key4 *key, u32 zone,
					      const struct tabhash_twisted64 *h)
{
	return tabhash_twisted64(__tabhash_sign4(key, zone, __tabhash_coeffs(h), 2), h);
}

static inline u64 tabhash_twisted64_flow6_key(const struct tabhash_key6 *key, u32 zone,
					      const struct tabhash_twisted64 *h)
{
	return tabhash_twisted64(__tabhash_sign6(key, zone, __tabhash_coeffs(h), 2), h);
}

static inline u64 tabhash_twisted64_bytes(const void *data, size_t len,
					  const struct tabhash_twisted64 *h)
{
	return tabhash_twisted64(__tabhash_sign(data, len, __tabhash_coeffs(h), 2), h);
}

#endif /* _LINUX_TABHASH_TWISTED_H */
