/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/* The AVX2 path. It has no code for 32-bit keys, which need no signature. */
#ifndef TABHASH_AVX2_H
#define TABHASH_AVX2_H

#include <linux/linkage.h>
#include <linux/tabhash.h>

#define AVX2_KEYS 8

asmlinkage void tabhash_avx2_u64(const u64 *keys, u32 *hashes, size_t n, const u64 *word,
				 const u32 entry[4][256]);
asmlinkage void tabhash_avx2_flow4(const struct tabhash_key4 *keys, u32 *hashes, size_t n,
				   const u64 *a, const u32 entry[4][256], u64 offset);
asmlinkage void tabhash_avx2_flow6(const struct tabhash_key6 *keys, u32 *hashes, size_t n,
				   const u64 *a, const u32 entry[4][256], u64 offset);

/* @n is a positive multiple of AVX2_KEYS. */
static inline void tabhash_avx2(enum tabhash_shape shape, const void *keys, u32 *hashes, size_t n,
				u32 zone, const struct tabhash_tables *t)
{
	const struct tabhash_coeffs *c = t->coeffs;

	if (shape == TABHASH_SHAPE_U64)
		tabhash_avx2_u64(keys, hashes, n, &c->word, t->entry);
	else if (shape == TABHASH_SHAPE_FLOW4)
		tabhash_avx2_flow4(keys, hashes, n, c->flow4, t->entry, c->flow4_zone * zone);
	else
		tabhash_avx2_flow6(keys, hashes, n, c->flow6, t->entry, c->flow6_zone * zone);
}

#endif /* TABHASH_AVX2_H */
