/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
#ifndef TABHASH_TOOLS_BITOPS_H
#define TABHASH_TOOLS_BITOPS_H

#include <linux/types.h>

#define __ffs64(word) ((unsigned int)__builtin_ctzll(word))

static inline u32 rol32(u32 word, unsigned int bits)
{
	return word << bits % 32 | word >> -bits % 32;
}

#endif /* TABHASH_TOOLS_BITOPS_H */
