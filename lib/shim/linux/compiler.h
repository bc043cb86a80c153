/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
#ifndef TABHASH_TOOLS_COMPILER_H
#define TABHASH_TOOLS_COMPILER_H

/* glibc defines __always_inline, and musl does not. */
#include <features.h>

#ifndef __always_inline
#define __always_inline		inline __attribute__((__always_inline__))
#endif
#define __force
#define __percpu
#define __aligned(bytes)	__attribute__((__aligned__(bytes)))
#define __maybe_unused		__attribute__((__unused__))
#define __noreturn		__attribute__((__noreturn__))
#define __used			__attribute__((__used__))
#define noinline		__attribute__((__noinline__))
#define fallthrough		__attribute__((__fallthrough__))
#define likely(x)		__builtin_expect(!!(x), 1)
#define unlikely(x)		__builtin_expect(!!(x), 0)
#define OPTIMIZER_HIDE_VAR(var)	__asm__("" : "+r" (var))

#ifndef ARRAY_SIZE
#define ARRAY_SIZE(a)		(sizeof(a) / sizeof(*(a)))
#endif

#endif /* TABHASH_TOOLS_COMPILER_H */
