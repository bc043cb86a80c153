/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/*
 * Polynomials modulo the Mersenne prime 2^61 - 1. One with k random coefficients is a
 * k-independent hash of the numbers below that prime. Not API.
 */
#ifndef _LINUX_TABHASH_MERSENNE_H
#define _LINUX_TABHASH_MERSENNE_H

#include <linux/tabhash/draw.h>

#define __TABHASH_PRIME ((1ULL << 61) - 1)

/* The constant coefficient comes first. Each is uniform below the prime. */
static inline void __tabhash_draw_polynomial(u64 *a, unsigned int count, struct tabhash_source *src)
{
	for (; count; count--, a++) {
		do {
			*a = src->next(src) >> 3;
		} while (*a == __TABHASH_PRIME);
	}
}

/*
 * v * x + a, for x below 2^61. As 2^61 is 1 modulo the prime, the product's bits from 61 up are
 * added to the rest. The result is not fully reduced: it is below v * x / 2^61 + 2^61 + a.
 */
static __always_inline u64 __tabhash_mod_step(u64 v, u64 x, u64 a)
{
	u64 high, low = __tabhash_mul(v, x << 3, &high);

	return (low >> 3) + a + high;
}

/* The same residue, and at most the prime plus 7. */
static __always_inline u64 __tabhash_mod_fold(u64 v)
{
	return (v & __TABHASH_PRIME) + (v >> 61);
}

static __always_inline u64 __tabhash_mod(u64 v)
{
	v = __tabhash_mod_fold(v);
	return v >= __TABHASH_PRIME ? v - __TABHASH_PRIME : v;
}

/*
 * The polynomial with the @count coefficients @a, at an @x below 2^60. @count is 16 or 32.
 *
 * In Horner's rule each multiplication waits for the one before. So the coefficients are cut into
 * four quarters, which are evaluated side by side, and then joined by powers of @x.
 */
static __always_inline u64 __tabhash_polynomial(u64 x, const u64 *a, unsigned int count)
{
	const unsigned int quarter = count / 4;
	u64 part[4], power = x, low, high;
	unsigned int i, j;

#pragma GCC unroll 4
	for (j = 0; j < 4; j++)
		part[j] = a[j * quarter + quarter - 1];
	/* With @x below 2^60, each part stays below 2^63. */
#if __SIZEOF_LONG__ == 8	/* with 32 bits, unrolling takes most of a stack frame's limit */
#pragma GCC unroll 8
#endif
	for (i = 2; i <= quarter; i++) {
#pragma GCC unroll 4
		for (j = 0; j < 4; j++)
			part[j] = __tabhash_mod_step(part[j], x, a[j * quarter + quarter - i]);
	}
#pragma GCC unroll 3
	for (i = 1; i < quarter; i *= 2)
		power = __tabhash_mod(__tabhash_mod_step(power, power, 0));

	/* These two are below 3 * 2^61 + 16, so the last sum does not overflow. */
	low = __tabhash_mod_step(__tabhash_mod_fold(part[1]), power, __tabhash_mod_fold(part[0]));
	high = __tabhash_mod_step(__tabhash_mod_fold(part[3]), power, __tabhash_mod_fold(part[2]));
	power = __tabhash_mod(__tabhash_mod_step(power, power, 0));
	return __tabhash_mod(__tabhash_mod_step(high, power, low));
}

#endif /* _LINUX_TABHASH_MERSENNE_H */
