// SPDX-License-Identifier: GPL-2.0
/*
 * Allocating buckets, on the map's NUMA node and for its cgroup.
 *
 * TABHASH_GFP keeps our own allocations from calling the OOM killer. But vmalloc() takes its pages
 * one by one, so before it fails it has used up all memory, and at that moment another task's
 * allocation would call it. So a large array is asked for only if room.c expects it to fit with
 * room to spare. Should it fail all the same, it is not asked for again until it fits better or a
 * pause has passed.
 */

#include <linux/log2.h>
#include <linux/memcontrol.h>
#include <linux/mm.h>
#include <linux/sched/mm.h>
#include <linux/sizes.h>
#include <linux/vmalloc.h>
#ifndef TABHASH_MINIMAL
#include <linux/tabhash/internal/compat.h>
#endif

#include "../alloc.h"
#include "memory.h"
#include "room.h"

#define SMALL		(PAGE_SIZE << PAGE_ALLOC_COSTLY_ORDER)
#define LEAST_SPARE	(SZ_1M >> PAGE_SHIFT)	/* pages; enough to start a process */
#define FIRST_PAUSE	HZ		/* it doubles with each failure */
#define LONGEST_PAUSE	(64UL * HZ)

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
	return m->memcg ? set_active_memcg(m->memcg) : NULL;
}

void tabhash_memory_leave(const struct map_memory *m, struct mem_cgroup *outer)
{
	if (m->memcg)
		set_active_memcg(outer);
}

static bool is_worth_trying(const struct map_memory *m, long pages, long room)
{
	long spare = max_t(long, pages / 4, LEAST_SPARE);

	if (room - pages < spare)
		return false;
	return !m->pause || room - pages >= m->surplus + spare ||
	       time_after_eq64(get_jiffies_64(), m->tried_at + m->pause);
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

static void *allocate(const struct map_memory *m, size_t size, bool by_kvmalloc)
{
	const gfp_t gfp = TABHASH_GFP | __GFP_ZERO | m->account;

	return by_kvmalloc ? kvmalloc_node(size, gfp, m->node) : __vmalloc(size, gfp);
}

void *tabhash_alloc_buckets(struct map_memory *m, size_t *size)
{
	bool by_kvmalloc = takes_kvmalloc(m, size);
	struct promise p = { .memcg = m->memcg, .pages = *size / PAGE_SIZE };
	void *buckets = NULL;
	long room;

	if (tabhash_alloc_fails(*size))
		return NULL;
	room = tabhash_promise_room(&p);
	WRITE_ONCE(m->reclaimable, max(room - tabhash_free_room(m->memcg), 0L));
	if (*size <= SMALL) {
		buckets = allocate(m, *size, by_kvmalloc);
	} else if (is_worth_trying(m, p.pages, room)) {
		buckets = tabhash_try_fails() ? NULL : allocate(m, *size, by_kvmalloc);
		m->pause = buckets ? 0 : min(2 * m->pause ?: FIRST_PAUSE, LONGEST_PAUSE);
		m->tried_at = get_jiffies_64();
		m->surplus = room - p.pages;
	}
	tabhash_release_room(&p);
	return buckets;
}

/*
 * GFP_ATOMIC may take a cgroup past its limit, and the next process there would be killed.
 * So a large spill leaves as much room as it takes.
 */
static bool spill_may_grow(const struct map_memory *m, size_t bytes)
{
	return bytes < SMALL || tabhash_free_room(m->memcg) + READ_ONCE(m->reclaimable) >
				max_t(long, bytes / PAGE_SIZE, LEAST_SPARE);
}

struct tabhash_spill *tabhash_alloc_spill(const struct map_memory *m, u32 nodes)
{
	const gfp_t gfp = GFP_ATOMIC | __GFP_NOWARN | __GFP_NOMEMALLOC | m->account;
	struct tabhash_spill *node;
	struct mem_cgroup *outer;

	/* kmalloc() aligns a power of two to its size, so the bucket gets a cache line. */
	BUILD_BUG_ON(sizeof(*node) != 128);
	if (tabhash_alloc_fails(sizeof(*node)) || !spill_may_grow(m, nodes * sizeof(*node)))
		return NULL;
	outer = tabhash_memory_enter(m);
	node = kzalloc_node(sizeof(*node), gfp, m->node);
	tabhash_memory_leave(m, outer);
	return node;
}
