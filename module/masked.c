// SPDX-License-Identifier: GPL-2.0
/* The sum of a masked key that has more words than a hasher has coefficients for. */

#include <linux/export.h>
#include <linux/tabhash/internal/flow-tables.h>

#define WORDS (TABHASH_BLOCK / 8)

/*
 * Each block of words gets a signature, and those are hashed as four words, with coefficients of
 * their own. Keys that differ do so in some block, so the collision bound is 2^-31.
 */
u64 __tabhash_masked_sum_long(const u32 *key, const u32 *mask, const u8 *words, u32 count, u64 salt,
			      const struct tabhash_coeffs *c)
{
	const struct masked_key m = { key, mask, words, count };
	u32 block[DIV_ROUND_UP(MASKED_KEY_MAX / 4, WORDS)] = {}, i;

	BUILD_BUG_ON(ARRAY_SIZE(block) != 4);
	for (i = 0; i < count; i += WORDS)
		block[i / WORDS] = (__tabhash_masked_sum(m, i, min(i + WORDS, count), salt,
							 c->chunk) + c->long_offset) >> 32;
	return __tabhash_pair(block[0], block[1], c->pair + 2) +
	       __tabhash_pair(block[2], block[3], c->pair + 4);
}
EXPORT_SYMBOL_GPL(__tabhash_masked_sum_long);
