// SPDX-License-Identifier: GPL-2.0
/* Creating, walking and destroying a map. */

#include <linux/export.h>
#include <linux/nodemask.h>
#include <linux/random.h>
#include <linux/sched.h>

#include "../alloc.h"
#include "map.h"
#include "rebuild.h"
#include "stats.h"

/* Empty slots that one step of a walk looks at before it lets the caller pause. */
#define WALK_STEP 8192

static bool params_are_valid(const struct tabhash_map_params *p, u32 max_entries)
{
	if (!p || !p->key_len || p->key_len > TABHASH_MAP_MAX_KEY)
		return false;
	if (!p->hashfn != !p->matchfn || !p->obj_hashfn != !p->obj_matchfn ||
	    (p->obj_hashfn && !p->hashfn))
		return false;
	if (p->on_node && p->node != NUMA_NO_NODE &&
	    ((unsigned int)p->node >= nr_node_ids || !node_online(p->node)))
		return false;
	return max_entries && max_entries <= TABHASH_MAP_MAX_ENTRIES &&
	       p->min_entries <= max_entries;
}

static void free_map(struct map *map)
{
	tabhash_count_free(&map->count);
	tabhash_memory_exit(&map->memory);
	kvfree(map);
}

struct tabhash_map *__tabhash_map_create(u32 max_entries, const struct tabhash_map_params *params)
{
	struct map_memory memory;
	struct map *map;
	int err;

	if (!params_are_valid(params, max_entries))
		return ERR_PTR(-EINVAL);
	if (!params->seed && !params->nowait && wait_for_random_bytes())
		return ERR_PTR(-EINTR);

	tabhash_memory_init(&memory, params);
	map = tabhash_zalloc_node(sizeof(*map), memory.account, memory.node);
	if (!map) {
		tabhash_memory_exit(&memory);
		return ERR_PTR(-ENOMEM);
	}
	map->memory = memory;
	map->public.key_kind = __tabhash_key_kind(*params);
	map->params = *params;
	map->params.seed = NULL;
	map->params.min_entries = params->min_entries ?: max_entries;
	map->shares = params->shared_hasher && !params->seed;
	/* Without the module's name, which follows a space. */
	snprintf(map->creator, sizeof(map->creator), "%ps", __builtin_return_address(0));
	*strchrnul(map->creator, ' ') = '\0';

	err = tabhash_count_init(&map->count, max_entries, memory.account) ?:
	      tabhash_rebuild_start(map, params->seed);
	if (err)
		goto err_free;
	err = tabhash_maps_add(map);
	if (err)
		goto err_stop;
	return &map->public;

err_stop:
	tabhash_rebuild_stop(map);
err_free:
	free_map(map);
	return ERR_PTR(err);
}
EXPORT_SYMBOL_GPL(__tabhash_map_create);

static void stop_and_free(struct work_struct *work)
{
	struct map *map = container_of(work, struct map, destroy_work);

	tabhash_rebuild_stop(map);
	free_map(map);
}

static void in_the_background(struct map *map, work_func_t destroy)
{
	INIT_WORK(&map->destroy_work, destroy);
	tabhash_rebuild_queue(&map->destroy_work);
}

/**
 * tabhash_map_free_and_destroy() - destroy a map, and pass each of its objects to a function
 * @map: the map; NULL and ERR_PTR() values are ignored
 * @free_fn: called for each object. It may sleep, and may free the object at once.
 * @arg: passed to @free_fn
 *
 * Context: may sleep. Nothing else may be using the map: stop its users first, and wait for
 * its readers with synchronize_rcu().
 */
void tabhash_map_free_and_destroy(struct tabhash_map *map,
				  void (*free_fn)(void *object, void *arg), void *arg)
{
	const struct tabhash_bucket *bucket;
	struct map_table *t;
	void *object;

	might_sleep();
	if (IS_ERR_OR_NULL(map))
		return;
	tabhash_maps_del(to_map(map));
	t = tabhash_rebuild_abandon(to_map(map));
	for (bucket = t->b.bucket; free_fn && bucket; bucket = tabhash_table_walk(t, bucket, 0)) {
		for (int slot = 0; slot < TABHASH_SLOTS; slot++) {
			object = rcu_dereference_protected(bucket->slot[slot], true);
			if (object)
				free_fn(object, arg);
		}
		cond_resched();
	}
	tabhash_table_put(t);
	/* The worker may be allocating, which above a cgroup's memory.high takes minutes. */
	if (mutex_is_locked(&to_map(map)->mutex))
		in_the_background(to_map(map), stop_and_free);
	else
		stop_and_free(&to_map(map)->destroy_work);
}
EXPORT_SYMBOL_GPL(tabhash_map_free_and_destroy);

/**
 * tabhash_map_destroy() - destroy a map; its objects stay the caller's
 * @map: the map; NULL and ERR_PTR() values are ignored
 *
 * Until this returns, the map may read the keys of the objects that are still in it.
 *
 * Context: as tabhash_map_free_and_destroy().
 */
void tabhash_map_destroy(struct tabhash_map *map)
{
	tabhash_map_free_and_destroy(map, NULL, NULL);
}
EXPORT_SYMBOL_GPL(tabhash_map_destroy);

