// SPDX-License-Identifier: GPL-2.0
/*
 * Resizing and rekeying, in the background. Both build a new table.
 * write.c explains why readers and writers can go on meanwhile.
 *
 * The worker keeps softirqs away from its locks by turning interrupts off, as rhashtable does.
 * spin_unlock_bh() would run every pending softirq, which in a packet flood takes milliseconds,
 * after each entry that is copied.
 */

#include <linux/err.h>
#include <linux/export.h>
#include <linux/jiffies.h>
#include <linux/random.h>
#include <linux/sched.h>

#include "rebuild.h"

/*
 * A table grows when it is as full as a map of fixed size gets. A resized table takes RESIZED_BYTES
 * for each entry, which is a little over two entries for each bucket.
 */
#define RESIZED_BYTES	32
#define SHRINK_FACTOR	2	/* it shrinks when it has this many buckets for each entry */
#define COPY_AHEAD	4	/* buckets by which prefetching is ahead of the copy */

#define RETRY_DELAY	(HZ / 10)
/*
 * A rekey waits for a pause after the last rekey, and a shrink after the last rebuild of any
 * kind. The pause is a second for each PAUSE_BUCKETS, which is about ten times the CPU time that
 * it takes to copy them, and at least a second.
 */
#define PAUSE		HZ
#define PAUSE_BUCKETS	150000
#define NEVER		ULONG_MAX

static struct workqueue_struct *workqueue;

static u32 buckets_for(u32 entries)
{
	return DIV_ROUND_UP(entries, TABHASH_LOAD);
}

static u32 min_buckets(const struct map *map)
{
	return buckets_for(map->params.min_entries);
}

static u32 max_buckets(const struct map *map)
{
	return buckets_for(map->count.max);
}

static u32 resized_buckets(u32 entries)
{
	return DIV_ROUND_UP_ULL((u64)entries * RESIZED_BYTES, BUCKET_BYTES);
}

static struct map_table *new_table(struct map *map, u32 buckets, const u8 *seed, bool optional)
{
	struct map_table *t = tabhash_table_create(map, buckets, seed, optional);

	if (IS_ERR(t))
		return t;
	t->grow_above = buckets < max_buckets(map) ? buckets * TABHASH_LOAD : U32_MAX;
	t->shrink_below = buckets > min_buckets(map) ? buckets / SHRINK_FACTOR : 0;
	return t;
}

static void publish(struct map *map, struct map_table *t)
{
	rcu_assign_pointer(map->public.buckets, &t->b);
	/* Pairs with the loads that depend on it in __tabhash_map_hasher()'s callers. */
	smp_store_release(&map->public.hasher, t->b.hasher);
}

static void free_after_grace_period(struct work_struct *work)
{
	tabhash_table_put(container_of(to_rcu_work(work), struct map_table, free_work));
}

static void retire(struct map_table *t)
{
	INIT_RCU_WORK(&t->free_work, free_after_grace_period);
	queue_rcu_work(workqueue, &t->free_work);
}

/* Once this returns, every writer sees what we have stored in @t. */
static void wait_for_writers(const struct map_table *t)
{
	u32 i;

	for (i = 0; i <= t->lock_mask; i++) {
		spin_lock_irq(table_lock(t, i));
		spin_unlock_irq(table_lock(t, i));
	}
}

static int copy_object(struct map *map, struct map_table *new, void *object)
{
	u32 hash = tabhash_table_hash(map, new, object);
	spinlock_t *lock = table_lock(new, __tabhash_tag(hash));
	struct place p = {};

	spin_lock_nested(lock, SINGLE_DEPTH_NESTING);
	if (!table_locate(map, new, hash, object).bucket) {
		p = table_reserve(map, new, hash);
		if (p.bucket)
			table_fill(p, object);
	}
	spin_unlock(lock);
	return p.err;
}

