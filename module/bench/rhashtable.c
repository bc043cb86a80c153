// SPDX-License-Identifier: GPL-2.0
/* Suite "table": rhashtable, with each hash. */

#include <linux/tabhash/internal/compat.h>
#include <linux/tabhash/rhashtable.h>

#include "rhashtable.h"

static u32 hsiphash_hashfn(const void *data, u32 len, u32 seed)
{
	const hsiphash_key_t key = { { seed, ~seed } };

	return hsiphash(data, len, &key);
}

static u32 siphash_hashfn(const void *data, u32 len, u32 seed)
{
	const siphash_key_t key = { { seed, ~seed } };

	return siphash(data, len, &key);
}

/* With the last word in its seed, jhash needs one round fewer for a flow. */
static __always_inline u32 jhash_short(const void *key, u32 len, u32 seed, bool written)
{
	if (len == 16)
		return jhash_3words(WORD(0), WORD(1), PORTS(2), seed ^ WORD(3));
	if (len == 40)
		return JHASH2_36(seed ^ WORD(9));
	return jhash2(key, len / 4 - 1, seed ^ WORD(len / 4 - 1));
}

static u32 jhash_short_hashfn(const void *key, u32 len, u32 seed)
{
	return jhash_short(key, len, seed, false);
}

static u32 jhash_written_hashfn(const void *key, u32 len, u32 seed)
{
	return jhash_short(key, len, seed, true);
}

static __always_inline u64 differ_by_8(const void *a, const void *b, size_t at)
{
	return get_unaligned((const u64 *)(a + at)) ^ get_unaligned((const u64 *)(b + at));
}

/* For keys that rest, a peer's best compare goes by 8 bytes. */
static __always_inline bool differ_wide(const void *a, const void *b, size_t len)
{
	u64 difference = 0;
	size_t at;

	if (len < 8)
		return __tabhash_differ(a, b, len);
#pragma GCC unroll 8
	for (at = 0; at < len - 8; at += 8)
		difference |= differ_by_8(a, b, at);
	return difference | differ_by_8(a, b, len - 8);
}

static void *create(const struct rhashtable_params *params, u16 key_len)
{
	struct rhashtable *ht = tabhash_zalloc(sizeof(*ht));
	struct rhashtable_params with_len = *params;
	int err;

	with_len.key_len = key_len;
	err = ht ? rhashtable_init(ht, &with_len) : -ENOMEM;
	if (!err)
		return ht;
	kvfree(ht);
	return ERR_PTR(err);
}

static void destroy(void *ht)
{
	rhashtable_destroy(ht);
	kvfree(ht);
}

static void settle(void *ht)
{
	tabhash_rhashtable_settle(ht);
}

static const void *array(void *table)
{
	return rcu_access_pointer(((struct rhashtable *)table)->tbl);
}

/* The link in each entry counts too, since the flow map needs none. */
static size_t bytes(void *table)
{
	struct rhashtable *ht = table;
	size_t links = atomic_read(&ht->nelems);
	const struct bucket_table *tbl;

	for (tbl = rcu_dereference(ht->tbl); tbl; tbl = rcu_dereference(tbl->future_tbl))
		links += tbl->size;
	return links * sizeof(struct rhash_head);
}

static void count_chains(void *table, struct bench_spread *spread)
{
	struct rhashtable *ht = table;
	/* Nothing else has this table, and its worker is done. */
	const struct bucket_table *tbl = rcu_dereference_protected(ht->tbl, true);
	unsigned int bucket, length;
	struct rhash_head *pos;

	for (bucket = 0; bucket < tbl->size; bucket++) {
		length = 0;
		rcu_read_lock();
		rht_for_each_rcu(pos, tbl, bucket)
			length++;
		rcu_read_unlock();
		bench_count_chain(spread, length);
		if (bucket % 4096 == 0)
			cond_resched();
	}
}

/*
 * A control: what prefetching alone does for rhashtable. It fetches the buckets of a burst,
 * then the first entry of each, and then walks the chains. No resize may be going on.
 */
static __always_inline unsigned int prefetched(struct rhashtable *ht, const u8 *keys,
					       const struct rhashtable_params params)
{
	const struct bucket_table *tbl = rcu_dereference(ht->tbl);
	struct rhash_lock_head __rcu *const *bucket[BENCH_BURST] __tabhash_uninitialized;
	struct rhash_head *first[BENCH_BURST] __tabhash_uninitialized, *pos;
	unsigned int i, found = 0;

	for (i = 0; i < BENCH_BURST; i++) {
		bucket[i] =
			rht_bucket(tbl, rht_key_hashfn(ht, tbl, keys + i * params.key_len, params));
		prefetch(bucket[i]);
	}
	for (i = 0; i < BENCH_BURST; i++) {
		first[i] = rht_ptr_rcu(bucket[i]);
		prefetch(first[i]);
		prefetch((void *)first[i] + params.key_offset + params.key_len - 1);
	}
	for (i = 0; i < BENCH_BURST; i++, keys += params.key_len) {
		for (pos = first[i]; !rht_is_a_nulls(pos); pos = rcu_dereference(pos->next)) {
			if (!differ_wide((void *)pos + params.key_offset, keys, params.key_len)) {
				found++;
				break;
			}
		}
	}
	return found;
}

