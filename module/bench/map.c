// SPDX-License-Identifier: GPL-2.0
/* Suites "map" and "shared": the flow map against rhashtable at its best. */

#include <linux/jhash.h>
#include <linux/tabhash/map.h>

#include "../map/private.h"
#include "map.h"
#include "rhashtable.h"

#define KEY_OFFSET	offsetof(struct bench_entry, key)
#define KEYING(len)	((const struct tabhash_keying){ KEY_OFFSET, len })
#define PARAMS(len)	((const struct tabhash_map_params){ KEY_OFFSET, len })

static void destroy(void *map)
{
	tabhash_map_destroy(map);
}

/*
 * The control is a map's buckets, filled and searched by jhash2(), which shows how much of the
 * gain comes from the layout and the prefetching. Its seed is the number of buckets.
 */
static __always_inline u32 control_hash(const struct tabhash_buckets *b, const void *key,
					size_t len)
{
	return jhash2(key, len / 4, b->size);
}

static __always_inline int control_insert(void *map, struct bench_entry *e, size_t len)
{
	const struct tabhash_buckets *b;

	rcu_read_lock();
	b = __tabhash_map_buckets(map);
	__tabhash_place(b, control_hash(b, e->key, len), e);
	rcu_read_unlock();
	return 0;
}

static __always_inline unsigned int one_by_one(void *map, const u8 *keys, unsigned int n,
					       size_t len, bool control, bool written)
{
	const struct tabhash_buckets *b;
	unsigned int found = 0;
	const void *key;

	rcu_read_lock();
	for (; n; n--, keys += len) {
		key = written ? bench_written_key(keys, len) : keys;
		if (control) {
			b = __tabhash_map_buckets(map);
			found += !!__tabhash_probe(b, control_hash(b, key, len), key, KEYING(len));
		} else {
			found += !!tabhash_map_lookup(map, key, PARAMS(len));
		}
	}
	rcu_read_unlock();
	return found;
}

static __always_inline unsigned int control_burst(void *map, const u8 *keys, void **objects,
						  size_t len)
{
	const struct tabhash_buckets *shared = __tabhash_map_buckets(map), b = *shared;
	u32 hashes[BENCH_BURST] __tabhash_uninitialized;
	unsigned int i;

	for (i = 0; i < BENCH_BURST; i++) {
		hashes[i] = control_hash(&b, keys + i * len, len);
		prefetch(b.bucket + __tabhash_home(&b, hashes[i]));
	}
	return __tabhash_probe_burst(shared, hashes, keys, objects, BENCH_BURST, KEYING(len));
}

static __always_inline unsigned int in_bursts(void *map, const u8 *keys, unsigned int n, size_t len,
					      bool control)
{
	unsigned int found = 0, step = BENCH_BURST;
	void *objects[BENCH_BURST];

	/* A driver's bursts vary in length, so the compiler must not know ours. */
	OPTIMIZER_HIDE_VAR(step);
	rcu_read_lock();
	for (; n; n -= step, keys += step * len) {
		found += control ? control_burst(map, keys, objects, len) :
				   tabhash_map_lookup_burst(map, keys, objects, step, PARAMS(len));
		bench_use((unsigned long)objects);
	}
	rcu_read_unlock();
	return found;
}

#define CONTENDER(id, label, len, control)							\
static void *id##_create(u32 entries)								\
{												\
	return tabhash_map_create(entries, &PARAMS(len));					\
}												\
												\
static int id##_insert(void *map, struct bench_entry *e)					\
{												\
	return control ? control_insert(map, e, len) : tabhash_map_insert(map, e, PARAMS(len));	\
}												\
												\
static int id##_remove(void *map, struct bench_entry *e)					\
{												\
	return tabhash_map_remove(map, e, PARAMS(len));						\
}												\
												\
static inline_all unsigned int id##_lookup(void *map, const u8 *keys, unsigned int n)		\
{												\
	return one_by_one(map, keys, n, len, control, false);					\
}												\
												\
static inline_all unsigned int id##_written(void *map, const u8 *keys, unsigned int n)		\
{												\
	return one_by_one(map, keys, n, len, control, true);					\
}												\
												\
static inline_all unsigned int id##_burst(void *map, const u8 *keys, unsigned int n)		\
{												\
	return in_bursts(map, keys, n, len, control);						\
}												\
												\
