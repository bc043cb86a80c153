// SPDX-License-Identifier: GPL-2.0
/* Only the name of this symbol matters: see layout.h. */

#include <linux/export.h>
#include <linux/tabhash/internal/layout.h>

const char TABHASH_LAYOUT = 1;
EXPORT_SYMBOL_GPL(TABHASH_LAYOUT);
