/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The flow map: a concurrent hash table by linear probing. See map.rst in tabhash's
 * documentation.
 */
#ifndef _LINUX_TABHASH_MAP_H
#define _LINUX_TABHASH_MAP_H

#include <linux/build_bug.h>
#include <linux/err.h>
#include <linux/tabhash.h>
#include <linux/tabhash/internal/buckets.h>

#define TABHASH_MAP_MAX_KEY	256
#define TABHASH_MAP_MAX_ENTRIES	90000000

/**
 * struct tabhash_map_params - what a map's objects look like, and its options
 * @key_offset: where the key lies in an object
 * @key_len: the key's size: 1 to 256 bytes, at any alignment. Padding is part of the key.
 * @min_entries: 0 allocates room for ``max_entries`` at once. Any other number lets the map
 *	grow and shrink in the background, always keeping room for at least that many.
 * @seed: NULL, or 32 bytes for the map's first hasher, to make a test repeatable.
 *	Every resize and rekey draws a random hasher.
 * @hashfn: to hash keys yourself: return the hash of a key under the hasher @h. Keys that do not
 *	match must be hashed as different inputs. @key_len is then the size of what you pass to a
 *	lookup, and matters only in a burst.
 * @matchfn: goes with @hashfn: return whether @object has @key
 * @obj_hashfn: return @hashfn of an object's key. Without it, the map passes to @hashfn and
 *	@matchfn what lies at @key_offset.
 * @obj_matchfn: goes with @obj_hashfn: return whether two objects have the same key
 * @account: charge the map's memory to the memory cgroup of the task that creates it
 * @on_node: keep the buckets on the NUMA node @node
 * @nowait: do not wait for the kernel's random generator. Until that is ready the hasher may be
 *	guessable, as rhashtable's seed is. The map then rekeys by itself.
 * @node: see @on_node
 * @shared_hasher: use one hasher together with all other maps that ask for it, and keep it through
 *	resizes. That saves memory and cache. The map draws its own when it first rekeys. A map
 *	with a @seed never shares.
 *
 * Define one as ``static const``, and pass the same one to every call, so that the hash and the
 * compare are inlined. tabhash_map_create() may be given a copy with other options.
 *
 * The four functions run in any context that the map is used in, and under its spinlocks. During a
 * resize or rekey they also run with interrupts off.
 */
struct tabhash_map_params {
	u16 key_offset;
	u16 key_len;
	u32 min_entries;
	const u8 *seed;
	u32 (*hashfn)(const void *key, const struct tabhash *h);
	bool (*matchfn)(const void *key, const void *object);
	u32 (*obj_hashfn)(const void *object, const struct tabhash *h);
	bool (*obj_matchfn)(const void *object, const void *other);
	bool account;
	bool on_node;
	bool nowait;
	int node;
	bool shared_hasher;
};

/* The part of a map that the inline functions need. Its members are private. */
struct tabhash_map {
	struct tabhash_buckets __rcu *buckets;
	const struct tabhash *hasher;	/* that of the buckets, except for a moment */
	u64 key_kind;			/* __tabhash_key_kind() of its parameters */
};

/**
 * struct tabhash_map_pending - a lookup that has been started
 * @buckets: private
 * @hash: private
 */
struct tabhash_map_pending {
	const struct tabhash_buckets *buckets;
	u32 hash;
};

/**
 * struct tabhash_map_walk - a place in a walk over a map
 * @restarts: how often the walk has begun again, because the map was resized or rekeyed
 * @generation: private
 * @position: private
 * @first: private
 * @buckets: private
 * @bucket: private
 *
 * Set it to zero to begin. It holds no resources, so it can be copied or dropped at any time.
 */
struct tabhash_map_walk {
	unsigned int restarts;
	u32 position:3, first:29;
	u64 generation;
	const struct tabhash_buckets *buckets;
	const struct tabhash_bucket *bucket;
};

/**
 * struct tabhash_map_stats - the state of a map; approximate while writers run
 * @entries: objects in the map
 * @buckets: buckets, of seven slots each
 * @bytes: memory in use, without the hasher and the objects
 * @rekeys: times that the map drew a new hasher without resizing
 * @resizes: times that it grew or shrank
 * @hit_probes: mean number of buckets that a hit reads, in thousandths
 * @miss_probes: the same for a miss
 * @longest_probe: most buckets that any lookup reads
 * @fill: for 0 to 7, the number of buckets with that many entries
 * @spilled: entries that found no room in the buckets, and wait for a resize or rekey
 * @hasher_bytes: memory of the map's own hasher, on all CPUs; 0 while it has the shared one
 */
