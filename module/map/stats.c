// SPDX-License-Identifier: GPL-2.0
/* Measuring a map, and listing all maps in debugfs. */

#include <linux/export.h>
#include <linux/math64.h>
#include <linux/mm.h>
#include <linux/sched.h>
#include <linux/seq_file.h>
#include <linux/xarray.h>

#include "../alloc.h"
#include "../everyday.h"
#include "stats.h"
#include "table.h"

static DEFINE_XARRAY_ALLOC(maps);

/*
 * A miss reads one bucket more than the run of its overflow bit that begins at its home. So
 * go backwards, keeping that run's length for each bit. Begin past the end, for runs that wrap.
 */
static void measure_misses(const struct tabhash_buckets *b, struct tabhash_map_stats *stats)
{
	u32 run[8] = {}, step, bit, longest = 0;
	u64 sum = 0;

	for (step = b->size + TABHASH_REACH; step--;) {
		u8 overflow = READ_ONCE(b->bucket[step % b->size].overflow);

		for (bit = 0; bit < 8; bit++) {
			run[bit] = overflow & BIT(bit) ? min(run[bit] + 1, TABHASH_REACH - 1U) : 0;
			longest = max(longest, run[bit]);
			sum += step < b->size ? run[bit] : 0;
		}
		if (step % 1024 == 0)
			cond_resched();
	}
	stats->miss_probes = 1000 + div_u64(1000 * sum, 8 * b->size);
	stats->longest_probe = 1 + longest;
}

/* A hit reads one bucket more than its entry passed. */
static void measure_hits(const struct tabhash_buckets *b, struct tabhash_map_stats *stats)
{
	u32 index, slot, used;
	u64 passes = 0;

	for (index = 0; index < b->size; index++) {
		for (used = 0, slot = 0; slot < TABHASH_SLOTS; slot++)
			used += !!rcu_access_pointer(b->bucket[index].slot[slot]);
		stats->fill[used]++;
		passes += READ_ONCE(b->passed[index]);
		if (index % 1024 == 0)
			cond_resched();
	}
	stats->hit_probes = 1000 + div_u64(1000 * passes, stats->entries ?: 1);
}

/* The means leave the spill out. */
static void measure_spill(const struct map_table *t, struct tabhash_map_stats *stats)
{
	const struct tabhash_bucket *bucket = t->b.bucket + t->b.size - 1;

	while ((bucket = tabhash_table_next(t, bucket))) {
		for (int slot = 0; slot < TABHASH_SLOTS; slot++)
			stats->spilled += !!rcu_access_pointer(bucket->slot[slot]);
		stats->bytes += sizeof(struct tabhash_spill);
		cond_resched();
	}
	stats->longest_probe += READ_ONCE(t->levels);
}

/* Note all that needs @map itself, and return its table with a reference. It does not sleep. */
static struct map_table *begin_measuring(const struct map *map, struct tabhash_map_stats *stats)
{
	struct map_table *t = get_current_table(map);

	*stats = (struct tabhash_map_stats){
		.entries = tabhash_count_sum(&map->count),
		.buckets = t->b.size,
		.bytes = sizeof(*map) + num_possible_cpus() * sizeof(atomic_t) + t->bytes,
		.rekeys = READ_ONCE(map->rekeys),
		.resizes = READ_ONCE(map->resizes),
		.hasher_bytes = t->hasher->shared ? 0 : tabhash_hasher_bytes(),
	};
	return t;
}

static void finish_measuring(struct map_table *t, struct tabhash_map_stats *stats)
{
	measure_hits(&t->b, stats);
	measure_misses(&t->b, stats);
	measure_spill(t, stats);
	tabhash_table_put(t);
}

/**
 * tabhash_map_get_stats() - measure a map
 * @map: the map
 * @stats: filled in
 *
 * Context: may sleep. It reads every bucket, but holds up nothing else.
 */
void tabhash_map_get_stats(struct tabhash_map *map, struct tabhash_map_stats *stats)
{
	finish_measuring(begin_measuring(to_map(map), stats), stats);
}
EXPORT_SYMBOL_GPL(tabhash_map_get_stats);

/* Numbers are not reused at once, so that maps are listed in the order of their creation. */
int tabhash_maps_add(struct map *map)
{
	static u32 next;

	return min(xa_alloc_cyclic(&maps, &map->id, map, xa_limit_32b, &next, TABHASH_GFP), 0);
}

void tabhash_maps_del(struct map *map)
{
	xa_erase(&maps, map->id);
}

struct map *tabhash_maps_first(void)
{
	unsigned long id = 0;

	return xa_find(&maps, &id, ULONG_MAX, XA_PRESENT);
}

/* Show the first map from @id on, and set @id to its number. Return false if there is none. */
static bool show_next(struct seq_file *m, unsigned long *id)
{
	struct tabhash_map_stats s;
	struct map_table *t;
	struct map *map;

	/* The lock keeps the map from being destroyed. Its table is measured without it. */
	xa_lock(&maps);
	map = xa_find(&maps, id, ULONG_MAX, XA_PRESENT);
	if (map) {
		t = begin_measuring(map, &s);
		seq_printf(m, "%-31s %7u %9u %11u", map->creator, map->params.key_len, s.entries,
			   map->count.max);
	}
	xa_unlock(&maps);
	if (!map)
		return false;

	finish_measuring(t, &s);
	seq_printf(m, " %5llu %6u.%03u %7u.%03u %7u %10zu %6lu %7lu %7u %12zu\n",
		   div_u64(100ULL * s.entries, s.buckets * TABHASH_SLOTS),
		   s.hit_probes / 1000, s.hit_probes % 1000, s.miss_probes / 1000,
		   s.miss_probes % 1000, s.longest_probe, s.bytes, s.rekeys, s.resizes, s.spilled,
		   s.hasher_bytes);
	return true;
}

int tabhash_maps_show(struct seq_file *m, void *unused)
{
	unsigned long id = 0;

	seq_printf(m, "%-31s %7s %9s %11s %5s %10s %11s %7s %10s %6s %7s %7s %12s\n", "creator",
		   "key_len", "entries", "max_entries", "load%", "hit_probes", "miss_probes",
		   "longest", "bytes", "rekeys", "resizes", "spilled", "hasher_bytes");
	while (show_next(m, &id) && id < U32_MAX)
		id++;
	return 0;
}