/* Not __always_inline, behind which gcc would leave the lookup a call with indirect functions. */
static inline unsigned int one_by_one(struct rhashtable *ht, const u8 *keys, unsigned int n,
				      const struct rhashtable_params params, bool written)
{
	unsigned int found = 0, len = params.key_len ?: ht->p.key_len;
	const void *key;

	rcu_read_lock();
	for (; n; n--, keys += len) {
		key = !written ? keys : params.key_len ? bench_written_key(keys, len) :
							 bench_written_string(keys, len);
		found += !!rhashtable_lookup(ht, key, params);
	}
	rcu_read_unlock();
	return found;
}

/*
 * Constant parameters let rhashtable inline the hash. With no hashfn it takes jhash2, and with a
 * key_len of 0 it takes the length from the table.
 */
#define PARAMS(name, len, hash, compare)							\
static const struct rhashtable_params name = {							\
	.head_offset = offsetof(struct bench_entry, node),					\
	.key_offset = offsetof(struct bench_entry, key),					\
	.key_len = len,										\
	.hashfn = hash,										\
	.obj_cmpfn = compare,									\
}

#define FUNCTIONS(id, written_params)								\
static void *id##_create(u32 entries, u16 key_len)						\
{												\
	return create(&id##_params, key_len);							\
}												\
												\
static inline_all int id##_insert(void *ht, struct bench_entry *e)				\
{												\
	return rhashtable_lookup_insert_fast(ht, &e->node, id##_params);			\
}												\
												\
static inline_all unsigned int id##_lookup(void *ht, const u8 *keys, unsigned int n)		\
{												\
	return one_by_one(ht, keys, n, id##_params, false);					\
}												\
												\
static inline_all unsigned int id##_written(void *ht, const u8 *keys, unsigned int n)		\
{												\
	return one_by_one(ht, keys, n, written_params, true);					\
}

#define MEMBERS(id)										\
	.create = id##_create, .destroy = destroy, .insert = id##_insert,			\
	.lookup = id##_lookup, .written = id##_written, .settle = settle, .array = array,	\
	.bytes = bytes

/* Keys that were just written have a hash function and a compare of their own. */
#define CONTENDER(id, label, len, hash, compare, written_hash, written_compare, ...)		\
	PARAMS(id##_params, len, hash, compare);						\
	PARAMS(id##_written_params, len, written_hash, written_compare);			\
	FUNCTIONS(id, id##_written_params)							\
	static const struct bench_contender id = {						\
		.name = label, MEMBERS(id), .count_chains = count_chains, __VA_ARGS__		\
	}

#define PEER(id, label, len, hash, written_hash, ...)						\
	CONTENDER(id##len, label, len, hash, wide##len##_cmpfn, written_hash,			\
		  ours##len##_params_cmpfn, __VA_ARGS__)

/* Our contender uses the helper, as a user would. For written keys, peers borrow its compare. */
#define CONTENDERS(len, short_name)								\
struct entry##len {										\
	struct rhash_head node;									\
	u8 key[len] __aligned(8);								\
};												\
												\
DEFINE_TABHASH_RHT_PARAMS(ours##len##_params, struct entry##len, node, key);			\
FUNCTIONS(ours##len, ours##len##_params)							\
static const struct bench_contender ours##len = {						\
	.name = "tabhash", MEMBERS(ours##len), .count_chains = count_chains,			\
};												\
												\
static inline int wide##len##_cmpfn(struct rhashtable_compare_arg *arg, const void *object)	\
{												\
	return differ_wide(object + offsetof(struct bench_entry, key), arg->key, len);		\
}												\
												\
static int remove##len(void *ht, struct bench_entry *e);					\
PEER(jhash, "jhash2", len, NULL, NULL, .remove = remove##len);					\
PEER(hsip, "hsiphash", len, hsiphash_hashfn, hsiphash_hashfn);					\
PEER(sip, "siphash", len, siphash_hashfn, siphash_hashfn);					\
PEER(short, short_name, len, jhash_short_hashfn, jhash_written_hashfn);				\
CONTENDER(ours_memcmp##len, "memcmp_tabhash", len, tabhash_rht_hashfn, NULL,			\
	  tabhash_rht_hashfn, NULL);								\
CONTENDER(jhash_memcmp##len, "memcmp_jhash2", len, NULL, NULL, NULL, NULL);			\
												\
static inline_all int remove##len(void *ht, struct bench_entry *e)				\
{												\
	return rhashtable_remove_fast(ht, &e->node, jhash##len##_params);			\
}												\
												\
static inline_all unsigned int burst##len(void *ht, const u8 *keys, unsigned int n)		\
{												\
	unsigned int found = 0;									\
												\
	rcu_read_lock();									\
	for (; n; n -= BENCH_BURST, keys += BENCH_BURST * (len))				\
		found += prefetched(ht, keys, jhash##len##_params);				\
	rcu_read_unlock();									\
	return found;										\
}												\
												\
static const struct bench_contender prefetched##len = {						\
	.name = "prefetched_jhash2", MEMBERS(jhash##len), .burst = burst##len,			\
};												\
												\
static const struct bench_rhashtables all##len = {						\
	&ours##len, &jhash##len, &hsip##len, &sip##len, &short##len, &prefetched##len,		\
	&ours_memcmp##len, &jhash_memcmp##len,							\
}

CONTENDERS(16, "jhash_3words");
CONTENDERS(40, "jhash2/36");
CONTENDERS(64, "jhash2/60");

/* The contenders for all other keys, whose length is a variable. */

static inline u32 var_jhash_hashfn(const void *key, u32 len, u32 seed)
{
	return len % 4 ? jhash(key, len, seed) : jhash2(key, len / 4, seed);
}

static inline u32 var_short_hashfn(const void *key, u32 len, u32 seed)
{
	return jhash2(key, len / 4 - 1, seed ^ WORD(len / 4 - 1));
}

static inline int var_cmpfn(struct rhashtable_compare_arg *arg, const void *object)
{
	return __tabhash_differ(object + offsetof(struct bench_entry, key), arg->key,
				arg->ht->p.key_len);
}

static inline int var_wide_cmpfn(struct rhashtable_compare_arg *arg, const void *object)
{
	return differ_wide(object + offsetof(struct bench_entry, key), arg->key,
			   arg->ht->p.key_len);
}

static int var_remove(void *ht, struct bench_entry *e);
CONTENDER(var_ours, "tabhash", 0, tabhash_rht_hashfn, var_cmpfn, tabhash_rht_hashfn, var_cmpfn);
CONTENDER(var_jhash2, "jhash2", 0, var_jhash_hashfn, var_wide_cmpfn, var_jhash_hashfn, var_cmpfn,
	  .remove = var_remove);
CONTENDER(var_short, "jhash2/short", 0, var_short_hashfn, var_wide_cmpfn, var_short_hashfn,
	  var_cmpfn);
CONTENDER(var_hsip, "hsiphash", 0, hsiphash_hashfn, var_wide_cmpfn, hsiphash_hashfn, var_cmpfn);
CONTENDER(var_sip, "siphash", 0, siphash_hashfn, var_wide_cmpfn, siphash_hashfn, var_cmpfn);
CONTENDER(var_ours_memcmp, "memcmp_tabhash", 0, tabhash_rht_hashfn, NULL, tabhash_rht_hashfn, NULL);
CONTENDER(var_jhash2_memcmp, "memcmp_jhash2", 0, var_jhash_hashfn, NULL, var_jhash_hashfn, NULL);

static inline_all int var_remove(void *ht, struct bench_entry *e)
{
	return rhashtable_remove_fast(ht, &e->node, var_jhash2_params);
}

static const struct bench_contender var_jhash = {
	.name = "jhash", MEMBERS(var_jhash2), .count_chains = count_chains, .remove = var_remove,
}, var_jhash_memcmp = {
	.name = "memcmp_jhash", MEMBERS(var_jhash2_memcmp), .count_chains = count_chains,
};

static const struct bench_rhashtables all_bytes = {
	&var_ours, &var_jhash, &var_hsip, &var_sip, NULL, NULL,
	&var_ours_memcmp, &var_jhash_memcmp,
}, all_one_word = {
	&var_ours, &var_jhash2, &var_hsip, &var_sip, NULL, NULL,
	&var_ours_memcmp, &var_jhash2_memcmp,
}, all_words = {
	&var_ours, &var_jhash2, &var_hsip, &var_sip, &var_short, NULL,
	&var_ours_memcmp, &var_jhash2_memcmp,
};

const struct bench_rhashtables *tabhash_bench_rhashtables(unsigned int key_len)
{
	if (bench_is_fixed(key_len))
		return key_len == 16 ? &all16 : key_len == 40 ? &all40 : &all64;
	return key_len % 4 ? &all_bytes : key_len == 4 ? &all_one_word : &all_words;
}

static int row(struct bench *b, unsigned int len, unsigned int entries, bool loaded)
{
	const struct bench_rhashtables *all = tabhash_bench_rhashtables(len);
	const struct bench_race race = {
		"table", len, entries, loaded,
		BIT(BENCH_INSERT) | BIT(BENCH_HIT) | BIT(BENCH_WRITTEN_HIT) | BIT(BENCH_MISS) |
		BIT(BENCH_COLD_HIT),
		{ all->tabhash, all->jhash2, all->jhash_short, all->siphash, all->hsiphash,
		  b->brief ? NULL : all->tabhash_memcmp, b->brief ? NULL : all->jhash2_memcmp },
	};

	return tabhash_bench_race(b, &race);
}

int tabhash_bench_table(struct bench *b)
{
	static const u32 key_lens[] = { 16, 40, 64, 0 }, counts[] = { 1000, 100000, 1000000, 0 };

	return b->brief ? bench_brief_row(b, row) : tabhash_bench_rows(b, key_lens, counts, row);
}
