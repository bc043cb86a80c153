/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASH_ALLOC_H
#define TABHASH_ALLOC_H

#include <linux/mm.h>
#include <linux/percpu.h>
#include <linux/slab.h>

/*
 * Every allocation of the module asks here first, so that tests can make each one fail
 * in turn, through /proc/self/fail-nth. The kernel alone cannot do that: the per-CPU
 * allocator has no fault injection, and kvmalloc() falls back to vmalloc() after one
 * failure.
 */
#ifdef CONFIG_FAULT_INJECTION
bool tabhash_alloc_fails(size_t size);
#else
static inline bool tabhash_alloc_fails(size_t size)
{
	return false;
}
#endif

/* @account is 0 or __GFP_ACCOUNT. Free the result with kvfree(). */
static inline void *tabhash_zalloc_node(size_t size, gfp_t account, int node)
{
	if (tabhash_alloc_fails(size))
		return NULL;
	return kvzalloc_node(size, GFP_KERNEL | __GFP_NOWARN | account, node);
}

static inline void *tabhash_zalloc(size_t size)
{
	return tabhash_zalloc_node(size, 0, NUMA_NO_NODE);
}

static inline void __percpu *tabhash_alloc_percpu(size_t size, size_t align, gfp_t account)
{
	if (tabhash_alloc_fails(size))
		return NULL;
	return __alloc_percpu_gfp(size, align, GFP_KERNEL | __GFP_NOWARN | account);
}

#endif /* TABHASH_ALLOC_H */
