/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASH_ALLOC_H
#define TABHASH_ALLOC_H

#include <linux/fault-inject.h>
#include <linux/percpu.h>
#include <linux/slab.h>

/*
 * Every allocation comes through here, so that /proc/self/fail-nth can fail each in
 * turn. By itself it cannot: the per-CPU allocator has no fault injection, and
 * kvmalloc() gets over a single failure.
 */
static inline bool tabhash_alloc_fails(size_t size)
{
#ifdef CONFIG_FAULT_INJECTION
	static struct fault_attr fault = { .times = ATOMIC_INIT(-1) };

	return should_fail(&fault, size);
#else
	return false;
#endif
}

/* For kvfree(). */
static inline void *tabhash_zalloc(size_t size)
{
	return tabhash_alloc_fails(size) ? NULL : kvzalloc(size, GFP_KERNEL | __GFP_NOWARN);
}

static inline void __percpu *tabhash_alloc_percpu(size_t size, size_t align)
{
	if (tabhash_alloc_fails(size))
		return NULL;
	return __alloc_percpu_gfp(size, align, GFP_KERNEL | __GFP_NOWARN);
}

#endif /* TABHASH_ALLOC_H */