struct tabhash_map_stats {
	u32 entries;
	u32 buckets;
	size_t bytes;
	unsigned long rekeys;
	unsigned long resizes;
	u32 hit_probes;
	u32 miss_probes;
	u32 longest_probe;
	u32 fill[TABHASH_SLOTS + 1];
	u32 spilled;
	size_t hasher_bytes;
};

/* Not exported as tabhash_map_create: modules that ask for that were built without layout.h. */
struct tabhash_map *__tabhash_map_create(u32 max_entries, const struct tabhash_map_params *params);

/**
 * tabhash_map_create() - make a map
 * @max_entries: the most objects that it is to hold: 1 to 90,000,000
 * @params: its parameters
 *
 * Context: may sleep.
 * Return: the map, or an ERR_PTR(): -EINVAL for bad parameters, -ENOMEM if there is not
 * the memory, -EINTR as for tabhash_create(), or -ENODEV if tabhash is built in and its
 * subsys_initcall() has not run yet.
 */
static __always_inline struct tabhash_map *
tabhash_map_create(u32 max_entries, const struct tabhash_map_params *params)
{
	return __tabhash_map_create(max_entries, params);
}

void tabhash_map_destroy(struct tabhash_map *map);
void tabhash_map_destroy_empty(struct tabhash_map *map);
void tabhash_map_free_and_destroy(struct tabhash_map *map,
				  void (*free_fn)(void *object, void *arg), void *arg);
u32 tabhash_map_count(const struct tabhash_map *map);
void *tabhash_map_walk_next(const struct tabhash_map *map, struct tabhash_map_walk *walk);
void tabhash_map_flush_work(struct tabhash_map *map);
void tabhash_map_rekey(struct tabhash_map *map);
void tabhash_map_get_stats(struct tabhash_map *map, struct tabhash_map_stats *stats);

void *__tabhash_map_loop_enter(const struct tabhash_map *map, struct tabhash_map_walk *walk);
void *__tabhash_map_loop_next(struct tabhash_map_walk *walk);

/**
 * tabhash_map_for_each_rcu() - loop over the objects of a map
 * @object: the pointer that is set to each object in turn, and to NULL if the loop runs to its end
 * @map: the map
 * @walk: pointer to a &struct tabhash_map_walk, which is zero at first
 *
 * Anyone may insert and remove meanwhile, the loop's body too. A loop that runs from the beginning
 * to the end visits each object that is in the map all that time exactly once, even if the map is
 * resized. Other objects may or may not be visited.
 *
 * To pause, break out of the loop. A later loop with the same @walk begins with the object at which
 * you broke out, if that is still in the map. But if the map was resized or rekeyed since the
 * earlier loop began, the walk begins again, and ``walk->restarts`` grows. Objects are then
 * repeated, but none is missed.
 *
 * The loop reads every bucket, however few objects there are. To pause amid empty buckets too, use
 * tabhash_map_walk_next().
 *
 * Context: under rcu_read_lock(), which the body must not drop.
 */
#define tabhash_map_for_each_rcu(object, map, walk)			\
	for ((object) = __tabhash_map_loop_enter(map, walk); (object);	\
	     (object) = __tabhash_map_loop_next(walk))

/* Under rcu_read_lock(). @at has the hash of the first object, under any table of the map. */
void *__tabhash_map_insert(struct tabhash_map *map, void *object, struct tabhash_map_pending at);
int __tabhash_map_remove(struct tabhash_map *map, void *object, struct tabhash_map_pending at);
int __tabhash_map_replace(struct tabhash_map *map, void *old, void *new,
			  struct tabhash_map_pending at);

static __always_inline struct tabhash_buckets *__tabhash_map_buckets(const struct tabhash_map *map)
{
	return rcu_dereference_check(map->buckets, rcu_read_lock_any_held());
}

/*
 * Return the hasher of the buckets @b.
 *
 * Reading b->hasher would make the hash wait for @b, which may not be in the cache. So the map
 * keeps a copy of that pointer, which differs only for a moment during a rekey. We take the copy,
 * and check it in a branch. The CPU predicts the branch, and hashes while @b is being fetched.
 * OPTIMIZER_HIDE_VAR() keeps the compiler from using b->hasher once it knows the two are equal.
 */
