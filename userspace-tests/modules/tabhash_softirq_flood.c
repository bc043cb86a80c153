// SPDX-License-Identifier: GPL-2.0
/*
 * While this is loaded, a softirq is always pending on one CPU, as in a packet flood. It counts the
 * runs that held up another task. Never load it outside a test guest.
 */

#include <linux/interrupt.h>
#include <linux/module.h>
#include <linux/sched.h>

static bool stopping;

static unsigned long intrusions;
module_param(intrusions, ulong, 0444);
MODULE_PARM_DESC(intrusions, "Counts the runs of the softirq outside ksoftirqd");

static void run_again(struct tasklet_struct *tasklet)
{
	intrusions += !str_has_prefix(current->comm, "ksoftirqd");
	if (!READ_ONCE(stopping))
		tasklet_schedule(tasklet);
}

static DECLARE_TASKLET(flood, run_again);

static int __init flood_init(void)
{
	tasklet_schedule(&flood);
	return 0;
}

static void __exit flood_exit(void)
{
	WRITE_ONCE(stopping, true);
	tasklet_kill(&flood);
}

module_init(flood_init);
module_exit(flood_exit);
MODULE_DESCRIPTION("Keeps a softirq pending, for the tests of the patches");
MODULE_LICENSE("GPL");
