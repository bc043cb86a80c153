/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/*
 * The symbol that keeps a stale module from loading. Not API.
 *
 * Our inline functions compile the layout of our structs into the modules that use them. So each
 * such module refers to a symbol that only a tabhash with the same headers exports. The kernel
 * refuses any other with "Unknown symbol", with or without CONFIG_MODVERSIONS.
 *
 * The name ends in a digest of the code of all our headers, since the meaning of a struct's bytes
 * matters as much as their offsets. When that code changes, a test fails and gives the new name.
 */
#ifndef _LINUX_TABHASH_LAYOUT_H
#define _LINUX_TABHASH_LAYOUT_H

#include <linux/compiler.h>

#define TABHASH_LAYOUT __tabhash_layout_72f78e50

extern const char TABHASH_LAYOUT;

#ifdef MODULE
/* __used keeps this through link-time optimization, and its relocation through strip. */
static const char * const __tabhash_needs_layout __used = &TABHASH_LAYOUT;
#endif

#endif /* _LINUX_TABHASH_LAYOUT_H */