static void destroy_work(struct work_struct *work)
{
	tabhash_maps_del(container_of(work, struct map, destroy_work));
	stop_and_free(work);
}

/**
 * tabhash_map_destroy_empty() - destroy an empty map, without sleeping
 * @map: the map, which nothing else may be using
 *
 * Its memory is freed in the background, which needs nothing of the caller's module.
 *
 * Context: any but NMI; in particular, an RCU callback.
 */
void tabhash_map_destroy_empty(struct tabhash_map *map)
{
	WARN_ON_ONCE(tabhash_map_count(map));
	in_the_background(to_map(map), destroy_work);
}
EXPORT_SYMBOL_GPL(tabhash_map_destroy_empty);

/**
 * tabhash_map_count() - the number of objects in a map
 * @map: the map
 *
 * In a large map this reads a counter of each CPU, so do not call it for each packet.
 *
 * Context: any.
 * Return: the number. It is approximate while other CPUs insert or remove.
 */
u32 tabhash_map_count(const struct tabhash_map *map)
{
	return tabhash_count_sum(&to_map(map)->count);
}
EXPORT_SYMBOL_GPL(tabhash_map_count);

static void *step(struct tabhash_map_walk *walk)
{
	const struct map_table *t = to_table(walk->buckets);
	void *object;

	for (int steps = 0; steps < WALK_STEP; steps++) {
		if (walk->position == TABHASH_SLOTS) {
			walk->position = 0;
			walk->bucket = tabhash_table_walk(t, walk->bucket, walk->first);
			if (!walk->bucket)
				return NULL;
		}
		object = rcu_dereference_raw(walk->bucket->slot[walk->position]);
		walk->position++;
		if (__tabhash_is_object(object))
			return object;
	}
	return ERR_PTR(-EAGAIN);
}

/**
 * tabhash_map_walk_next() - take the next step of a walk over all objects
 * @map: the map
 * @walk: the place in the walk
 *
 * tabhash_map_for_each_rcu() is simpler. Use this where each step has to be short, even in a large
 * map that is nearly empty.
 *
 * Between two calls you may drop the RCU read lock and sleep, and anyone may insert and remove.
 * Each object that is in the map for the whole walk is returned at least once. It is returned
 * exactly once if ``walk->restarts`` stays 0. Other objects may or may not be returned.
 * A walk that is slower than the map's resizes keeps restarting.
 *
 * Context: under rcu_read_lock().
 * Return: an object; NULL at the end; or ERR_PTR(-EAGAIN) after a long stretch of empty slots,
 * so that you can reschedule before you call again. Unlike rhashtable's, this -EAGAIN does not mean
 * that the map was resized, and is no reason to stop or to begin again.
 */
void *tabhash_map_walk_next(const struct tabhash_map *map, struct tabhash_map_walk *walk)
{
	struct map_table *t = current_table(to_map(map));
	void *object;
	size_t index;

	/* A walk that has ended stays so, whatever becomes of the map. */
	if (walk->generation && !walk->bucket)
		return NULL;
	/* The bucket is valid as long as its table is the current one. */
	if (walk->generation == t->generation)
		return step(walk);

	walk->restarts += !!walk->generation;
	walk->generation = t->generation;
	walk->buckets = &t->b;
	walk->first = READ_ONCE(t->walks_begin);
	walk->bucket = t->b.bucket + walk->first;
	walk->position = 0;
	object = step(walk);
	/* The next walk need not pass the same empty buckets before it finds an object. */
	index = ((unsigned long)walk->bucket - (unsigned long)t->b.bucket) / sizeof(*walk->bucket);
	if (index < t->b.size && index != walk->first)
		WRITE_ONCE(t->walks_begin, index);
	return object;
}
EXPORT_SYMBOL_GPL(tabhash_map_walk_next);

/*
 * Go on from the result of a step to the next object, and leave the walk in front of that. A loop
 * stays in one table, even if that is replaced. RCU keeps the table and its objects alive, as for a
 * lookup: see step 8 in write.c.
 */
static void *stop_at_object(struct tabhash_map_walk *walk, void *object)
{
	while (IS_ERR(object))
		object = step(walk);
	if (object)
		walk->position--;
	return object;
}

void *__tabhash_map_loop_enter(const struct tabhash_map *map, struct tabhash_map_walk *walk)
{
	return stop_at_object(walk, tabhash_map_walk_next(map, walk));
}
EXPORT_SYMBOL_GPL(__tabhash_map_loop_enter);

void *__tabhash_map_loop_next(struct tabhash_map_walk *walk)
{
	walk->position++;
	return stop_at_object(walk, step(walk));
}
EXPORT_SYMBOL_GPL(__tabhash_map_loop_next);

/* At unload, any map that is left was leaked. Its timer must not outlive our code. */
void tabhash_maps_exit(void)
{
	struct map *map;

	tabhash_rebuild_flush();
	while ((map = tabhash_maps_first())) {
		pr_warn("tabhash: the map of %s was never destroyed\n", map->creator);
		destroy_work(&map->destroy_work);
	}
}