static int copy_bucket(struct map *map, const struct map_table *old, struct map_table *new,
		       const struct tabhash_bucket *bucket)
{
	int slot, err = 0;

	for (slot = 0; slot < TABHASH_SLOTS && !err; slot++) {
		u8 tag = READ_ONCE(bucket->tag[slot]);

		if (!tag)
			continue;
		spin_lock_irq(table_lock(old, tag));
		/* If the slot has changed hands, its new entry went into both tables. */
		if (READ_ONCE(bucket->tag[slot]) == tag)
			err = copy_object(map, new, rcu_dereference_raw(bucket->slot[slot]));
		spin_unlock_irq(table_lock(old, tag));
	}
	return err;
}

/* An object may have been freed, which does a prefetch no harm. */
static void prefetch_objects(const struct map *map, const struct tabhash_bucket *bucket)
{
	for (int slot = 0; slot < TABHASH_SLOTS; slot++)
		if (READ_ONCE(bucket->tag[slot]))
			prefetch(rcu_dereference_raw(bucket->slot[slot]) + map->params.key_offset);
}

/* Returns -ECANCELED if the map has outgrown @new, or is being destroyed. */
static int copy_all(struct map *map, const struct map_table *old, struct map_table *new)
{
	const struct tabhash_bucket *bucket, *ahead = old->b.bucket;
	int i, err;

	for (i = 0; i < COPY_AHEAD && ahead; i++)
		ahead = tabhash_table_next(old, ahead);
	for (bucket = old->b.bucket; bucket; bucket = tabhash_table_next(old, bucket)) {
		if (READ_ONCE(map->dying) || table_is_overloaded(map, new))
			return -ECANCELED;
		if (ahead) {
			prefetch_objects(map, ahead);
			ahead = tabhash_table_next(old, ahead);
		}
		err = copy_bucket(map, old, new, bucket);
		if (err)
			return err;
		cond_resched();
	}
	return 0;
}

static int rebuild(struct map *map, struct map_table *old, u32 buckets, bool optional)
{
	struct map_table *new = new_table(map, buckets, NULL, optional);
	int err;

	if (IS_ERR(new))
		return PTR_ERR(new);
	/* Inserts need not wait for the copy: from now on, they have room. */
	if (buckets > old->b.size)
		WRITE_ONCE(map->stuck, false);
	/* Spare places must not make a smaller table seem overloaded. */
	tabhash_count_settle(&map->count, min(buckets, old->b.size));
	rcu_assign_pointer(old->future, new);
	wait_for_writers(old);
	mutex_lock(&map->copying);
	err = copy_all(map, old, new);
	mutex_unlock(&map->copying);

	/* A copy that is abandoned has cost as much as one that is not. */
	map->next_shrink = get_jiffies_64() + PAUSE * max(old->b.size / PAUSE_BUCKETS, 1U);
	if (buckets == old->b.size)
		map->next_rekey = map->next_shrink;
	if (err) {
		RCU_INIT_POINTER(old->future, NULL);
		wait_for_writers(old);
		retire(new);
		return err;
	}
	WRITE_ONCE(old->copied, true);
	wait_for_writers(old);
	publish(map, new);

	if (buckets == old->b.size)
		WRITE_ONCE(map->rekeys, map->rekeys + 1);
	else
		WRITE_ONCE(map->resizes, map->resizes + 1);
	retire(old);
	return 0;
}

/* The jiffies after which to look at a map again, when a rebuild has ended with @err. */
static unsigned long delay_after(int err)
{
	return !err || err == -ECANCELED ? 0 : RETRY_DELAY;
}

static bool needs_rekey(const struct map *map, const struct map_table *t)
{
	/* The map may have stopped sharing while this table was being built. */
	return READ_ONCE(t->crowded) || rcu_access_pointer(t->b.spill) ||
	       (t->hasher->shared && !READ_ONCE(map->shares));
}

