// SPDX-License-Identifier: GPL-2.0
/*
 * Allocating buckets, on the map's NUMA node and for its cgroup.
 *
 * Only the allocator knows whether there is memory, so we ask it. TABHASH_GFP keeps our request
 * from calling the OOM killer. But one that fails has held all free memory for a while, and another
 * task may call it then. So after a failure we pause. And if the map can do without an array, we
 * ask only while the machine has plenty, and give up after one round of reclaim in a cgroup.
 */

#include <linux/log2.h>
#include <linux/memcontrol.h>
#include <linux/mm.h>
#include <linux/sched/mm.h>
#include <linux/sizes.h>
#include <linux/vmalloc.h>
#include <linux/vmstat.h>
#ifndef TABHASH_MINIMAL
#include <linux/tabhash/internal/compat.h>
#endif

#include "../alloc.h"
#include "memory.h"

#define OPTIONAL_GFP	(GFP_KERNEL | __GFP_NORETRY | __GFP_NOWARN)
#define SMALL		(PAGE_SIZE << PAGE_ALLOC_COSTLY_ORDER)
#define FIRST_PAUSE	(HZ / 10UL)	/* it doubles with each failure */
#define LONGEST_PAUSE	(128 * FIRST_PAUSE)

/* The nearest cgroup from @memcg up that has not been removed. It takes over the charges. */
static struct mem_cgroup *living(struct mem_cgroup *memcg)
{
	while (memcg && !mem_cgroup_online(memcg))
		memcg = parent_mem_cgroup(memcg);
	return memcg;
}

void tabhash_memory_init(struct map_memory *m, const struct tabhash_map_params *params)
{
	*m = (struct map_memory){
		.memcg = params->account ? get_mem_cgroup_from_mm(current->mm) : NULL,
		.account = params->account ? __GFP_ACCOUNT : 0,
		.node = params->on_node ? params->node : NUMA_NO_NODE,
	};
}

void tabhash_memory_exit(struct map_memory *m)
{
	mem_cgroup_put(m->memcg);
}

struct mem_cgroup *tabhash_memory_enter(const struct map_memory *m)
{
	return m->memcg ? set_active_memcg(living(m->memcg)) : NULL;
}

void tabhash_memory_leave(const struct map_memory *m, struct mem_cgroup *outer)
{
	if (m->memcg)
		set_active_memcg(outer);
}

/* Whether @bytes and a quarter more would fit, if nothing else took any memory. */
static bool could_fit(const struct map_memory *m, u64 bytes)
{
	unsigned long limit = nr_free_buffer_pages();

#ifdef CONFIG_MEMCG
	for (struct mem_cgroup *memcg = living(m->memcg); memcg; memcg = parent_mem_cgroup(memcg))
		limit = min(limit, READ_ONCE(memcg->memory.max));
#endif
	return tabhash_could_fit(bytes, limit);
}

/* Much of the slab that the kernel counts as available cannot be reclaimed, such as a socket's. */
static bool is_plentiful(size_t bytes)
{
	long pages = si_mem_available() - global_node_page_state_pages(NR_SLAB_RECLAIMABLE_B);

	return tabhash_could_fit(bytes, max(pages, 0L));
}

/*
 * kvmalloc() gives contiguous memory or huge pages, which save TLB misses, but it rounds the
 * size up. Use it only where that keeps a full map within 24 bytes an entry, or where a node is
 * asked for: older kernels export no vmalloc that takes both a node and flags.
 */
static bool takes_kvmalloc(const struct map_memory *m, size_t *size)
{
	size_t rounded = *size < SZ_4M ? roundup_pow_of_two(*size) : ALIGN(*size, SZ_2M);
	bool takes = rounded <= PAGE_SIZE || rounded - *size < *size / 20 ||
		     m->node != NUMA_NO_NODE;

	*size = takes ? rounded : PAGE_ALIGN(*size);
	return takes;
}

static void *allocate(const struct map_memory *m, size_t size, gfp_t gfp, bool by_kvmalloc)
{
	gfp |= __GFP_ZERO | m->account;
	if (tabhash_alloc_fails(size))
		return NULL;
	return tabhash_after_vmalloc(by_kvmalloc ? kvmalloc_node(size, gfp, m->node) :
						   __vmalloc(size, gfp));
}

void tabhash_memory_tried(struct map_memory *m, bool optional, bool succeeded)
{
	struct back_off *b = optional ? &m->optional : &m->needed;

	b->pause = succeeded ? 0 : min(2 * b->pause ?: FIRST_PAUSE, LONGEST_PAUSE);
	b->failed_at = get_jiffies_64();
}

void *tabhash_alloc_buckets(struct map_memory *m, size_t *size, size_t beside, bool optional)
{
	const struct back_off *b = optional ? &m->optional : &m->needed;
	bool by_kvmalloc = takes_kvmalloc(m, size);
	void *buckets;

	if (*size <= SMALL)
		return allocate(m, *size, TABHASH_GFP, by_kvmalloc);
	if (!could_fit(m, (u64)*size + beside) || (optional && !is_plentiful(*size)) ||
	    (b->pause && time_before64(get_jiffies_64(), b->failed_at + b->pause)))
		return NULL;
	buckets = allocate(m, *size, optional ? OPTIONAL_GFP : TABHASH_GFP, by_kvmalloc);
	if (!buckets)
		tabhash_memory_tried(m, optional, false);
	return buckets;
}

struct tabhash_spill *tabhash_alloc_spill(const struct map_memory *m, u32 nodes)
{
	const gfp_t gfp = GFP_ATOMIC | __GFP_NOWARN | __GFP_NOMEMALLOC | m->account;
	struct tabhash_spill *node;
	struct mem_cgroup *outer;

	/* kmalloc() aligns a power of two to its size, so the bucket gets a cache line. */
	BUILD_BUG_ON(sizeof(*node) != 128);
	/* GFP_ATOMIC ignores a cgroup's limit. So leave room for the array that is to follow. */
	if (tabhash_alloc_fails(sizeof(*node)) || !could_fit(m, 4ULL * nodes * sizeof(*node)))
		return NULL;
	outer = tabhash_memory_enter(m);
	node = kzalloc_node(sizeof(*node), gfp, m->node);
	tabhash_memory_leave(m, outer);
	return node;
}
