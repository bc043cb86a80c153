/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/*
 * The AVX2 path. It computes only the signatures, because AVX2's gather instructions are
 * slower than scalar lookups. Every @n is a positive multiple of AVX2_KEYS.
 */
#ifndef TABHASH_AVX2_H
#define TABHASH_AVX2_H

#include <linux/linkage.h>
#include <linux/tabhash.h>

#define AVX2_KEYS 8

asmlinkage void tabhash_avx2_sign_u64(const u64 *keys, u32 *signatures, size_t n, const u64 *word);
asmlinkage void tabhash_avx2_sign_flow4(const struct tabhash_key4 *keys, u32 *signatures, size_t n,
					const u64 *a, u64 offset);
asmlinkage void tabhash_avx2_sign_flow6(const struct tabhash_key6 *keys, u32 *signatures, size_t n,
					const u64 *a, u64 offset);

/* Return the 32-bit words that are left to look up. */
static inline const u32 *tabhash_avx2_sign(enum tabhash_shape shape, const void *keys,
					   u32 *signatures, size_t n, u32 zone,
					   const struct tabhash_coeffs *c)
{
	if (shape == TABHASH_SHAPE_U64)
		tabhash_avx2_sign_u64(keys, signatures, n, &c->word);
	else if (shape == TABHASH_SHAPE_FLOW4)
		tabhash_avx2_sign_flow4(keys, signatures, n, c->flow4, c->flow4_zone * zone);
	else if (shape == TABHASH_SHAPE_FLOW6)
		tabhash_avx2_sign_flow6(keys, signatures, n, c->flow6, c->flow6_zone * zone);
	else
		return keys;
	return signatures;
}

static inline void tabhash_avx2(enum tabhash_shape shape, const void *keys, u32 *hashes, size_t n,
				u32 zone, const struct tabhash_tables *t)
{
	const u32 *words = tabhash_avx2_sign(shape, keys, hashes, n, zone, t->coeffs);
	size_t i, j;

	for (i = 0; i < n; i += 4)
#pragma GCC unroll 4
		for (j = i; j < i + 4; j++)
			hashes[j] = __tabhash_lookup32(words[j], t->entry);
}

#endif /* TABHASH_AVX2_H */
