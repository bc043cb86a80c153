/* SPDX-License-Identifier: GPL-2.0 */
/* Differences between kernel versions that the module and its tests meet, but no user. */
#ifndef _LINUX_TABHASH_INTERNAL_COMPAT_H
#define _LINUX_TABHASH_INTERNAL_COMPAT_H

#include <linux/irq_work.h>
#include <linux/rhashtable.h>
#include <linux/sched/mm.h>
#include <linux/version.h>
#include <net/flow_dissector.h>

/* 5.15 brings the first flag. The older one also stops with the outer header's flow. */
#ifdef FLOW_DISSECTOR_F_STOP_BEFORE_ENCAP
#define TABHASH_STOP_AT_TUNNELS FLOW_DISSECTOR_F_STOP_BEFORE_ENCAP
#else
#define TABHASH_STOP_AT_TUNNELS FLOW_DISSECTOR_F_STOP_AT_ENCAP
#endif

/* Before 5.14 a module cannot call set_active_memcg(), and so can charge only in a task. */
#if defined(CONFIG_MEMCG) && LINUX_VERSION_CODE < KERNEL_VERSION(5, 14, 0)
static inline struct mem_cgroup *tabhash_set_active_memcg(struct mem_cgroup *memcg)
{
	if (!in_interrupt())
		swap(current->active_memcg, memcg);
	return memcg;
}

#define set_active_memcg tabhash_set_active_memcg
#endif

/*
 * Wait until an rhashtable has finished resizing. In the newest kernels an insert starts
 * the worker through an irq_work. Kbuild looks for that member, as stable kernels may
 * gain it.
 */
static inline void tabhash_rhashtable_settle(struct rhashtable *ht)
{
	do {
#ifdef TABHASH_RHASHTABLE_HAS_IRQ_WORK
		irq_work_sync(&ht->run_irq_work);
#endif
	} while (flush_work(&ht->run_work));
}

#endif /* _LINUX_TABHASH_INTERNAL_COMPAT_H */
