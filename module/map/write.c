// SPDX-License-Identifier: GPL-2.0
/*
 * Inserting, replacing and removing, and why that is safe beside readers and a rebuild.
 * tabhash's litmus tests check each numbered step against the kernel's memory model.
 *
 * Writers
 * -------
 * 1. A writer holds the lock that its key's tag chooses, so writers of one key take turns: of
 *    two racing inserts, the second finds the first. Writers of other keys may share a bucket.
 *    They reserve a slot by cmpxchg() on its pointer, and only a slot's owner stores to its tag.
 *    A removal clears the tag and then releases the pointer, so the next owner's tag comes later.
 *    Overflow bits and their counts change under overflow_lock.
 * 2. The map reads an object only while it holds the lock of that entry's tag. A removal takes
 *    the same lock, so once it returns the map is done with the object.
 *
 * Readers
 * -------
 * 3. A reader sees only whole objects. A pointer is published with release order, and the
 *    reader's loads depend on it. The reader returns only an object whose key it has compared.
 *    So a stale or reused tag costs a compare, or finds no object, and no more.
 * 4. A reader finds a key that is present throughout. That key's insert happened before the
 *    lookup, so its pointer, tag, overflow bits and nodes of the spill are visible. Until the key
 *    is removed, only a replacement changes the pointer, and in one store. Every later store to
 *    an overflow byte keeps the key's bit, because the key is still counted in passed[]. So it
 *    does not matter in which order, or in how many pieces, the reader loads these.
 *
 * Rebuilds
 * --------
 * A resize or rekey copies every pointer into a future table, and then publishes that with
 * rcu_assign_pointer(). Nothing is moved out of the old table, so a reader uses just one.
 *
 * 5. The future table is complete when it is published. The worker sets ->future and then
 *    takes and drops each lock of the old table. Writers that came before have finished, so
 *    the copy sees their work. Writers that come after see ->future, and change both tables,
 *    holding their key's lock in each. The worker copies an entry under the same two locks,
 *    and only if it is still in the old table, so it cannot bring a removed one back.
 * 6. A writer never acts on a stale table. With both locks held, it checks that the old table
 *    is still current. If a writer of the same key has used the new table alone, that writer
 *    saw the new pointer and then dropped the lock that we now hold, so we see it too. If it has
 *    used a still later table, the worker has taken and dropped that lock on the way there.
 *    Writers check in the same way that the future table has not been abandoned.
 * 7. Once the new table is published, other keys can be removed without the old table's locks,
 *    so step 2 no longer holds there. The worker therefore first sets ->copied, and again takes
 *    and drops each lock. From then on, inserts compare keys in the future table instead.
 * 8. A reader may go on in the old table, which then misses later changes. Those overlap the
 *    lookup, so either answer is right. The old table may point to an object that was removed
 *    from the new one alone. But that removal came after the reader loaded the table's
 *    pointer, so the object's grace period waits for the reader.
 *
 * Two lookups by one reader are not ordered. While an insert is under way, the first may find
 * the object in the old table, and the second may miss it in the new one.
 *
 * The limit
 * ---------
 * 9. An insert is refused only if every place is in use: see count.c. A removal frees its
 *    place before its slot, so whoever sees an object gone from a full map can insert another.
 */

#include <linux/export.h>

#include "rebuild.h"

/* The locks of one key: in the current table, and in the future one if there is one. */
struct writer {
	struct map_table *table, *future;
	u32 hash, future_hash;
};

static __always_inline spinlock_t *lock_of(const struct map_table *t, u32 hash)
{
	return table_lock(t, __tabhash_tag(hash));
}

static __always_inline void unlock_key(const struct writer w)
{
	if (w.future) {
		/* sparse cannot follow a lock that is held only sometimes, so it is not told. */
		__acquire(lock_of(w.future, w.future_hash));
		spin_unlock(lock_of(w.future, w.future_hash));
	}
	spin_unlock_bh(lock_of(w.table, w.hash));
}

/* Check, with both locks held, that the future table is neither published nor abandoned. */
static __always_inline struct writer lock_key(const struct map *map, const void *object)
{
	struct writer w = {};

	for (;;) {
		w.table = current_table(map);
		w.hash = tabhash_table_hash(map, w.table, object);
		spin_lock_bh(lock_of(w.table, w.hash));
		w.future = rcu_dereference(w.table->future);
		if (!w.future)
			return w;
		w.future_hash = tabhash_table_hash(map, w.future, object);
		spin_lock_nested(lock_of(w.future, w.future_hash), SINGLE_DEPTH_NESTING);
		__release(lock_of(w.future, w.future_hash));
		if (current_table(map) == w.table &&
		    rcu_access_pointer(w.table->future) == w.future)
			return w;
		unlock_key(w);
	}
}

