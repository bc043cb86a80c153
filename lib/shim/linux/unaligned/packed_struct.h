/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/* For the kernel's jhash.h. */
#include <linux/unaligned.h>
