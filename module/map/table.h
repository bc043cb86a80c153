/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASH_MAP_TABLE_H
#define TABHASH_MAP_TABLE_H

#include "private.h"

#define BUCKET_BYTES (sizeof(struct tabhash_bucket) + sizeof(u32))
/* Above this many entries for each bucket, an entry whose home is full goes into the spill. */
#define SPILL_LOAD 5

/* One slot, in the array or in the spill. It is passed by value, so that it stays in registers. */
struct place {
	struct tabhash_bucket *bucket;	/* NULL for no slot */
	u8 slot;
	bool displaced;		/* it is in the array, but not in its entry's home */
	bool crowded;		/* reserving it showed that the table needs a rekey */
	int err;		/* why none could be reserved */
};

/* With a NULL @seed the hasher is random. memory.h explains @optional. May return an ERR_PTR(). */
struct map_table *tabhash_table_create(struct map *map, u32 buckets, const u8 *seed, bool optional);
/* Drop a reference. The last one frees the table, and may sleep. */
void tabhash_table_put(struct map_table *t);

/* The bucket after @bucket, through the array and then the spill; NULL at the end. */
const struct tabhash_bucket *tabhash_table_next(const struct map_table *t,
						const struct tabhash_bucket *bucket);
/* The same, in the order in which the map's user gets the objects, which began at index @first. */
const struct tabhash_bucket *tabhash_table_walk(const struct map_table *t,
						const struct tabhash_bucket *bucket, u32 first);

u32 tabhash_table_hash(const struct map *map, const struct map_table *t, const void *object);
bool tabhash_same_key(const struct map *map, const void *object, const void *other);

/* The tag chooses the lock, so that an entry's lock is known without reading its object. */
static inline spinlock_t *table_lock(const struct map_table *t, u8 tag)
{
	return &t->locks[tag & t->lock_mask].lock;
}

static inline bool table_is_overloaded(const struct map *map, const struct map_table *t)
{
	return count_roughly(&map->count) > SPILL_LOAD * t->b.size;
}

/* Make a rekey due. From now on, the map draws hashers of its own. */
static inline void table_distrust_hasher(struct map *map, struct map_table *t)
{
	WRITE_ONCE(map->shares, false);
	WRITE_ONCE(t->crowded, true);
}

/* For all that follows, hold the lock of the tag of @hash. */

/* Find @object itself or, with @by_key, any object with its key. */
struct place __tabhash_table_find(const struct map *map, const struct map_table *t, u32 hash,
				  const void *object, bool by_key);
struct place __tabhash_table_reserve(struct map *map, struct map_table *t, u32 hash);
void __tabhash_table_count_passes(struct map_table *t, u32 hash, const struct tabhash_bucket *end,
				  int change);

static __always_inline void *object_at(struct place p)
{
	return rcu_dereference_raw(p.bucket->slot[p.slot]);
}

/* The slot of @object. The inline functions here take the usual case, in which the home decides. */
static __always_inline struct place table_locate(const struct map *map, const struct map_table *t,
						 u32 hash, const void *object)
{
	struct place p = { t->b.bucket + __tabhash_home(&t->b, hash) };
	u64 match = __tabhash_match(__tabhash_head(p.bucket), __tabhash_tag(hash));

	lockdep_assert_held(table_lock(t, __tabhash_tag(hash)));
	if (likely(match)) {
		p.slot = __tabhash_first(match);
		if (likely(object_at(p) == object))
			return p;
	}
	return __tabhash_table_find(map, t, hash, object, false);
}

/* The object that has the key of @object, or NULL. */
static __always_inline void *table_holder(const struct map *map, const struct map_table *t,
					  u32 hash, const void *object)
{
	u64 head = __tabhash_head(t->b.bucket + __tabhash_home(&t->b, hash));
	struct place p;

	lockdep_assert_held(table_lock(t, __tabhash_tag(hash)));
	if (likely(!__tabhash_match(head, __tabhash_tag(hash)) &&
		   !__tabhash_overflowed(head, hash) && !rcu_access_pointer(t->b.spill)))
		return NULL;
	p = __tabhash_table_find(map, t, hash, object, true);
	return p.bucket ? object_at(p) : NULL;
}

static __always_inline struct place reserve_in(struct tabhash_bucket *bucket, u32 hash)
{
	int slot = __tabhash_claim(bucket, (void *)TABHASH_RESERVED);

	if (unlikely(slot < 0))
		return (struct place){};
	WRITE_ONCE(bucket->tag[slot], __tabhash_tag(hash));
	return (struct place){ bucket, slot };
}

/* Take a slot, in which readers find nothing yet. Follow this with table_fill() or _release(). */
static __always_inline struct place table_reserve(struct map *map, struct map_table *t, u32 hash)
{
	struct tabhash_bucket *home = t->b.bucket + __tabhash_home(&t->b, hash);

	if (likely(!READ_ONCE(home->overflow))) {
		struct place p = reserve_in(home, hash);

		if (likely(p.bucket))
			return p;
	}
	return __tabhash_table_reserve(map, t, hash);
}

static __always_inline void table_fill(struct place p, void *object)
{
	rcu_assign_pointer(p.bucket->slot[p.slot], object);
}

static __always_inline void table_release(struct map_table *t, u32 hash, struct place p)
{
	WRITE_ONCE(p.bucket->tag[p.slot], 0);
	if (unlikely(p.displaced))
		__tabhash_table_count_passes(t, hash, p.bucket, -1);
	/* Pairs with the cmpxchg() of the slot's next owner, whose tag must come after our 0. */
	smp_store_release((void __force **)&p.bucket->slot[p.slot], NULL);
}

#endif /* TABHASH_MAP_TABLE_H */
