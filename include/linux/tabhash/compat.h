/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/* Differences between kernel versions that the public headers meet. */
#ifndef _LINUX_TABHASH_COMPAT_H
#define _LINUX_TABHASH_COMPAT_H

#include <linux/compiler.h>
/* Every header with inline code comes here, except in libtabhash, which has no use for this. */
#include <linux/tabhash/internal/layout.h>

#ifndef TABHASH_MINIMAL
/* 6.12 moved unaligned.h. sparse has no __has_include(), so it goes by the version. */
#ifdef __CHECKER__
#include <linux/version.h>
#define TABHASH_UNALIGNED_MOVED (LINUX_VERSION_CODE >= KERNEL_VERSION(6, 12, 0))
#elif __has_include(<linux/unaligned.h>)
#define TABHASH_UNALIGNED_MOVED 1
#else
#define TABHASH_UNALIGNED_MOVED 0
#endif
#endif

#if TABHASH_UNALIGNED_MOVED
#include <linux/unaligned.h>
#else
#include <asm/unaligned.h>
#endif

/*
 * For an array on a fast path that is filled before it is read. Many kernels zero every local
 * variable, which takes longer than the hashing. 6.10 brings __uninitialized for this.
 */
#if defined(__has_attribute) && !defined(__CHECKER__)
#if __has_attribute(__uninitialized__)
#define __tabhash_uninitialized __attribute__((__uninitialized__))
#endif
#endif
#ifndef __tabhash_uninitialized
#define __tabhash_uninitialized
#endif

/*
 * The pointer that callers hold to a hasher is really the per-CPU pointer to its tables,
 * which saves every hash a load. The cast goes through an integer because, since 6.15,
 * __percpu is a real address space on x86.
 */
#define __tabhash_percpu(type, handle) ((type __percpu *)(unsigned long)(handle))

#endif /* _LINUX_TABHASH_COMPAT_H */
