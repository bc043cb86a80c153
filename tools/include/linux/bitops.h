/* SPDX-License-Identifier: GPL-2.0 */
/* For the kernel's jhash.h. */
#include <linux/types.h>

#define rol32(word, shift) ((u32)(word) << (shift) | (u32)(word) >> (32 - (shift)))
