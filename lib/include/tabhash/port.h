/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/* What the hashes need from the kernel, for programs and for BPF. Not API. */
#ifndef _TABHASH_PORT_H
#define _TABHASH_PORT_H

#pragma GCC system_header

#define __tabhash_inline	__inline__ __attribute__((__always_inline__))
#define __tabhash_unlikely(x)	__builtin_expect(!!(x), 0)
#define __tabhash_hide(var)	__asm__("" : "+r" (var))

#ifdef __bpf__
void __tabhash_bare_tables(void)
	__attribute__((__error__("in BPF, pass tabhash_bpf(&hasher) and not &hasher")));

/* If the compiler can read the tables, it reads the zeroes that they are defined with. */
static __tabhash_inline const void *__tabhash_checked(const void *tables)
{
	if (__builtin_constant_p(*(const uint64_t *)tables))
		__tabhash_bare_tables();
	return tables;
}
#else
#define __TABHASH_INT128
#define __tabhash_checked(tables) (tables)
#endif

#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
#define __tabhash_le16(x)	((uint16_t)(x))
#define __tabhash_le32(x)	((uint32_t)(x))
#define __tabhash_le64(x)	((uint64_t)(x))
#else
#define __tabhash_le16(x)	__builtin_bswap16(x)
#define __tabhash_le32(x)	__builtin_bswap32(x)
#define __tabhash_le64(x)	__builtin_bswap64(x)
#endif

static __tabhash_inline uint32_t __tabhash_rol32(uint32_t word, unsigned int bits)
{
	return word << bits % 32 | word >> -bits % 32;
}

static __tabhash_inline uint16_t __tabhash_load16(const void *p)
{
	uint16_t value;

	__builtin_memcpy(&value, p, sizeof(value));
	return __tabhash_le16(value);
}

static __tabhash_inline uint32_t __tabhash_load32(const void *p)
{
	uint32_t value;

	__builtin_memcpy(&value, p, sizeof(value));
	return __tabhash_le32(value);
}

static __tabhash_inline uint64_t __tabhash_load64(const void *p)
{
	uint64_t value;

	__builtin_memcpy(&value, p, sizeof(value));
	return __tabhash_le64(value);
}

#endif /* _TABHASH_PORT_H */
