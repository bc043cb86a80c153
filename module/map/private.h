/* SPDX-License-Identifier: GPL-2.0 */
/* A map, and its tables. */
#ifndef TABHASH_MAP_PRIVATE_H
#define TABHASH_MAP_PRIVATE_H

#include <linux/mutex.h>
#include <linux/refcount.h>
#include <linux/workqueue.h>

#include "count.h"
#include "hasher.h"
#include "memory.h"

struct key_lock {
	spinlock_t lock;	/* for all entries of some tags; see table_lock() */
} ____cacheline_aligned_in_smp;

/*
 * One array of buckets with its hasher. A map has one, and while it is being resized or
 * rekeyed a second, the future table.
 */
struct map_table {
	/* Nothing before overflow_lock is written more than a few times. */
	struct tabhash_buckets b;
	struct key_lock *locks;
	struct map_table __rcu *future;
	u32 lock_mask;
	bool copied;			/* the future table has all entries */

	u64 generation;			/* no other table of any map has the same */
	size_t bytes;			/* without the spill */
	u32 shrink_below, grow_above;	/* numbers of entries at which to resize */
	struct map_hasher *hasher;	/* the owner of b.hasher */
	bool crowded;			/* a rekey is due */
	bool grow_asked, shrink_asked, rekey_asked;	/* the worker has been told */

	/* Held to change passed[] and overflow bits, and to add a node to the spill. */
	spinlock_t overflow_lock ____cacheline_aligned_in_smp;
	struct tabhash_spill __rcu *newest;	/* the list of the spill's nodes */
	u32 nodes, levels;			/* of the spill */

	u32 walks_begin;		/* the index of the bucket at which a new walk begins */
	refcount_t users;		/* the map, and whoever measures the table */
	struct rcu_work free_work;
};

/* What stands behind a struct tabhash_map. */
struct map {
	struct tabhash_map public;
	bool stuck;			/* it needs to grow, and found no memory */
	bool dying;
	bool shares;			/* its next table is to have the shared hasher */
	struct tabhash_map_params params;	/* with no seed, and with min_entries never 0 */
	struct map_memory memory;
	struct map_count count;

	struct delayed_work work ____cacheline_aligned_in_smp;
	struct mutex mutex;		/* held to replace the table, and to change what follows */
	u64 next_grow, next_rekey, next_shrink;	/* the earliest times, in jiffies */
	unsigned long rekeys, resizes;
	struct mutex copying;		/* also held, while a rebuild may read objects */

	struct work_struct destroy_work;
	u32 id;				/* in the list of maps */
	char creator[48];
};

static inline struct map *to_map(const struct tabhash_map *map)
{
	return container_of((struct tabhash_map *)map, struct map, public);
}

static inline struct map_table *to_table(const struct tabhash_buckets *b)
{
	return container_of((struct tabhash_buckets *)b, struct map_table, b);
}

/* Under rcu_read_lock() or the map's mutex. */
static inline struct map_table *current_table(const struct map *map)
{
	return to_table(rcu_dereference_check(map->public.buckets, rcu_read_lock_any_held() ||
					      lockdep_is_held(&map->mutex)));
}

/* The current table, with a reference for tabhash_table_put() to drop. */
static inline struct map_table *get_current_table(const struct map *map)
{
	struct map_table *t;

	rcu_read_lock();
	t = current_table(map);
	refcount_inc(&t->users);
	rcu_read_unlock();
	return t;
}

#endif /* TABHASH_MAP_PRIVATE_H */
