// SPDX-License-Identifier: GPL-2.0
/*
 * Loading and unloading a replacement for openvswitch.ko or cls_flower.ko.
 *
 * Each has a private copy of tabhash inside it, so it needs no tabhash.ko, and no version of that
 * can get in its way. A module has only one init function. So the build renames the one of the
 * kernel's source to table_init(), and ours calls it.
 */

#undef init_module
#undef cleanup_module

#include <linux/kernfs.h>
#include <linux/kobject.h>
#include <linux/module.h>
#include <linux/xarray.h>

#define TABHASH_EMBEDDED
#include "module/main.c"

int table_init(void);
void table_exit(void);

/* Whether /sys/kernel/livepatch/@patch has a folder with our name. */
static bool has_a_fix_for_us(const char *patch)
{
	const char * const path[] = { "livepatch", patch, KBUILD_MODNAME };
	struct kernfs_node *node = sysfs_get(kernel_kobj->sd), *parent;

	for (int i = 0; i < ARRAY_SIZE(path) && node; i++) {
		parent = node;
		node = sysfs_get_dirent(parent, path[i]);
		sysfs_put(parent);
	}
	sysfs_put(node);
	return node;
}

/*
 * When we are unloaded, the kernel undoes each livepatch that names us, and calls its callbacks,
 * even if it was never applied. So we hold a reference to ourselves for as long as one is loaded.
 */
static int report_livepatch(struct notifier_block *block, unsigned long state, void *data)
{
	static DEFINE_XARRAY(missed);
	struct module *mod = data;

	if (state == MODULE_STATE_GOING && xa_erase(&missed, (unsigned long)mod))
		module_put(THIS_MODULE);
	if (state != MODULE_STATE_LIVE || !is_livepatch_module(mod) || !has_a_fix_for_us(mod->name))
		return NOTIFY_DONE;

	pr_crit("tabhash-net: livepatch %s has a fix for %s, which our replacement does not get. Reboot\n",
		mod->name, KBUILD_MODNAME);
	if (try_module_get(THIS_MODULE))
		xa_store(&missed, (unsigned long)mod, mod, GFP_KERNEL);
	return NOTIFY_DONE;
}

static struct notifier_block livepatches = { .notifier_call = report_livepatch };

static int __init replacement_init(void)
{
	int err;

#ifdef CONFIG_LIVEPATCH
	/*
	 * A livepatch finds its targets by name, and would put functions that were compiled for the
	 * stock module's structs into ours. With this flag clear, it takes the module for one that
	 * is not loaded. Its fixes for the rest of the kernel apply as usual.
	 */
	THIS_MODULE->klp_alive = false;
#endif
	err = register_module_notifier(&livepatches);
	if (err)
		return err;
	err = tabhash_init();
	if (err)
		goto err_unregister;
	err = table_init();
	if (err)
		goto err_tabhash;
	return 0;

err_tabhash:
	tabhash_exit();
err_unregister:
	unregister_module_notifier(&livepatches);
	return err;
}

static void __exit replacement_exit(void)
{
	table_exit();
	tabhash_exit();
	unregister_module_notifier(&livepatches);
}

module_init(replacement_init);
module_exit(replacement_exit);

/* By this, tabhash-net tells a replacement from a stock module. */
MODULE_VERSION("tabhash");
