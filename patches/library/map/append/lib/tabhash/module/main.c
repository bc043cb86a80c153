// SPDX-License-Identifier: GPL-2.0
/* Loading and unloading. */

#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/seq_file.h>

#include "map/map.h"
#include "map/rebuild.h"
#include "map/stats.h"
#include "registry.h"

static struct dentry *dir;

DEFINE_SHOW_ATTRIBUTE(tabhash_registry);
DEFINE_SHOW_ATTRIBUTE(tabhash_maps);

static int __init tabhash_init(void)
{
	int err = tabhash_rebuild_init();

	if (err)
		return err;
	dir = debugfs_create_dir("tabhash", NULL);
	debugfs_create_file("hashers", 0400, dir, NULL, &tabhash_registry_fops);
	debugfs_create_file("maps", 0400, dir, NULL, &tabhash_maps_fops);
	return 0;
}

static void __exit tabhash_exit(void)
{
	debugfs_remove(dir);
	tabhash_maps_exit();
	tabhash_rebuild_exit();
	tabhash_registry_exit();
}

/* When built in, come before the drivers and protocols that use us. */
subsys_initcall(tabhash_init);
module_exit(tabhash_exit);
