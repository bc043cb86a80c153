// SPDX-License-Identifier: GPL-2.0
/* A livepatch that shows where it is applied: to openvswitch, and to the kernel itself. */

#include <linux/livepatch.h>
#include <linux/module.h>
#include <linux/seq_file.h>

static int count_flows(const void *table)
{
	return 4242;
}

static int show_version(struct seq_file *m, void *unused)
{
	seq_puts(m, "livepatched\n");
	return 0;
}

static struct klp_func ovs_funcs[] = {
	{ .old_name = "ovs_flow_tbl_count", .new_func = count_flows }, {}
};

static struct klp_func kernel_funcs[] = {
	{ .old_name = "version_proc_show", .new_func = show_version }, {}
};

static struct klp_object objects[] = {
	{ .name = "openvswitch", .funcs = ovs_funcs }, { .funcs = kernel_funcs }, {}
};

static struct klp_patch patch = { .mod = THIS_MODULE, .objs = objects };

static int __init livepatch_init(void)
{
	return klp_enable_patch(&patch);
}

static void __exit livepatch_exit(void)
{
}

module_init(livepatch_init);
module_exit(livepatch_exit);
MODULE_DESCRIPTION("A livepatch for the tests of the replacement modules");
MODULE_LICENSE("GPL");
MODULE_INFO(livepatch, "Y");
