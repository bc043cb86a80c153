/* SPDX-License-Identifier: GPL-2.0 */
/* Comparing keys inline. Not API. */
#ifndef _LINUX_TABHASH_COMPARE_H
#define _LINUX_TABHASH_COMPARE_H

#include <linux/tabhash/load.h>

/*
 * Does a stored key differ from @key, which may just have been written? Both may have any
 * alignment. The kernel's memcmp() is a call, and its loads are too wide: see load.h.
 */
static __always_inline bool __tabhash_differ(const void *stored, const void *key, size_t len)
{
	const u8 *x = stored, *y = key;
	size_t at;

	if (len < 4)
		return len &&
		       ((x[0] ^ y[0]) | (x[len / 2] ^ y[len / 2]) | (x[len - 1] ^ y[len - 1]));

	/* In both loops the last word may overlap the one before it. */
	if (len > TABHASH_WRITTEN_MAX) {
		u64 difference = get_unaligned_le64(x + len - 8) ^ get_unaligned_le64(y + len - 8);

#pragma GCC unroll 8
		for (at = 0; at < len - 8; at += 8)
			difference |= get_unaligned_le64(x + at) ^ get_unaligned_le64(y + at);
		return difference;
	}
#pragma GCC unroll 15
	for (at = 0; at < len - 4; at += 4) {
		u32 word = __tabhash_read32(y + at, at == len - 8 ? __tabhash_fields_of(len) :
								    TABHASH_WORDS);

		if (unlikely(get_unaligned_le32(x + at) != __tabhash_apart(word)))
			return true;
	}
	return get_unaligned_le32(x + len - 4) != __tabhash_apart(get_unaligned_le32(y + len - 4));
}

#endif /* _LINUX_TABHASH_COMPARE_H */