static const struct bench_contender id = {							\
	.name = label, .create = id##_create, .destroy = destroy, .insert = id##_insert,	\
	.lookup = id##_lookup, .written = id##_written, .burst = id##_burst,			\
	.remove = id##_remove,									\
}

CONTENDER(map16, "tabhash", 16, false);
CONTENDER(map40, "tabhash", 40, false);
CONTENDER(control16, "map_jhash2", 16, true);
CONTENDER(control40, "map_jhash2", 40, true);

static void *create_growing(u32 entries)
{
	return tabhash_map_create(entries, &(struct tabhash_map_params){ KEY_OFFSET, 16, 1 });
}

static void settle(void *map)
{
	tabhash_map_flush_work(map);
}

static const void *array(void *map)
{
	return __tabhash_map_buckets(map);
}

static size_t bytes(void *map)
{
	const struct map_table *t;
	size_t sum = 0;

	for (t = current_table(to_map(map)); t; t = rcu_dereference(t->future))
		sum += t->bytes + READ_ONCE(t->nodes) * sizeof(struct tabhash_spill);
	return sum;
}

static void rekey(void *map)
{
	tabhash_map_rekey(map);
}

static const struct bench_contender growing16 = {
	.name = "tabhash", .create = create_growing, .destroy = destroy, .insert = map16_insert,
	.lookup = map16_lookup, .settle = settle, .array = array, .bytes = bytes, .rekey = rekey,
};

const struct bench_contender * const tabhash_bench_growing_map = &growing16;

static int row(struct bench *b, unsigned int len, unsigned int entries)
{
	const struct bench_rhashtables *rht = tabhash_bench_rhashtables(len);
	const struct bench_contender *map = len == 16 ? &map16 : &map40;
	const char *name = len == 16 ? "16B" : "40B";
	struct bench_contender our_rht = *rht->tabhash;
	const struct bench_race lookups = {
		"map", name, len, entries, false, GENMASK(BENCH_COLD_BURST_HIT, BENCH_HIT),
		/* A NULL ends the list early: for the largest tables, and for a brief run. */
		{ map, rht->jhash2, entries > 1000000 ? NULL : rht->jhash_short, rht->siphash,
		  rht->hsiphash, b->brief ? NULL : rht->prefetched,
		  len == 16 ? &control16 : &control40, &our_rht },
	};
	const struct bench_race changes = {
		"map", name, len, entries, false,
		BIT(BENCH_INSERT) | BIT(BENCH_REMOVE) | BIT(BENCH_REINSERT), { map, rht->jhash2 },
	};

	our_rht.name = "rht_tabhash";
	return tabhash_bench_race(b, &lookups) ?: b->brief ? 0 : tabhash_bench_race(b, &changes);
}

int tabhash_bench_map(struct bench *b)
{
	static const unsigned int counts[] = { 1000, 100000, 1000000, 10000000 };
	int i, err = 0;

	if (b->brief)
		return row(b, 16, 1000) ?: row(b, 40, 1000) ?: row(b, 40, 1000000);
	for (i = 0; i < ARRAY_SIZE(counts) && !err; i++)
		err = row(b, 16, counts[i]) ?: row(b, 40, counts[i]);
	return err;
}

static void *create_sharing(u32 entries, u16 len)
{
	const struct tabhash_map_params params = { KEY_OFFSET, len, .shared_hasher = true };

	return tabhash_map_create(entries, &params);
}

static void *create_sharing16(u32 entries)
{
	return create_sharing(entries, 16);
}

static void *create_sharing40(u32 entries)
{
	return create_sharing(entries, 40);
}

static int shared_row(struct bench *b, unsigned int len, unsigned int entries)
{
	struct bench_contender sharing = len == 16 ? map16 : map40, own = sharing;
	const struct bench_race race = {
		"shared", len == 16 ? "16B" : "40B", len, entries, false,
		BIT(BENCH_WRITTEN_HIT) | BIT(BENCH_MISS),
		{ &sharing, &own, tabhash_bench_rhashtables(len)->jhash_short }, .many = true,
	};

	sharing.create = len == 16 ? create_sharing16 : create_sharing40;
	own.name = "own_hashers";
	return tabhash_bench_race(b, &race);
}

int tabhash_bench_shared(struct bench *b)
{
	return shared_row(b, 16, 1000) ?: shared_row(b, 40, 1000) ?:
	       shared_row(b, 16, 10000) ?: shared_row(b, 40, 10000);
}
