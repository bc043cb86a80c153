/* SPDX-License-Identifier: GPL-2.0 */
#ifndef XDP_LB_CONFIG_H
#define XDP_LB_CONFIG_H

#include <linux/types.h>

#define MAX_BACKENDS	64
#define MAX_VIPS	8	/* of each family */

struct backend {
	__u32 id;		/* for tabhash_score(); it follows from the MAC address */
	__u8 mac[6];
	__u16 weight;
};

/* The loader fills this in before it loads the program. */
struct config {
	__u32 backends, vips4, vips6;
	__u8 mac[6];		/* of the device */
	__u8 weighted;		/* unless this is set, the weights are equal */
	struct backend backend[MAX_BACKENDS];
	__be32 vip4[MAX_VIPS];
	__be32 vip6[MAX_VIPS][4];
};

#endif /* XDP_LB_CONFIG_H */
