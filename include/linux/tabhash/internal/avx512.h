/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/*
 * The AVX-512 path. It works on 16 keys at a time. If their number is no multiple of 16,
 * the last 16 keys overlap those before them, and some hashes are stored twice. Masked
 * stores would avoid that, but stall the loads that follow them.
 */
#ifndef TABHASH_AVX512_H
#define TABHASH_AVX512_H

#include <linux/linkage.h>
#include <linux/tabhash.h>

#define AVX512_KEYS	16	/* in one register */
#define AVX512_ROUND	64	/* keys that are looked up at once */

/*
 * A second copy of the tables, rearranged for byte permutes. plane[i][j][c] is byte j of
 * entry c in table i.
 */
struct tabhash_planes {
	u8 plane[4][4][256];
};

/* @last holds the last 16 signatures. The array of signatures may lack them. */
asmlinkage void tabhash_avx512_lookup(const u32 *signatures, u32 *hashes, size_t n, const u32 *last,
				      const struct tabhash_planes *planes);
asmlinkage void tabhash_avx512_sign_u64(const u64 *keys, u32 *signatures, size_t n, u32 *last,
					u64 word);
asmlinkage void tabhash_avx512_sign_flow4(const struct tabhash_key4 *keys, u32 *signatures,
					  size_t n, u32 *last, const u64 *a, u64 offset);
asmlinkage void tabhash_avx512_sign_flow6(const struct tabhash_key6 *keys, u32 *signatures,
					  size_t n, u32 *last, const u64 *a, u64 offset);

/* How many of @n keys to take. A few last ones are quicker in scalar code than in a round. */
static inline size_t tabhash_avx512_share(size_t n)
{
	return n % AVX512_ROUND < AVX512_KEYS ? n - n % AVX512_ROUND : n;
}

static inline void tabhash_planes_fill(struct tabhash_planes *p, const struct tabhash_tables *t)
{
	unsigned int pos, byte, c;

	for (pos = 0; pos < 4; pos++)
		for (byte = 0; byte < 4; byte++)
			for (c = 0; c < 256; c++)
				p->plane[pos][byte][c] = t->entry[pos][c] >> 8 * byte;
}

/*
 * The signatures of longer keys are written to @hashes, and looked up in place.
 * @n is a positive result of tabhash_avx512_share().
 */
static inline void tabhash_avx512(enum tabhash_shape shape, const void *keys, u32 *hashes, size_t n,
				  u32 zone, const struct tabhash_coeffs *c,
				  const struct tabhash_planes *planes)
{
	u8 room[127] __tabhash_uninitialized;
	/* Within one cache line, or the load would stall on the store before it. */
	u32 *last = (u32 *)(room + (-(unsigned long)room & 63));

	if (shape == TABHASH_SHAPE_U32) {
		tabhash_avx512_lookup(keys, hashes, n, (const u32 *)keys + n - AVX512_KEYS, planes);
		return;
	}
	if (shape == TABHASH_SHAPE_U64)
		tabhash_avx512_sign_u64(keys, hashes, n, last, c->word);
	else if (shape == TABHASH_SHAPE_FLOW4)
		tabhash_avx512_sign_flow4(keys, hashes, n, last, c->flow4, c->flow4_zone * zone);
	else
		tabhash_avx512_sign_flow6(keys, hashes, n, last, c->flow6, c->flow6_zone * zone);
	tabhash_avx512_lookup(hashes, hashes, n, last, planes);
}

#endif /* TABHASH_AVX512_H */
