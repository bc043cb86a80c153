/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
#ifndef TABHASH_SHIM_STRING_H
#define TABHASH_SHIM_STRING_H

#include <string.h>

#define memzero_explicit explicit_bzero

#endif /* TABHASH_SHIM_STRING_H */
