// SPDX-License-Identifier: GPL-2.0
/*
 * Reach into the flow table of a patched Open vSwitch, once, on loading. This needs the patched
 * source. Never load it outside a test guest.
 */

#include <linux/module.h>
#include <module/map/private.h>
#include <net/openvswitch/datapath.h>
#include <net/openvswitch/vport.h>

/* A replacement openvswitch.ko has its own tabhash, and exports none of that. */
const char TABHASH_LAYOUT = 1;

static char *datapath = "dp";
module_param(datapath, charp, 0);

static unsigned int limit;
module_param(limit, uint, 0);
MODULE_PARM_DESC(limit, "Make the map refuse flows beyond so many, as it would without memory");

static unsigned int age;
module_param(age, uint, 0);
MODULE_PARM_DESC(age, "Make it seem that the last rehash was so many seconds ago");

static void set_limit(struct map_count *count, u32 max)
{
	spin_lock_bh(&count->lock);
	WRITE_ONCE(count->max, max);
	/* A map that has been full would go on refusing without a look at its limit. */
	if (count->batch == COUNT_FULL)
		WRITE_ONCE(count->batch, 0);
	spin_unlock_bh(&count->lock);
}

static int __init ovs_table_init(void)
{
	struct net_device *dev = dev_get_by_name(&init_net, datapath);
	struct flow_table *table;

	if (!dev)
		return -ENODEV;
	table = &(*(struct vport **)netdev_priv(dev))->dp->table;
	if (limit)
		set_limit(&to_map(table->map)->count, limit);
	if (age)
		WRITE_ONCE(table->last_rehash, jiffies - age * HZ);
	dev_put(dev);
	return 0;
}

static void __exit ovs_table_exit(void)
{
}

module_init(ovs_table_init);
module_exit(ovs_table_exit);
MODULE_DESCRIPTION("Reaches into the flow table of a datapath, for the tests of the patches");
MODULE_LICENSE("GPL");
