/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/* Whether 512-bit registers would slow this CPU down. Not API. */
#ifndef _LINUX_TABHASH_YMM_H
#define _LINUX_TABHASH_YMM_H

#include <linux/tabhash/internal/x86.h>
#include <linux/types.h>

/* @signature is EAX of CPUID leaf 1, on an Intel CPU. */
static inline bool tabhash_model_prefers_ymm(u32 signature)
{
	if ((signature >> 8 & 0xf) != 6)
		return false;
	switch ((signature >> 12 & 0xf0) | (signature >> 4 & 0xf)) {
	case 0x55:	/* Skylake server */
	case 0x6a:	/* Ice Lake, in its five models */
	case 0x6c:
	case 0x7d:
	case 0x7e:
	case 0x9d:
	case 0x8c:	/* Tiger Lake */
	case 0x8d:
		return true;
	}
	return false;
}

/*
 * Linux 6.14 and later have a feature flag for this. Older kernels and User-Mode Linux do not
 * set it, so there we ask the CPU for its model.
 */
static inline bool tabhash_prefer_ymm(void)
{
	u32 eax = 0, ebx, ecx = 0, edx;

#ifdef X86_FEATURE_PREFER_YMM
	if (boot_cpu_has(X86_FEATURE_PREFER_YMM))
		return true;
	if (!IS_ENABLED(CONFIG_UML))
		return false;
#endif
	asm("cpuid" : "+a" (eax), "=b" (ebx), "+c" (ecx), "=d" (edx));
	if (ebx != 0x756e6547)	/* "Genu", of "GenuineIntel" */
		return false;
	eax = 1;
	asm("cpuid" : "+a" (eax), "=b" (ebx), "+c" (ecx), "=d" (edx));
	return tabhash_model_prefers_ymm(eax);
}

#endif /* _LINUX_TABHASH_YMM_H */
