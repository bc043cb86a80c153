/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
#ifndef TABHASH_TOOLS_UNALIGNED_H
#define TABHASH_TOOLS_UNALIGNED_H

#include <linux/types.h>
#include <string.h>

static inline u32 __get_unaligned_cpu32(const void *p)
{
	u32 value;

	memcpy(&value, p, sizeof(value));
	return value;
}

static inline u16 get_unaligned_le16(const void *p)
{
	u16 value;

	memcpy(&value, p, sizeof(value));
	return le16toh(value);
}

static inline u32 get_unaligned_le32(const void *p)
{
	return le32toh(__get_unaligned_cpu32(p));
}

static inline u64 get_unaligned_le64(const void *p)
{
	u64 value;

	memcpy(&value, p, sizeof(value));
	return le64toh(value);
}

static inline u32 get_unaligned_be32(const void *p)
{
	return be32toh(__get_unaligned_cpu32(p));
}

static inline u16 get_unaligned_be16(const void *p)
{
	const u8 *byte = p;

	return byte[0] << 8 | byte[1];
}

#endif /* TABHASH_TOOLS_UNALIGNED_H */
