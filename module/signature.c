// SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause
/* Signatures of strings that are too long to inline. User space compiles this too. */

#include <linux/export.h>
#include <linux/tabhash/signature.h>

#define MERSENNE_61 ((1ULL << 61) - 1)

/*
 * Strings of several blocks. The length, and 60 bits of the sum of each block, are the
 * coefficients of a polynomial, which is evaluated at a random point modulo 2^61 - 1.
 * The value is kept below 2^63 but never fully reduced: two values that differ modulo
 * the prime differ as numbers too.
 */
static noinline u64 blocks_sum(const u8 *p, size_t len, const struct tabhash_coeffs *c)
{
	u64 value = len, low, high;

	while (len) {
		size_t n = len < TABHASH_BLOCK ? len : TABHASH_BLOCK;

		low = __tabhash_mul(value, c->long_point, &high);
		value = (low & MERSENNE_61) + (high << 3 | low >> 61) +
			(__tabhash_fold_block(p, n, c) >> 4);
		p += n;
		len -= n;
	}
	return c->long_offset + c->long_scale * value;
}

static noinline u64 one_block_sum(const u8 *p, size_t len, const struct tabhash_coeffs *c)
{
	return __tabhash_sum_block(p, len, c);
}

/* The loops are noinline, which keeps their register spills off the path of short strings. */
u64 __tabhash_sum_long(const u8 *p, size_t len, const struct tabhash_coeffs *c)
{
	if (len <= TABHASH_INLINE)
		return __tabhash_sum_medium(p, len, TABHASH_WORDS, c);
	return len <= TABHASH_BLOCK ? one_block_sum(p, len, c) : blocks_sum(p, len, c);
}
EXPORT_SYMBOL_GPL(__tabhash_sum_long);