static __always_inline void *find_holder(const struct map *map, const struct writer w,
					 const void *object)
{
	/* See step 7. */
	if (w.future && READ_ONCE(w.table->copied))
		return table_holder(map, w.future, w.future_hash, object);
	return table_holder(map, w.table, w.hash, object);
}

/* Both slots are reserved before either is filled, so an insert that fails was never visible. */
static __always_inline struct place add(struct map *map, const struct writer w, void *object)
{
	struct place now, future;

	/* The exact count lets a map that cannot grow take one entry for each that it loses. */
	if (unlikely(READ_ONCE(map->stuck)) && table_is_overloaded(map, w.table) &&
	    tabhash_count_sum(&map->count) > SPILL_LOAD * w.table->b.size)
		return (struct place){ .err = -ENOMEM };
	now = table_reserve(map, w.table, w.hash);
	if (unlikely(!now.bucket))
		return now;
	if (w.future) {
		future = table_reserve(map, w.future, w.future_hash);
		if (!future.bucket) {
			table_release(w.table, w.hash, now);
			return future;
		}
		table_fill(future, object);
	}
	table_fill(now, object);
	return now;
}

static __always_inline void *insert(struct map *map, const struct writer w, void *object)
{
	void *holder = find_holder(map, w, object);
	struct place p;
	int counted;

	if (holder)
		return holder;
	counted = count_up(&map->count);
	if (unlikely(counted < 0))
		return ERR_PTR(counted);
	p = add(map, w, object);
	if (unlikely(p.err))
		count_down(&map->count);
	if (unlikely(counted || p.crowded || p.err))
		tabhash_rebuild_if_due(map, w.future ?: w.table);
	return ERR_PTR(p.err);
}

/* Put @new in the place of @old. A NULL @new removes it. */
static __always_inline void *exchange(struct map *map, const struct writer w, void *old, void *new)
{
	struct place now = table_locate(map, w.table, w.hash, old), future = {};
	int counted;

	if (unlikely(!now.bucket))
		return ERR_PTR(-ENOENT);
	/* If the future table lacks it, the worker has yet to copy its slot. */
	if (w.future)
		future = table_locate(map, w.future, w.future_hash, old);
	if (new) {
		if (future.bucket)
			table_fill(future, new);
		table_fill(now, new);
		return NULL;
	}
	counted = count_down(&map->count);
	if (future.bucket)
		table_release(w.future, w.future_hash, future);
	table_release(w.table, w.hash, now);
	if (unlikely(counted))
		tabhash_rebuild_if_due(map, w.future ?: w.table);
	return NULL;
}

static noinline void *change_both(struct map *map, bool inserts, void *object, void *other)
{
	const struct writer w = lock_key(map, object);
	void *result = inserts ? insert(map, w, object) : exchange(map, w, object, other);

	unlock_key(w);
	return result;
}

/* Unless a rebuild is under way, the hash that the caller has inlined is all that we need. */
static __always_inline void *change(struct tabhash_map *public, struct tabhash_map_pending at,
				    bool inserts, void *object, void *other)
{
	const struct writer w = { to_table(at.buckets), NULL, at.hash };
	struct map *map = to_map(public);
	void *result;

	/* The bucket and the lock are then fetched together. */
	prefetchw(at.buckets->bucket + __tabhash_home(at.buckets, at.hash));
	spin_lock_bh(lock_of(w.table, w.hash));
	if (unlikely(rcu_access_pointer(w.table->future))) {
		unlock_key(w);
		return change_both(map, inserts, object, other);
	}
	result = inserts ? insert(map, w, object) : exchange(map, w, object, other);
	unlock_key(w);
	return result;
}

void *__tabhash_map_insert(struct tabhash_map *map, void *object, struct tabhash_map_pending at)
{
	return change(map, at, true, object, NULL);
}
EXPORT_SYMBOL_GPL(__tabhash_map_insert);

int __tabhash_map_remove(struct tabhash_map *map, void *object, struct tabhash_map_pending at)
{
	return PTR_ERR(change(map, at, false, object, NULL));
}
EXPORT_SYMBOL_GPL(__tabhash_map_remove);

int __tabhash_map_replace(struct tabhash_map *map, void *old, void *new,
			  struct tabhash_map_pending at)
{
	if (!tabhash_same_key(to_map(map), new, old))
		return -EINVAL;
	return PTR_ERR(change(map, at, false, old, new));
}
EXPORT_SYMBOL_GPL(__tabhash_map_replace);
