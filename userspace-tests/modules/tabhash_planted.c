// SPDX-License-Identifier: GPL-2.0
/* One fault on purpose, to show that a guest's detector finds it. Never load this elsewhere. */

#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/rcupdate.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/tabhash.h>
#include <linux/workqueue.h>
#ifdef CONFIG_X86_64
#include <linux/tabhash/internal/x86.h>
#endif

static char *fault = "";
module_param(fault, charp, 0);

static DEFINE_MUTEX(first);
static DEFINE_MUTEX(second);
static int __rcu *guarded;
static int sink;

static noinline void lock_both(struct mutex *outer, struct mutex *inner)
{
	mutex_lock(outer);
	mutex_lock(inner);
	mutex_unlock(inner);
	mutex_unlock(outer);
}

static void count_unguarded(struct work_struct *work)
{
	unsigned long end = jiffies + 5 * HZ;

	while (time_before(jiffies, end)) {
		sink++;
		/* Or the compiler counts in a register, and there is nothing to race on. */
		barrier();
		cond_resched();
	}
}

static void race(void)
{
	static DECLARE_WORK(one, count_unguarded);
	static DECLARE_WORK(other, count_unguarded);

	schedule_work_on(0, &one);
	schedule_work_on(num_online_cpus() - 1, &other);
	flush_work(&one);
	flush_work(&other);
}

static int __init planted_init(void)
{
	int *pointer = kzalloc(sizeof(*pointer), GFP_KERNEL), *copy = pointer, bits = 40;

	OPTIMIZER_HIDE_VAR(copy);
	OPTIMIZER_HIDE_VAR(bits);
	kfree(pointer);

	if (!strcmp(fault, "warn")) {
		WARN_ON(1);
	} else if (!strcmp(fault, "oops")) {
		WRITE_ONCE(sink, *(int *)(unsigned long)bits);
	} else if (!strcmp(fault, "kasan")) {
		WRITE_ONCE(sink, *copy);
	} else if (!strcmp(fault, "ubsan")) {
		WRITE_ONCE(sink, 1 << bits);
	} else if (!strcmp(fault, "lockdep")) {
		lock_both(&first, &second);
		lock_both(&second, &first);
	} else if (!strcmp(fault, "rcu")) {
		WRITE_ONCE(sink, !rcu_dereference(guarded));
	} else if (!strcmp(fault, "sleep")) {
		preempt_disable();
		tabhash_put(NULL);
		preempt_enable();
#ifdef X86_FEATURE_PREFER_YMM
	} else if (!strcmp(fault, "prefer-ymm")) {
		set_bit(X86_FEATURE_PREFER_YMM, (unsigned long *)boot_cpu_data.x86_capability);
#endif
	} else if (!strcmp(fault, "race")) {
		race();
	} else if (!strcmp(fault, "leak")) {
		/* Several, as a stale pointer on some stack may hide one. */
		for (int i = 0; i < 8; i++)
			tabhash_create(NULL);
	} else {
		return -EINVAL;
	}
	return 0;
}

static void __exit leave(void)
{
}

module_init(planted_init);
module_exit(leave);
MODULE_DESCRIPTION("Planted faults, for testing the test guests");
MODULE_LICENSE("GPL");
