// SPDX-License-Identifier: GPL-2.0
/* Loading and unloading. */

#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/seq_file.h>

#include "map/map.h"
#include "map/rebuild.h"
#include "map/stats.h"
#include "registry.h"
#ifndef TABHASH_MINIMAL
#include "bench/files.h"
#include "default.h"
#include "vector.h"
#endif

static struct dentry *debugfs_dir;

DEFINE_SHOW_ATTRIBUTE(tabhash_registry);
DEFINE_SHOW_ATTRIBUTE(tabhash_maps);

static int __init tabhash_init(void)
{
	int err = tabhash_rebuild_init();

	if (err)
		return err;
#ifndef TABHASH_MINIMAL
	tabhash_vector_init();
	err = tabhash_default_init();
	if (err) {
		tabhash_rebuild_exit();
		return err;
	}
#endif
	/* Hashing works without debugfs, so errors from it are ignored. */
	debugfs_dir = debugfs_create_dir(KBUILD_MODNAME, NULL);
	debugfs_create_file("hashers", 0400, debugfs_dir, NULL, &tabhash_registry_fops);
	debugfs_create_file("maps", 0400, debugfs_dir, NULL, &tabhash_maps_fops);
#ifndef TABHASH_MINIMAL
	tabhash_bench_init(debugfs_dir);
#endif
	return 0;
}

/* An open debugfs file pins the module, so none can be open here. */
static void tabhash_exit(void)
{
	debugfs_remove(debugfs_dir);
#ifndef TABHASH_MINIMAL
	tabhash_bench_exit();
	tabhash_default_exit();
#endif
	tabhash_maps_exit();
	tabhash_rebuild_exit();
	tabhash_registry_exit();
}

#ifndef TABHASH_EMBEDDED
/* When built in, come before the drivers and protocols that use us. */
subsys_initcall(tabhash_init);
module_exit(tabhash_exit);
#ifndef TABHASH_MINIMAL
MODULE_VERSION(__stringify(TABHASH_VERSION_MAJOR) "." __stringify(TABHASH_VERSION_MINOR));
#endif
#endif
