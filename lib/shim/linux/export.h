/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
#define EXPORT_SYMBOL_GPL(symbol) _Static_assert(1, #symbol)
