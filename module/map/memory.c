// SPDX-License-Identifier: GPL-2.0
/* Allocating buckets, on the map's NUMA node and for its cgroup. */

#include <linux/log2.h>
#include <linux/memcontrol.h>
#include <linux/mm.h>
#include <linux/sizes.h>
#include <linux/tabhash/internal/compat.h>
#include <linux/vmalloc.h>

#include "../alloc.h"
#include "memory.h"

void tabhash_memory_init(struct map_memory *m, const struct tabhash_map_params *params)
{
	m->node = params->on_node ? params->node : NUMA_NO_NODE;
	m->account = params->account ? __GFP_ACCOUNT : 0;
	m->memcg = params->account ? get_mem_cgroup_from_mm(current->mm) : NULL;
}

void tabhash_memory_exit(struct map_memory *m)
{
	mem_cgroup_put(m->memcg);
}

struct mem_cgroup *tabhash_memory_enter(const struct map_memory *m)
{
	return m->memcg ? tabhash_set_active_memcg(m->memcg) : NULL;
}

void tabhash_memory_leave(const struct map_memory *m, struct mem_cgroup *outer)
{
	if (m->memcg)
		tabhash_set_active_memcg(outer);
}

/*
 * kvmalloc() gives contiguous memory or huge pages, which save TLB misses, but it rounds the
 * size up. Use it only where that keeps a full map within 24 bytes an entry, or where a node is
 * asked for: older kernels export no vmalloc that takes both a node and flags.
 */
void *tabhash_alloc_buckets(const struct map_memory *m, size_t *size)
{
	size_t rounded = *size < SZ_4M ? roundup_pow_of_two(*size) : ALIGN(*size, SZ_2M);

	/* No flag keeps vmalloc() from the OOM killer, so do not ask for what is not there. */
	if (*size / PAGE_SIZE > si_mem_available())
		return NULL;
	if (rounded <= PAGE_SIZE || rounded - *size < *size / 20 || m->node != NUMA_NO_NODE) {
		*size = rounded;
		return tabhash_zalloc_node(*size, m->account, m->node);
	}
	*size = PAGE_ALIGN(*size);
	if (tabhash_alloc_fails(*size))
		return NULL;
	return __vmalloc(*size, GFP_KERNEL | __GFP_ZERO | __GFP_NOWARN | m->account);
}

struct tabhash_spill *tabhash_alloc_spill(const struct map_memory *m)
{
	const gfp_t gfp = GFP_ATOMIC | __GFP_NOWARN | __GFP_NOMEMALLOC | m->account;
	struct tabhash_spill *node;
	struct mem_cgroup *outer;

	/* kmalloc() aligns a power of two to its size, so the bucket gets a cache line. */
	BUILD_BUG_ON(sizeof(*node) != 128);
	if (tabhash_alloc_fails(sizeof(*node)))
		return NULL;
	outer = tabhash_memory_enter(m);
	node = kzalloc_node(sizeof(*node), gfp, m->node);
	tabhash_memory_leave(m, outer);
	return node;
}
