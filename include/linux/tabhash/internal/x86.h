/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/* The kernel's calls for CPU features and vector registers. Not API. */
#ifndef _LINUX_TABHASH_X86_H
#define _LINUX_TABHASH_X86_H

#ifdef __KERNEL__
#include <linux/version.h>
#if defined(CONFIG_UML) && LINUX_VERSION_CODE < KERNEL_VERSION(5, 14, 0)
#define TABHASH_NO_CPU_FEATURES
#endif
#endif

/* Before 5.14, User-Mode Linux knows nothing of the CPU's features. Batches are then scalar. */
#ifdef TABHASH_NO_CPU_FEATURES
#define boot_cpu_has(feature)	false
#define irq_fpu_usable()	false
#define kernel_fpu_begin()	do { } while (0)
#define kernel_fpu_end()	do { } while (0)
#elif defined(__KERNEL__)
#include <asm/cpufeature.h>
#include <asm/fpu/api.h>
#endif

#endif /* _LINUX_TABHASH_X86_H */
