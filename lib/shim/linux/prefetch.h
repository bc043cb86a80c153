/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
#define prefetch(address) __builtin_prefetch(address)
