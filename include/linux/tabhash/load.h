/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/*
 * Reading a key from memory. Not API.
 *
 * A caller usually stores a key field by field, and hashes it at once. The stores have then not
 * reached the cache. The CPU can serve a load from one such store, but a load that spans two of
 * them has to wait, for longer than the whole hash takes. So we load no more than one field at a
 * time, and put wider words together in registers.
 *
 * Where we do not know the fields, we assume that they have 4 bytes or more.
 */
#ifndef _LINUX_TABHASH_LOAD_H
#define _LINUX_TABHASH_LOAD_H

#include <linux/tabhash/compat.h>
#include <linux/types.h>

/*
 * Hide where @value came from, or the compiler would merge its load with its neighbour's.
 * READ_ONCE() would do that too, but would also force a key out of registers into memory.
 */
static __always_inline u32 __tabhash_apart(u32 value)
{
	if (!__builtin_constant_p(value))
		OPTIMIZER_HIDE_VAR(value);
	return value;
}

static __always_inline u32 __tabhash_join16(u32 low, u32 high)
{
#if defined(__x86_64__) && !defined(__bpf__) && !defined(__clang__)
	/* Loading into the low half of a register saves an instruction. */
	if (!__builtin_constant_p(low) && !__builtin_constant_p(high)) {
		u64 both = high << 16;

		asm("movw %1, %w0" : "+r" (both) : "rm" ((u16)low));
		/* This tells the compiler that it need not clear the upper half again. */
		if (both >> 32)
			__builtin_unreachable();
		return both;
	}
#endif
	/* clang would load 4 bytes for @low, where a later shift drops the upper two. */
	return __tabhash_apart(low) | __tabhash_apart(high) << 16;
}

static __always_inline u64 __tabhash_join32(u32 low, u32 high)
{
	return low | (u64)__tabhash_apart(high) << 32;
}

/* A longer key is taken for a buffer. */
#define TABHASH_WRITTEN_MAX 64

/* How wide the loads from a key may be. */
enum tabhash_fields {
	TABHASH_WORDS,		/* 4 bytes */
	TABHASH_PORTS,		/* the same, but the last 8 bytes begin with two ports */
	TABHASH_BUFFER,		/* 8 bytes */
};

/* A table's key with the size of a struct tabhash_key4 or tabhash_key6 is likely to be one. */
static __always_inline enum tabhash_fields __tabhash_fields_of(size_t len)
{
	if (__builtin_constant_p(len) && (len == 16 || len == 40))
		return TABHASH_PORTS;
	return TABHASH_WORDS;
}

/* The fields before the last 8 bytes. */
static __always_inline enum tabhash_fields __tabhash_leading(enum tabhash_fields fields)
{
	return fields == TABHASH_PORTS ? TABHASH_WORDS : fields;
}

/* These two read a little-endian number at any alignment. */
static __always_inline u32 __tabhash_read32(const u8 *p, enum tabhash_fields fields)
{
	if (fields == TABHASH_PORTS)
		return __tabhash_join16(get_unaligned_le16(p), get_unaligned_le16(p + 2));
	return get_unaligned_le32(p);
}

static __always_inline u64 __tabhash_read64(const u8 *p, enum tabhash_fields fields)
{
	if (fields == TABHASH_BUFFER)
		return get_unaligned_le64(p);
	return __tabhash_join32(__tabhash_read32(p, fields), get_unaligned_le32(p + 4));
}

#endif /* _LINUX_TABHASH_LOAD_H */
