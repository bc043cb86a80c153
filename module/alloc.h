/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASH_ALLOC_H
#define TABHASH_ALLOC_H

#include <linux/delay.h>
#include <linux/mm.h>
#include <linux/percpu.h>
#include <linux/slab.h>
#include <linux/swap.h>
#include <linux/vmalloc.h>

/*
 * This reclaims and swaps as hard as GFP_KERNEL does, but fails where that would call the OOM
 * killer, of the machine or of a cgroup. vmalloc() passes the flag on for its data pages. Older
 * kernels call it unsupported there, because they do not pass it on for the page tables.
 */
#define TABHASH_GFP (GFP_KERNEL | __GFP_RETRY_MAYFAIL | __GFP_NOWARN)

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

/*
 * Whether @bytes and a quarter more would fit in so many @pages. vmalloc() takes its pages one by
 * one, so it has used up all memory before it fails, and at that moment another task's allocation
 * would call the OOM killer. So we do not ask for what can never fit.
 */
static inline bool tabhash_could_fit(u64 bytes, unsigned long pages)
{
	return (bytes + bytes / 4) >> PAGE_SHIFT <= pages;
}

/*
 * Pass on what vmalloc() or kvmalloc() has returned. If they fail, newer kernels leave it to a
 * worker to free the pages that were taken. Let it run, or the next allocation would find none.
 */
static inline void *tabhash_after_vmalloc(void *memory)
{
	if (!memory)
		msleep(20);
	return memory;
}

/* @account is 0 or __GFP_ACCOUNT. Free the result with kvfree(). */
static inline void *tabhash_zalloc_node(size_t size, gfp_t account, int node)
{
	if (tabhash_alloc_fails(size) || !tabhash_could_fit(size, nr_free_buffer_pages()))
		return NULL;
	/* kvmalloc() refuses such sizes. */
	if (size > INT_MAX)
		return tabhash_after_vmalloc(__vmalloc(size, TABHASH_GFP | __GFP_ZERO | account));
	return tabhash_after_vmalloc(kvzalloc_node(size, TABHASH_GFP | account, node));
}

static inline void *tabhash_zalloc(size_t size)
{
	return tabhash_zalloc_node(size, 0, NUMA_NO_NODE);
}

/*
 * The per-CPU allocator drops __GFP_RETRY_MAYFAIL. It keeps __GFP_NORETRY, which gives up after
 * one round of reclaim. So we retry, as often as the page allocator would.
 */
static inline void __percpu *tabhash_alloc_percpu(size_t size, size_t align, gfp_t account)
{
	const gfp_t gfp = GFP_KERNEL | __GFP_NORETRY | __GFP_NOWARN | account;
	void __percpu *memory = NULL;

	if (tabhash_alloc_fails(size))
		return NULL;
	for (int tries = 0; tries < 16 && !memory; tries++)
		memory = __alloc_percpu_gfp(size, align, gfp);
	return memory;
}

#endif /* TABHASH_ALLOC_H */
