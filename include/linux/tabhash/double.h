/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/*
 * Double tabulation: the key is cut into two 16-bit pieces, called characters. One
 * simple tabulation expands them into several derived characters, and a second one
 * hashes those. The tables take megabytes, so all CPUs share one copy. See
 * Documentation/schemes.rst.
 */
#ifndef _LINUX_TABHASH_DOUBLE_H
#define _LINUX_TABHASH_DOUBLE_H

#include <linux/tabhash/draw.h>
#include <linux/tabhash/lookup.h>

/* The XOR of @a and @b holds @d derived characters, four to a word. */
static __always_inline u32 __tabhash_double(const u64 *a, const u64 *b, const u32 (*t)[65536],
					    unsigned int d)
{
	u32 hash = 0;

	for (; d; d -= 4, t += 4) {
		u64 c = *a++ ^ *b++;

		hash ^= t[0][(u16)c] ^ t[1][(u16)(c >> 16)] ^ t[2][(u16)(c >> 32)] ^ t[3][c >> 48];
	}
	return hash;
}

struct tabhash_double4;

struct tabhash_double4 *tabhash_double4_create(const char *name);
struct tabhash_double4 *tabhash_double4_create_seeded(const char *name,
						      const u8 seed[TABHASH_SEED_SIZE]);
struct tabhash_double4 *tabhash_double4_get(const char *name);
void tabhash_double4_put(struct tabhash_double4 *h);
void tabhash_double4_destroy(struct tabhash_double4 *h);

struct tabhash_double4_tables {
	struct tabhash_coeffs coeffs[1];
	u64 derive[2][65536][4 / 4];
	u32 entry[4][65536];
};

static inline void __tabhash_double4_draw(struct tabhash_double4_tables *t,
					  struct tabhash_source *src)
{
	__tabhash_draw64(t->derive, sizeof(t->derive), src);
	__tabhash_draw32(t->entry, sizeof(t->entry), src);
	__tabhash_draw_coeffs(t->coeffs, 1, src);
}

/**
 * tabhash_double4() - double tabulation with 4 derived characters
 * @key: the key
 * @h: the hasher
 *
 * With high probability it is fully random on any one set of keys that is a
 * constant fraction smaller than 65,536.
 *
 * Return: the hash.
 */
static __always_inline u32 tabhash_double4(u32 key, const struct tabhash_double4 *h)
{
	const struct tabhash_double4_tables *t = (const struct tabhash_double4_tables *)h;

	return __tabhash_double(t->derive[0][(u16)key], t->derive[1][key >> 16], t->entry, 4);
}

static inline u32 tabhash_double4_flow4_key(const struct tabhash_key4 *key, u32 zone,
					    const struct tabhash_double4 *h)
{
	return tabhash_double4(__tabhash_sign4(key, zone, __tabhash_shared_coeffs(h), 1), h);
}

static inline u32 tabhash_double4_flow6_key(const struct tabhash_key6 *key, u32 zone,
					    const struct tabhash_double4 *h)
{
	return tabhash_double4(__tabhash_sign6(key, zone, __tabhash_shared_coeffs(h), 1), h);
}

static inline u32 tabhash_double4_bytes(const void *data, size_t len,
					const struct tabhash_double4 *h)
{
	return tabhash_double4(__tabhash_sign(data, len, __tabhash_shared_coeffs(h), 1), h);
}

struct tabhash_double20;

struct tabhash_double20 *tabhash_double20_create(const char *name);
struct tabhash_double20 *tabhash_double20_create_seeded(const char *name,
							const u8 seed[TABHASH_SEED_SIZE]);
struct tabhash_double20 *tabhash_double20_get(const char *name);
void tabhash_double20_put(struct tabhash_double20 *h);
void tabhash_double20_destroy(struct tabhash_double20 *h);

struct tabhash_double20_tables {
	struct tabhash_coeffs coeffs[1];
	u64 derive[2][65536][20 / 4];
	u32 entry[20][65536];
};

static inline void __tabhash_double20_draw(struct tabhash_double20_tables *t,
					   struct tabhash_source *src)
{
	__tabhash_draw64(t->derive, sizeof(t->derive), src);
	__tabhash_draw32(t->entry, sizeof(t->entry), src);
	__tabhash_draw_coeffs(t->coeffs, 1, src);
}

/**
 * tabhash_double20() - double tabulation with 20 derived characters
 * @key: the key
 * @h: the hasher
 *
 * It is 100-independent, but for a chance of 1.5e-42 that the tables are bad.
 *
 * Return: the hash.
 */
static __always_inline u32 tabhash_double20(u32 key, const struct tabhash_double20 *h)
{
	const struct tabhash_double20_tables *t = (const struct tabhash_double20_tables *)h;

	return __tabhash_double(t->derive[0][(u16)key], t->derive[1][key >> 16], t->entry, 20);
}

static inline u32 tabhash_double20_flow4_key(const struct tabhash_key4 *key, u32 zone,
					     const struct tabhash_double20 *h)
{
	return tabhash_double20(__tabhash_sign4(key, zone, __tabhash_shared_coeffs(h), 1), h);
}

static inline u32 tabhash_double20_flow6_key(const struct tabhash_key6 *key, u32 zone,
					     const struct tabhash_double20 *h)
{
	return tabhash_double20(__tabhash_sign6(key, zone, __tabhash_shared_coeffs(h), 1), h);
}

static inline u32 tabhash_double20_bytes(const void *data, size_t len,
					 const struct tabhash_double20 *h)
{
	return tabhash_double20(__tabhash_sign(data, len, __tabhash_shared_coeffs(h), 1), h);
}

#endif /* _LINUX_TABHASH_DOUBLE_H */
