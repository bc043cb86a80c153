// SPDX-License-Identifier: GPL-2.0
/* The least that a user of tabhash does: make a hasher, hash, destroy it. */

#include <linux/in.h>
#include <linux/module.h>
#include <linux/tabhash.h>

#define BUCKETS 1024

static struct tabhash *hasher;

static int __init minimal_init(void)
{
	u32 hash;

	hasher = tabhash_create("minimal");
	if (IS_ERR(hasher))
		return PTR_ERR(hasher);

	hash = tabhash_flow4(htonl(0xc0000201), htonl(0xc6336402), htons(49152), htons(443),
			     IPPROTO_TCP, hasher);
	/* Fine for a hasher that guards nothing. A real one's hashes stay out of the log. */
	pr_info("tabhash_minimal: the flow goes to bucket %u\n", hash & (BUCKETS - 1));
	return 0;
}

static void __exit minimal_exit(void)
{
	tabhash_destroy(hasher);
}

module_init(minimal_init);
module_exit(minimal_exit);
MODULE_DESCRIPTION("The smallest user of tabhash");
MODULE_LICENSE("GPL");
