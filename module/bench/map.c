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

/* A contender's @fixed is the length of its keys, or 0 if it takes any. */
static __always_inline size_t key_len_of(void *map, size_t fixed)
{
	return fixed ?: to_map(map)->params.key_len;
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
					       size_t fixed, bool control, bool written)
{
	size_t len = key_len_of(map, fixed);
	const struct tabhash_buckets *b;
	unsigned int found = 0;
	const void *key;

	rcu_read_lock();
	for (; n; n--, keys += len) {
		key = !written ? keys : fixed ? bench_written_key(keys, len) :
						bench_written_string(keys, len);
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

static void *create(u32 entries, u16 key_len)
{
	return tabhash_map_create(entries, &PARAMS(key_len));
}

#define CONTENDER(id, label, fixed, control)							\
static int id##_insert(void *map, struct bench_entry *e)					\
{												\
	return control ? control_insert(map, e, fixed) :					\
			 tabhash_map_insert(map, e, PARAMS(key_len_of(map, fixed)));		\
}												\
												\
static int id##_remove(void *map, struct bench_entry *e)					\
{												\
	return tabhash_map_remove(map, e, PARAMS(key_len_of(map, fixed)));			\
}												\
												\
static inline_all unsigned int id##_lookup(void *map, const u8 *keys, unsigned int n)		\
{												\
	return one_by_one(map, keys, n, fixed, control, false);					\
}												\
												\
static inline_all unsigned int id##_written(void *map, const u8 *keys, unsigned int n)		\
{												\
	return one_by_one(map, keys, n, fixed, control, true);					\
}												\
												\
static inline_all unsigned int id##_burst(void *map, const u8 *keys, unsigned int n)		\
{												\
	return in_bursts(map, keys, n, key_len_of(map, fixed), control);			\
}												\
												\
static const struct bench_contender id = {							\
	.name = label, .create = create, .destroy = destroy, .insert = id##_insert,		\
	.lookup = id##_lookup, .written = id##_written, .burst = id##_burst,			\
	.remove = id##_remove,									\
}

CONTENDER(map16, "tabhash", 16, false);
CONTENDER(map40, "tabhash", 40, false);
CONTENDER(map64, "tabhash", 64, false);
CONTENDER(var_map, "tabhash", 0, false);
CONTENDER(control16, "map_jhash2", 16, true);
CONTENDER(control40, "map_jhash2", 40, true);

static void *create_growing(u32 entries, u16 key_len)
{
	return tabhash_map_create(entries, &(struct tabhash_map_params){ KEY_OFFSET, key_len, 1 });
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

static const struct bench_contender *map_for(unsigned int len)
{
	if (bench_is_fixed(len))
		return len == 16 ? &map16 : len == 40 ? &map40 : &map64;
	return &var_map;
}

static int row(struct bench *b, unsigned int len, unsigned int entries, bool loaded)
{
	const struct bench_rhashtables *rht = tabhash_bench_rhashtables(len);
	struct bench_contender our_rht = *rht->tabhash;
	struct bench_race lookups = {
		"map", len, entries, loaded, GENMASK(BENCH_COLD_BURST_HIT, BENCH_HIT),
		{ map_for(len), rht->jhash2 },
	};
	const struct bench_race changes = {
		"map", len, entries, loaded,
		BIT(BENCH_INSERT) | BIT(BENCH_REMOVE) | BIT(BENCH_REINSERT),
		{ map_for(len), rht->jhash2 },
	};
	/* The largest tables take long to fill, so they get one peer unless they were asked for. */
	bool all_peers = entries <= 1000000 || b->params->entries;
	const struct bench_contender **next = lookups.of + 2;

	if (all_peers) {
		*next++ = rht->jhash_short;
		*next++ = rht->siphash;
		*next++ = rht->hsiphash;
	}
	if (b->brief)
		return tabhash_bench_race(b, &lookups);
	if (all_peers) {
		*next++ = rht->prefetched;
		/* Loaded keys may repeat, which the control does not check. */
		*next++ = loaded ? NULL : len == 16 ? &control16 : len == 40 ? &control40 : NULL;
		our_rht.name = "rht_tabhash";
		*next = &our_rht;
	}
	return tabhash_bench_race(b, &lookups) ?: tabhash_bench_race(b, &changes);
}

int tabhash_bench_map(struct bench *b)
{
	static const u32 key_lens[] = { 16, 40, 0 };
	static const u32 counts[] = { 1000, 100000, 1000000, 10000000, 0 };

	if (!b->brief)
		return tabhash_bench_rows(b, key_lens, counts, row);
	if (b->params->key_len || b->params->entries)
		return bench_brief_row(b, row);
	return row(b, 16, 1000, false) ?: row(b, 40, 1000, false) ?: row(b, 40, 1000000, false);
}

static void *create_sharing(u32 entries, u16 key_len)
{
	const struct tabhash_map_params params = { KEY_OFFSET, key_len, .shared_hasher = true };

	return tabhash_map_create(entries, &params);
}

static int shared_row(struct bench *b, unsigned int len, unsigned int entries)
{
	struct bench_contender sharing = *map_for(len), own = sharing;
	const struct bench_race race = {
		"shared", len, entries, false, BIT(BENCH_WRITTEN_HIT) | BIT(BENCH_MISS),
		{ &sharing, &own, tabhash_bench_rhashtables(len)->jhash_short }, .many = true,
	};

	sharing.create = create_sharing;
	own.name = "own_hashers";
	return tabhash_bench_race(b, &race);
}

int tabhash_bench_shared(struct bench *b)
{
	return shared_row(b, 16, 1000) ?: shared_row(b, 40, 1000) ?:
	       shared_row(b, 16, 10000) ?: shared_row(b, 40, 10000);
}
