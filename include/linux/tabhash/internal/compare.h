/* SPDX-License-Identifier: GPL-2.0 */
/* Comparing keys inline. Not API. */
#ifndef _LINUX_TABHASH_COMPARE_H
#define _LINUX_TABHASH_COMPARE_H

#include <linux/tabhash/load.h>

/*
 * Does a stored key differ from @key, which may just have been written? Both may have any
 * alignment. The kernel's memcmp() is a call, and its loads are too wide for @key: see load.h.
 * The stored key is read 8 bytes at a time, so that few loads wait when it is not in the cache.
 */
static __always_inline bool __tabhash_differ(const void *stored, const void *key, size_t len)
{
	const u8 *x = stored, *y = key;
	size_t at;

	if (len < 4)
		return len &&
		       ((x[0] ^ y[0]) | (x[len / 2] ^ y[len / 2]) | (x[len - 1] ^ y[len - 1]));

	/* From here on, the last word may overlap the one before it. */
	if (len < 8)
		return (get_unaligned_le32(x) ^ get_unaligned_le32(y)) |
		       (get_unaligned_le32(x + len - 4) ^ get_unaligned_le32(y + len - 4));
	if (len > TABHASH_WRITTEN_MAX) {
		u64 difference = get_unaligned_le64(x + len - 8) ^ get_unaligned_le64(y + len - 8);

#pragma GCC unroll 8
		for (at = 0; at < len - 8; at += 8)
			difference |= get_unaligned_le64(x + at) ^ get_unaligned_le64(y + at);
		return difference;
	}
#pragma GCC unroll 7
	for (at = 0; at < len - 8; at += 8)
		if (unlikely(get_unaligned_le64(x + at) != __tabhash_read64(y + at, TABHASH_WORDS)))
			return true;
	return get_unaligned_le64(x + len - 8) !=
	       __tabhash_read64(y + len - 8, __tabhash_fields_of(len));
}

#endif /* _LINUX_TABHASH_COMPARE_H */