/*
 * The map can do without an array of the usual size. It needs a larger one only when the entries
 * will soon spill, or for a new hasher. Then it asks for an eighth more, or for what they need.
 */
static unsigned long grow(struct map *map, struct map_table *t, u32 entries)
{
	u32 least = min(t->b.size + DIV_ROUND_UP(t->b.size, 8), max_buckets(map));
	u32 needed = DIV_ROUND_UP(entries, SPILL_LOAD - 1);
	int err = rebuild(map, t, clamp(resized_buckets(entries), least, max_buckets(map)), true);

	if (err == -ENOMEM && (needed > t->b.size || needs_rekey(map, t))) {
		err = rebuild(map, t, clamp(needed, least, max_buckets(map)), false);
		WRITE_ONCE(map->stuck, err == -ENOMEM);
	}
	return delay_after(err);
}

/*
 * Resize, if that is due. Return the jiffies after which to look again: 0 after a rebuild.
 * Writers ask for growth by the @rough count. We go by that too, or they would ask without end.
 */
static unsigned long resize(struct map *map, struct map_table *t, u32 entries, u32 rough,
			    bool hurry)
{
	u64 now = get_jiffies_64();
	unsigned long delay;

	if (max(entries, rough) > t->grow_above) {
		WRITE_ONCE(t->grow_asked, true);
		if (!hurry && time_before64(now, map->next_grow))
			return map->next_grow - now;
		delay = grow(map, t, entries);
		map->next_grow = get_jiffies_64() + delay;
		return delay;
	}
	WRITE_ONCE(map->stuck, false);
	if (entries >= t->shrink_below)
		return NEVER;
	WRITE_ONCE(t->shrink_asked, true);
	if (!hurry && time_before64(now, map->next_shrink))
		return map->next_shrink - now;
	return delay_after(rebuild(map, t, max(resized_buckets(entries), min_buckets(map)), true));
}

/* The same as resize(), for a rekey. */
static unsigned long rekey(struct map *map, struct map_table *t, u32 entries)
{
	u64 now = get_jiffies_64();

	/* A new hasher would not help a table that holds too much. It has to grow first. */
	if (entries > TABHASH_LOAD * t->b.size)
		return NEVER;
	if (!needs_rekey(map, t)) {
		if (!t->hasher->guessable)
			return NEVER;
		if (!rng_is_initialized())
			return PAUSE;
	}
	if (time_before64(now, map->next_rekey))
		return map->next_rekey - now;
	return delay_after(rebuild(map, t, t->b.size, false));
}

/* Rebuild once at most, and queue the work for what is left. */
static void maintain(struct map *map, bool hurry)
{
	unsigned long delay;
	struct map_table *t;
	u32 entries, rough;

	mutex_lock(&map->mutex);
	t = current_table(map);
	/*
	 * Either we see a writer's count, or that writer sees the flags cleared and asks again.
	 * The count's lock orders the two.
	 */
	WRITE_ONCE(t->shrink_asked, false);
	WRITE_ONCE(t->grow_asked, false);
	rough = count_roughly(&map->count);
	entries = tabhash_count_settle(&map->count, t->b.size);
	delay = resize(map, t, entries, rough, hurry);
	if (delay)
		delay = min(delay, rekey(map, t, entries));
	mutex_unlock(&map->mutex);

	/* If a writer has asked meanwhile, the work is pending already and is not put off. */
	if (delay != NEVER)
		queue_delayed_work(workqueue, &map->work, delay);
}

static void maintain_work(struct work_struct *work)
{
	struct map *map = container_of(to_delayed_work(work), struct map, work);

	if (!READ_ONCE(map->dying))
		maintain(map, false);
}

/* @asked keeps every further writer from queueing the work again. */
static void ask(struct map *map, bool *asked, unsigned long delay)
{
	if (READ_ONCE(*asked))
		return;
	WRITE_ONCE(*asked, true);
	if (delay)
		queue_delayed_work(workqueue, &map->work, delay);
	else
		mod_delayed_work(workqueue, &map->work, 0);
}

