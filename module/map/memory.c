// SPDX-License-Identifier: GPL-2.0
/*
 * Allocating buckets, on the map's NUMA node and for its cgroup.
 *
 * TABHASH_GFP keeps our own allocations from calling the OOM killer. But vmalloc() takes its pages
 * one by one, so before it fails it has used up all memory, and at that moment another task's
 * allocation would call it. So a large array is asked for only if it may fit with room to spare.
 * After a failure it is not asked for again until it fits better, or until a pause has passed and
 * a writer still wants it.
 */

#include <linux/log2.h>
#include <linux/memcontrol.h>
#include <linux/mm.h>
#include <linux/sched/mm.h>
#include <linux/sizes.h>
#include <linux/swap.h>
#include <linux/vmalloc.h>
#ifndef TABHASH_MINIMAL
#include <linux/tabhash/internal/compat.h>
#endif

#include "../alloc.h"
#include "memory.h"

#define SMALL		(PAGE_SIZE << PAGE_ALLOC_COSTLY_ORDER)
#define FIRST_PAUSE	HZ		/* it doubles with each failure */
#define LONGEST_PAUSE	(64UL * HZ)

/* Pages that maps are allocating now. Without this, two could count on the same ones. */
static atomic_long_t promised;

/* Pages that a map could get. */
struct room {
	long free;	/* at once */
	long most;	/* at best, by reclaim and swapping */
};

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

/* Swapping counts by half, because the swap may itself be compressed memory. */
static struct room room_in_machine(long taken)
{
	long anonymous = global_node_page_state(NR_ACTIVE_ANON) +
			 global_node_page_state(NR_INACTIVE_ANON);
	long free = si_mem_available() - taken;

	return (struct room){ free, free + min(anonymous, get_nr_swap_pages()) / 2 };
}

/* A module cannot tell how much of a cgroup's memory is reclaimable. At best, all but ours is. */
static struct room within_cgroups(struct room room, const struct map_memory *m)
{
#ifdef CONFIG_MEMCG
	for (struct mem_cgroup *memcg = m->memcg; memcg; memcg = parent_mem_cgroup(memcg)) {
		long limit = READ_ONCE(memcg->memory.max);

		room.free = min_t(long, room.free, limit - page_counter_read(&memcg->memory));
		room.most = min_t(long, room.most, limit - READ_ONCE(m->in_use) / PAGE_SIZE);
	}
#endif
	return room;
}

static long spare_for(long pages)
{
	return pages / 4;
}

static bool is_worth_trying(const struct map_memory *m, long pages, struct room room)
{
	if (pages + spare_for(pages) > room.most)
		return false;
	if (!m->pause || room.free - pages >= max(m->surplus, 0L) + spare_for(pages))
		return true;
	return READ_ONCE(m->wanted) && time_after_eq64(get_jiffies_64(), m->tried_at + m->pause);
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

/* Where reclaim has to make the room, only taking the spare pages too shows that they exist. */
static void *allocate_with_spare(const struct map_memory *m, size_t size, bool by_kvmalloc)
{
	void *spare = allocate(m, spare_for(size), false);
	void *buckets = spare ? allocate(m, size, by_kvmalloc) : NULL;

	vfree(spare);
	return buckets;
}

void *tabhash_alloc_buckets(struct map_memory *m, size_t *size)
{
	bool by_kvmalloc = takes_kvmalloc(m, size);
	long pages = *size / PAGE_SIZE;
	void *buckets = NULL;
	struct room room;

	if (tabhash_alloc_fails(*size))
		return NULL;
	if (*size <= SMALL)
		return allocate(m, *size, by_kvmalloc);

	room = within_cgroups(room_in_machine(atomic_long_fetch_add(pages, &promised)), m);
	if (is_worth_trying(m, pages, room)) {
		if (pages + spare_for(pages) <= room.free)
			buckets = allocate(m, *size, by_kvmalloc);
		else
			buckets = allocate_with_spare(m, *size, by_kvmalloc);
		m->pause = buckets ? 0 : min(2 * m->pause ?: FIRST_PAUSE, LONGEST_PAUSE);
		m->tried_at = get_jiffies_64();
		m->surplus = room.free - pages;
	}
	WRITE_ONCE(m->wanted, false);
	atomic_long_sub(pages, &promised);
	return buckets;
}

/*
 * GFP_ATOMIC may take a cgroup past its limit, and the next process there would be killed. So a
 * spill may have half of what was spare beside the array, or else as much as it leaves free.
 */
static bool spill_may_grow(const struct map_memory *m, size_t bytes)
{
	if (bytes < max_t(size_t, SMALL, spare_for(READ_ONCE(m->in_use)) / 2))
		return true;
	return within_cgroups(room_in_machine(atomic_long_read(&promised)), m).free >
	       (long)(bytes / PAGE_SIZE);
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
