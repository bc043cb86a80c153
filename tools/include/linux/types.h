/* SPDX-License-Identifier: GPL-2.0 */
/*
 * This folder gives user space the few kernel names that the scheme headers use,
 * so that tools and experiments compile those very headers.
 */
#ifndef TABHASH_TOOLS_TYPES_H
#define TABHASH_TOOLS_TYPES_H

#include_next <linux/types.h>

#include <endian.h>
#include <stdbool.h>
#include <stddef.h>
#include <sys/cdefs.h>

#define u8	__u8
#define u16	__u16
#define u32	__u32
#define u64	__u64

#define __force
#define __percpu
#define __aligned(bytes)	__attribute__((__aligned__(bytes)))
#define __maybe_unused		__attribute__((__unused__))
#define __noreturn		__attribute__((__noreturn__))
#define __used			__attribute__((__used__))
#define noinline		__attribute__((__noinline__))
#define fallthrough		__attribute__((__fallthrough__))
#define unlikely(x)		__builtin_expect(!!(x), 0)
#define OPTIMIZER_HIDE_VAR(var)	__asm__("" : "+r" (var))
#define ARRAY_SIZE(a)		(sizeof(a) / sizeof(*(a)))

#define le16_to_cpu(x)		le16toh(x)
#define le32_to_cpu(x)		le32toh(x)

#endif /* TABHASH_TOOLS_TYPES_H */
