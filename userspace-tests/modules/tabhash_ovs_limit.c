// SPDX-License-Identifier: GPL-2.0
/*
 * Lower the limit of the flow map of the datapath "dp", so that it refuses flows as it would
 * without memory. This needs a patched kernel's source. Never load it outside a test guest.
 */

#include <lib/tabhash/module/map/private.h>
#include <linux/module.h>
#include <net/openvswitch/datapath.h>
#include <net/openvswitch/vport.h>

static int __init limit_init(void)
{
	struct net_device *dev = dev_get_by_name(&init_net, "dp");
	const struct vport *port;

	if (!dev)
		return -ENODEV;
	port = *(struct vport **)netdev_priv(dev);
	to_map(port->dp->table.map)->count.max = 2000;
	dev_put(dev);
	return 0;
}

static void __exit limit_exit(void)
{
}

module_init(limit_init);
module_exit(limit_exit);
MODULE_DESCRIPTION("Makes the flow map of a datapath refuse flows, for the tests of the patches");
MODULE_LICENSE("GPL");