static __always_inline const struct tabhash *__tabhash_map_hasher(const struct tabhash_map *map,
								  const struct tabhash_buckets *b)
{
	const struct tabhash *h = READ_ONCE(map->hasher), *guess = h;

	OPTIMIZER_HIDE_VAR(guess);
	if (unlikely(guess != b->hasher))
		h = READ_ONCE(b->hasher);
	return h;
}

static __always_inline struct tabhash_keying
__tabhash_keying(const struct tabhash_map_params params)
{
	return (struct tabhash_keying){ params.key_offset, params.key_len, params.hashfn,
					params.matchfn };
}

/* Parameters with no length would make every lookup go wrong in silence. */
static __always_inline void __tabhash_needs_key_len(const struct tabhash_map_params params)
{
	BUILD_BUG_ON_MSG(__builtin_constant_p(params.key_len) && !params.key_len,
			 "this lookup needs the key_len of the map's parameters, and that is 0");
}

/* Enough of the parameters to notice those of another map. */
static __always_inline u64 __tabhash_key_kind(const struct tabhash_map_params params)
{
	return (u64)params.key_offset << 18 | params.key_len << 2 | (params.hashfn ? 2 : 0) |
	       (params.obj_hashfn ? 1 : 0);
}

static __always_inline bool __tabhash_map_takes(const struct tabhash_map *map, const void *object,
						const struct tabhash_map_params params)
{
	return likely(__tabhash_is_object(object) && map->key_kind == __tabhash_key_kind(params));
}

static __always_inline struct tabhash_map_pending
__tabhash_map_hash_object(const struct tabhash_map *map, const void *object,
			  const struct tabhash_map_params params)
{
	const struct tabhash_buckets *b = __tabhash_map_buckets(map);

	return (struct tabhash_map_pending){
		b, params.obj_hashfn ? params.obj_hashfn(object, b->hasher) :
		   __tabhash_hash_key(object + params.key_offset, b->hasher,
				      __tabhash_keying(params))
	};
}

static __always_inline struct tabhash_map_pending
__tabhash_map_hash_key(const struct tabhash_map *map, const void *key,
		       const struct tabhash_map_params params)
{
	const struct tabhash_buckets *b = __tabhash_map_buckets(map);

	if (!params.hashfn)
		__tabhash_needs_key_len(params);
	return (struct tabhash_map_pending){
		b, __tabhash_hash_key(key, __tabhash_map_hasher(map, b), __tabhash_keying(params))
	};
}

/**
 * tabhash_map_lookup_start() - hash a key, and begin to fetch its bucket
 * @map: the map
 * @key: the key
 * @params: the map's parameters
 *
 * Do other work, such as starting more lookups, and then call tabhash_map_lookup_finish(). A
 * lookup that is no longer needed can simply be dropped.
 *
 * Context: as tabhash_map_lookup(). Hold rcu_read_lock() from the start to the finish.
 * Return: what to pass to tabhash_map_lookup_finish().
 */
static __always_inline struct tabhash_map_pending
tabhash_map_lookup_start(const struct tabhash_map *map, const void *key,
			 const struct tabhash_map_params params)
{
	struct tabhash_map_pending pending = __tabhash_map_hash_key(map, key, params);

	prefetch(pending.buckets->bucket + __tabhash_home(pending.buckets, pending.hash));
	return pending;
}

/**
 * tabhash_map_lookup_finish() - finish a lookup
 * @pending: from tabhash_map_lookup_start()
 * @key: the same key
 * @params: the map's parameters
 *
 * Return: as one call of tabhash_map_lookup() that lasted from the start until now.
 */
static __always_inline void *tabhash_map_lookup_finish(struct tabhash_map_pending pending,
						       const void *key,
						       const struct tabhash_map_params params)
{
	return __tabhash_probe(pending.buckets, pending.hash, key, __tabhash_keying(params));
}

/**
 * tabhash_map_lookup() - find an object by its key
 * @map: the map
 * @key: the key
 * @params: the map's parameters
 *
 * An object that is in the map during the whole call is always found.
 *
 * Context: any, even NMI, under rcu_read_lock().
 * Return: the object, which stays valid until rcu_read_unlock(); or NULL.
 */
static __always_inline void *tabhash_map_lookup(const struct tabhash_map *map, const void *key,
						const struct tabhash_map_params params)
{
	return tabhash_map_lookup_finish(__tabhash_map_hash_key(map, key, params), key, params);
}

