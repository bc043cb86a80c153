/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/*
 * This folder gives user space the few kernel names that the scheme headers use,
 * so that tools and experiments compile those very headers.
 */
#ifndef TABHASH_TOOLS_TYPES_H
#define TABHASH_TOOLS_TYPES_H

/* libtabhash must build where the kernel's headers are not installed, as with musl-gcc. */
#if __has_include_next(<linux/types.h>)
#include_next <linux/types.h>
#else
typedef unsigned char __u8;
typedef unsigned short __u16, __be16, __le16;
typedef unsigned int __u32, __be32, __le32;
typedef unsigned long long __u64, __le64;
#endif

#include <endian.h>
#include <linux/compiler.h>
#include <stdbool.h>
#include <stddef.h>

#define u8	__u8
#define u16	__u16
#define u32	__u32
#define u64	__u64

#define cpu_to_le16(x)		htole16(x)
#define cpu_to_le32(x)		htole32(x)
#define le16_to_cpu(x)		le16toh(x)
#define le32_to_cpu(x)		le32toh(x)
#define le64_to_cpu(x)		le64toh(x)

#endif /* TABHASH_TOOLS_TYPES_H */
