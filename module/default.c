// SPDX-License-Identifier: GPL-2.0
/* The hasher named "default", which tabhash_rht_hashfn() uses. */

#include <linux/cache.h>
#include <linux/err.h>
#include <linux/export.h>
#include <linux/init.h>
#include <linux/tabhash.h>

#include "default.h"

const struct tabhash *__tabhash_default __ro_after_init;
EXPORT_SYMBOL_GPL(__tabhash_default);

int __init tabhash_default_init(void)
{
	struct tabhash *h = tabhash_create("default");

	if (IS_ERR(h))
		return PTR_ERR(h);
	__tabhash_default = h;
	return 0;
}

void tabhash_default_exit(void)
{
	tabhash_put((struct tabhash *)__tabhash_default);
}