/**
 * tabhash_map_lookup_burst() - find the objects of many keys
 * @map: the map
 * @keys: @n keys, end to end
 * @objects: for each key, receives its object or NULL; must not overlap @keys
 * @n: the number of keys, which may be 0
 * @params: the map's parameters
 *
 * In a large map this is several times as fast as single lookups, because the CPU fetches
 * the memory for all keys at once.
 *
 * Context: as tabhash_map_lookup().
 * Return: the number of keys that were found.
 */
static __always_inline unsigned int
tabhash_map_lookup_burst(const struct tabhash_map *map, const void *keys, void **objects,
			 unsigned int n, const struct tabhash_map_params params)
{
	__tabhash_needs_key_len(params);
	return __tabhash_lookup_burst(__tabhash_map_buckets(map), keys, objects, n,
				      __tabhash_keying(params));
}

/**
 * tabhash_map_insert_or_get() - add an object, or find the one that has its key
 * @map: the map
 * @object: as for tabhash_map_insert()
 * @params: the map's parameters
 *
 * Context: as tabhash_map_insert(), and under rcu_read_lock().
 * Return: NULL if @object went in; the object that has its key, which stays valid until
 * rcu_read_unlock(); or an ERR_PTR() of any other error of tabhash_map_insert().
 */
static __always_inline void *tabhash_map_insert_or_get(struct tabhash_map *map, void *object,
						       const struct tabhash_map_params params)
{
	if (!__tabhash_map_takes(map, object, params))
		return ERR_PTR(-EINVAL);
	return __tabhash_map_insert(map, object, __tabhash_map_hash_object(map, object, params));
}

/**
 * tabhash_map_insert() - add an object, unless its key is in the map already
 * @map: the map
 * @object: the object. Its key must not change until a grace period after its removal.
 * @params: the map's parameters
 *
 * Context: task or softirq, with interrupts on. It does not sleep. It takes a spinlock_t, so on
 * PREEMPT_RT preemption must be on. It allocates only if inserts have outrun the map's growth,
 * or if keys were chosen to collide.
 * Return: 0; -EEXIST if the key is present; -ENOSPC if the map holds ``max_entries``; or
 * -EINVAL for a NULL @object or another map's @params. Where it has to allocate, it can also
 * fail with -ENOMEM, or with -EAGAIN if too many keys collide until the map has rekeyed.
 */
static __always_inline int tabhash_map_insert(struct tabhash_map *map, void *object,
					      const struct tabhash_map_params params)
{
	void *holder;

	rcu_read_lock();
	holder = tabhash_map_insert_or_get(map, object, params);
	rcu_read_unlock();
	return IS_ERR_OR_NULL(holder) ? PTR_ERR(holder) : -EEXIST;
}

/**
 * tabhash_map_remove() - take an object out of the map
 * @map: the map
 * @object: the object
 * @params: the map's parameters
 *
 * Once this returns, the map itself no longer reads the object. Lookups and walks may still be
 * using it: unless you know that there are none, free it with kfree_rcu() or its like. If another
 * thread may remove and free it, call this under the rcu_read_lock() that found it.
 *
 * Context: as tabhash_map_insert(). It never allocates.
 * Return: 0; -ENOENT if this very object is not in the map; or -EINVAL as for an insert.
 */
static __always_inline int tabhash_map_remove(struct tabhash_map *map, void *object,
					      const struct tabhash_map_params params)
{
	int err;

	if (!__tabhash_map_takes(map, object, params))
		return -EINVAL;
	rcu_read_lock();
	err = __tabhash_map_remove(map, object, __tabhash_map_hash_object(map, object, params));
	rcu_read_unlock();
	return err;
}

/**
 * tabhash_map_replace() - put one object in the place of another with the same key
 * @map: the map
 * @old: the object to take out, which is then as after tabhash_map_remove()
 * @new: the object to put in
 * @params: the map's parameters
 *
 * A lookup that runs meanwhile finds @old or @new, never neither. It works in a full map too.
 *
 * Context: as tabhash_map_remove().
 * Return: 0; -ENOENT if @old is not in the map; or -EINVAL if the keys differ, or as for an insert.
 */
static __always_inline int tabhash_map_replace(struct tabhash_map *map, void *old, void *new,
					       const struct tabhash_map_params params)
{
	int err;

	if (!__tabhash_map_takes(map, old, params) || !__tabhash_is_object(new))
		return -EINVAL;
	rcu_read_lock();
	err = __tabhash_map_replace(map, old, new, __tabhash_map_hash_object(map, old, params));
	rcu_read_unlock();
	return err;
}

#endif /* _LINUX_TABHASH_MAP_H */
