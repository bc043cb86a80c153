/* SPDX-License-Identifier: GPL-2.0 */
/* Every difference between kernel versions, by feature test where there is one. */
#ifndef _LINUX_TABHASH_COMPAT_H
#define _LINUX_TABHASH_COMPAT_H

/* 6.12 moved this header. */
#if __has_include(<linux/unaligned.h>)
#include <linux/unaligned.h>
#else
#include <asm/unaligned.h>
#endif

/*
 * A handle is the per-CPU pointer itself, which saves every hash a load.
 * The cast goes through an integer: since 6.15, __percpu is a real address
 * space on x86.
 */
#define __tabhash_percpu(type, handle) ((type __percpu *)(unsigned long)(handle))

#endif /* _LINUX_TABHASH_COMPAT_H */