void tabhash_rebuild_if_due(struct map *map, struct map_table *t)
{
	u32 entries = count_roughly(&map->count);

	if (entries > t->grow_above)
		ask(map, &t->grow_asked, 0);
	/* More removals are likely to follow, or the entries may come back. */
	if (entries < t->shrink_below)
		ask(map, &t->shrink_asked, PAUSE);
	if (READ_ONCE(t->crowded))
		ask(map, &t->rekey_asked, 0);
}

/**
 * tabhash_map_rekey() - have a map draw a new hasher, in the background
 * @map: the map
 *
 * The map does so by itself when keys collide. Call this to limit how long one secret is in use.
 * A map that had the shared hasher has one of its own from then on.
 *
 * Context: any but NMI.
 */
void tabhash_map_rekey(struct tabhash_map *map)
{
	struct map_table *t;

	rcu_read_lock();
	t = current_table(to_map(map));
	table_distrust_hasher(to_map(map), t);
	ask(to_map(map), &t->rekey_asked, 0);
	rcu_read_unlock();
}
EXPORT_SYMBOL_GPL(tabhash_map_rekey);

/**
 * tabhash_map_flush_work() - do now the resize or rekey that a map has due
 * @map: the map
 *
 * Call this to make room after tabhash_map_insert() has returned -EAGAIN or -ENOMEM, and then
 * try again. A rekey that would come too soon after the last is still left for later.
 *
 * Context: may sleep.
 */
void tabhash_map_flush_work(struct tabhash_map *map)
{
	maintain(to_map(map), true);
	/* An earlier plan to look again later must not delay what is due sooner now. */
	mod_delayed_work(workqueue, &to_map(map)->work, 0);
}
EXPORT_SYMBOL_GPL(tabhash_map_flush_work);

int tabhash_rebuild_start(struct map *map, const u8 *seed)
{
	struct map_table *t;

	/* Code that is built in may call before tabhash has started. */
	if (!workqueue)
		return -ENODEV;
	t = new_table(map, min_buckets(map), seed, false);
	if (IS_ERR(t))
		return PTR_ERR(t);
	publish(map, t);
	tabhash_count_settle(&map->count, t->b.size);
	INIT_DELAYED_WORK(&map->work, maintain_work);
	mutex_init(&map->mutex);
	mutex_init(&map->copying);
	map->next_rekey = get_jiffies_64();
	map->next_shrink = map->next_rekey;
	map->next_grow = map->next_rekey;
	if (t->hasher->guessable)
		queue_delayed_work(workqueue, &map->work, PAUSE);
	return 0;
}

struct map_table *tabhash_rebuild_abandon(struct map *map)
{
	WRITE_ONCE(map->dying, true);
	mutex_lock(&map->copying);
	mutex_unlock(&map->copying);
	/* A copy that has just finished may yet replace this table, which has every object too. */
	return get_current_table(map);
}

void tabhash_rebuild_stop(struct map *map)
{
	WRITE_ONCE(map->dying, true);
	cancel_delayed_work_sync(&map->work);
	mutex_destroy(&map->mutex);
	tabhash_table_put(to_table(rcu_dereference_protected(map->public.buckets, true)));
}

void tabhash_rebuild_queue(struct work_struct *work)
{
	queue_work(workqueue, work);
}

void tabhash_rebuild_flush(void)
{
	flush_workqueue(workqueue);
}

int __init tabhash_rebuild_init(void)
{
	workqueue = alloc_workqueue("tabhash", WQ_UNBOUND, 0);
	return workqueue ? 0 : -ENOMEM;
}

void tabhash_rebuild_exit(void)
{
	/* Retired tables reach the queue after their grace period. */
	rcu_barrier();
	destroy_workqueue(workqueue);
}
