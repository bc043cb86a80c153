// SPDX-License-Identifier: GPL-2.0
/*
 * How much memory a map could get, in the machine and in each cgroup that limits it.
 * The estimates are meant to be too low rather than too high. memory.c says why.
 */

#include <linux/mm.h>
#include <linux/mutex.h>
#include <linux/swap.h>

#include "room.h"

static LIST_HEAD(promises);
static DEFINE_MUTEX(promises_mutex);

/* Swapping counts by half, because the swap may itself be compressed memory. */
static long reclaimable_in_machine(void)
{
	long anonymous = global_node_page_state(NR_ACTIVE_ANON) +
			 global_node_page_state(NR_INACTIVE_ANON);

	return min(anonymous, get_nr_swap_pages()) / 2;
}

#ifdef CONFIG_MEMCG
/* memory.stat has this number too, but a module can only add up the lengths of the LRU lists. */
static long page_cache_in(struct lruvec *lruvec)
{
	long pages = 0;

	for (int zone = 0; zone < MAX_NR_ZONES; zone++) {
		pages += mem_cgroup_get_zone_lru_size(lruvec, LRU_ACTIVE_FILE, zone);
		pages += mem_cgroup_get_zone_lru_size(lruvec, LRU_INACTIVE_FILE, zone);
#ifdef CONFIG_LRU_GEN
		for (int gen = 0; gen < MAX_NR_GENS; gen++)
			pages += READ_ONCE(lruvec->lrugen.nr_pages[gen][LRU_GEN_FILE][zone]);
#endif
	}
	return pages;
}

/* Half of the page cache, as for MemAvailable. What memory.min protects does not count. */
static long reclaimable_in(struct mem_cgroup *top)
{
	struct cgroup_subsys_state *css;
	long pages = 0;
	int node;

	rcu_read_lock();
	css_for_each_descendant_pre(css, &top->css) {
		struct mem_cgroup *memcg = mem_cgroup_from_css(css);

		for_each_online_node(node)
			pages += page_cache_in(&memcg->nodeinfo[node]->lruvec);
		if (memcg != top)
			pages -= min_t(long, READ_ONCE(memcg->memory.min),
				       page_counter_read(&memcg->memory));
	}
	rcu_read_unlock();
	return max(pages, 0L) / 2;
}

static long promised_in(struct mem_cgroup *top)
{
	const struct promise *p;
	long pages = 0;

	list_for_each_entry(p, &promises, list)
		if (p->memcg && mem_cgroup_is_descendant(p->memcg, top))
			pages += p->pages;
	return pages;
}

static long within_cgroups(long room, struct mem_cgroup *memcg, bool with_reclaim)
{
	for (; memcg; memcg = parent_mem_cgroup(memcg)) {
		long limit = READ_ONCE(memcg->memory.max);
		long pages = limit - page_counter_read(&memcg->memory);

		if (limit == PAGE_COUNTER_MAX)
			continue;
		if (with_reclaim)
			pages += reclaimable_in(memcg) - promised_in(memcg);
		room = min(room, pages);
	}
	return room;
}
#else
static long within_cgroups(long room, struct mem_cgroup *memcg, bool with_reclaim)
{
	return room;
}
#endif

long tabhash_free_room(struct mem_cgroup *memcg)
{
	return within_cgroups(si_mem_available(), memcg, false);
}

long tabhash_promise_room(struct promise *p)
{
	const struct promise *earlier;
	long room;

	mutex_lock(&promises_mutex);
	room = si_mem_available() + reclaimable_in_machine();
	list_for_each_entry(earlier, &promises, list)
		room -= earlier->pages;
	room = within_cgroups(room, p->memcg, true);
	list_add(&p->list, &promises);
	mutex_unlock(&promises_mutex);
	return room;
}

void tabhash_release_room(struct promise *p)
{
	mutex_lock(&promises_mutex);
	list_del(&p->list);
	mutex_unlock(&promises_mutex);
}
