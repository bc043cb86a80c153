/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/*
 * Tabulation-permutation (Aamand et al., arXiv 1905.00369): simple tabulation,
 * then a random permutation of each byte of the hash. Its Chernoff bounds hold
 * however large the expected sum. See Documentation/schemes.rst.
 */
#ifndef _LINUX_TABHASH_PERMUTATION_H
#define _LINUX_TABHASH_PERMUTATION_H

#include <linux/tabhash/draw.h>
#include <linux/tabhash/lookup.h>

struct tabhash_perm32;

struct tabhash_perm32 *tabhash_perm32_create(const char *name);
struct tabhash_perm32 *tabhash_perm32_create_seeded(const char *name,
						    const u8 seed[TABHASH_SEED_SIZE]);
struct tabhash_perm32 *tabhash_perm32_get(const char *name);
void tabhash_perm32_put(struct tabhash_perm32 *h);
void tabhash_perm32_destroy(struct tabhash_perm32 *h);

struct tabhash_perm32_tables {
	struct tabhash_coeffs coeffs[1];
	u32 entry[4][256];
	u32 permute[4][256];	/* each value already shifted to its byte */
};

static inline void __tabhash_perm32_draw(struct tabhash_perm32_tables *t,
					 struct tabhash_source *src)
{
	unsigned int byte, i, j;

	__tabhash_draw32(t->entry, sizeof(t->entry), src);
	for (byte = 0; byte < 4; byte++) {
		u32 *p = t->permute[byte];

		/* A Fisher-Yates shuffle. It draws until j fits, as a remainder would be biased. */
		for (i = 0; i < 256; i++) {
			do
				j = (u8)src->next(src);
			while (j > i);
			p[i] = p[j];
			p[j] = i << 8 * byte;
		}
	}
	__tabhash_draw_coeffs(t->coeffs, 1, src);
}

/**
 * tabhash_perm32() - tabulation-permutation of a 32-bit key, in 8 lookups
 * @key: the key
 * @h: the hasher
 *
 * Return: the hash.
 */
static __always_inline u32 tabhash_perm32(u32 key, const struct tabhash_perm32 *h)
{
	const struct tabhash_perm32_tables *t = __tabhash_replica(struct tabhash_perm32_tables, h);

	return __tabhash_lookup32(__tabhash_lookup32(key, t->entry), t->permute);
}

static inline u32 tabhash_perm32_flow4_key(const struct tabhash_key4 *key, u32 zone,
					   const struct tabhash_perm32 *h)
{
	return tabhash_perm32(__tabhash_sign4(key, zone, __tabhash_coeffs(h), 1), h);
}

static inline u32 tabhash_perm32_flow6_key(const struct tabhash_key6 *key, u32 zone,
					   const struct tabhash_perm32 *h)
{
	return tabhash_perm32(__tabhash_sign6(key, zone, __tabhash_coeffs(h), 1), h);
}

static inline u32 tabhash_perm32_bytes(const void *data, size_t len, const struct tabhash_perm32 *h)
{
	return tabhash_perm32(__tabhash_sign(data, len, __tabhash_coeffs(h), 1), h);
}

#endif /* _LINUX_TABHASH_PERMUTATION_H */
