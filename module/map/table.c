// SPDX-License-Identifier: GPL-2.0
/* One table of a map: making and freeing it, and finding room when an entry's home is full. */

#include <linux/log2.h>
#include <linux/sched.h>
#include <linux/sizes.h>

#include "../alloc.h"
#include "table.h"

#define LOCKS_PER_CPU	64
#define MAX_LOCKS	256	/* one for each tag */
#define MAX_LEVELS	12	/* of the spill; by then, paths have used up most of the hash */
/*
 * A table is crowded if this many buckets in a row have overflowed. With a random hash in a
 * full map, each further bucket makes such a run at least three times rarer.
 */
#define LONGEST_RUN	24
/* It is crowded too if one lookup could match this many tags in such a run. */
#define MOST_MATCHES	16

static_assert(DIV_ROUND_UP(TABHASH_MAP_MAX_ENTRIES, TABHASH_LOAD) * BUCKET_BYTES < INT_MAX - SZ_2M);

static int allocate(struct map *map, struct map_table *t, u32 locks, const u8 *seed, bool optional)
{
	const struct tabhash_buckets *old = rcu_dereference_raw(map->public.buckets);
	struct map_memory *m = &map->memory;

	t->b.bucket = tabhash_alloc_buckets(m, &t->bytes, old ? to_table(old)->bytes : 0, optional);
	if (!t->b.bucket)
		return -ENOMEM;
	t->locks = tabhash_zalloc_node(locks * sizeof(*t->locks), m->account, m->node);
	if (t->locks)
		t->hasher = READ_ONCE(map->shares) ? tabhash_map_shared_hasher() :
						     tabhash_map_own_hasher(seed, m->account);
	tabhash_memory_tried(m, optional, t->hasher);
	return t->hasher ? 0 : -ENOMEM;
}

struct map_table *tabhash_table_create(struct map *map, u32 buckets, const u8 *seed, bool optional)
{
	static atomic64_t generations;
	u32 locks = min(LOCKS_PER_CPU * num_possible_cpus(), (u32)MAX_LOCKS), i;
	const struct map_memory *m = &map->memory;
	struct mem_cgroup *outer;
	struct map_table *t;
	int err = -ENOMEM;

	locks = rounddown_pow_of_two(clamp(buckets / 16, 1U, locks));
	outer = tabhash_memory_enter(m);
	t = tabhash_zalloc_node(sizeof(*t), m->account, m->node);
	if (t) {
		refcount_set(&t->users, 1);
		t->bytes = buckets * BUCKET_BYTES;
		err = allocate(map, t, locks, seed, optional);
	}
	tabhash_memory_leave(m, outer);
	if (err) {
		if (t)
			tabhash_table_put(t);
		return ERR_PTR(err);
	}

	t->generation = atomic64_inc_return(&generations);
	t->b.hasher = t->hasher->h;
	t->b.size = buckets;
	t->b.passed = (u32 *)(t->b.bucket + buckets);
	t->bytes += sizeof(*t) + locks * sizeof(*t->locks);
	t->lock_mask = locks - 1;
	for (i = 0; i < locks; i++)
		spin_lock_init(&t->locks[i].lock);
	spin_lock_init(&t->overflow_lock);
	return t;
}

void tabhash_table_put(struct map_table *t)
{
	struct tabhash_spill *node, *older;

	if (!refcount_dec_and_test(&t->users))
		return;
	for (node = rcu_dereference_protected(t->newest, true); node; node = older) {
		older = node->older;
		kfree(node);
		cond_resched();
	}
	tabhash_map_put_hasher(t->hasher);
	kvfree(t->b.bucket);
	kvfree(t->locks);
	kvfree(t);
}

const struct tabhash_bucket *tabhash_table_next(const struct map_table *t,
						const struct tabhash_bucket *bucket)
{
	const struct tabhash_bucket *last = t->b.bucket + t->b.size - 1;
	const struct tabhash_spill *node;

	if (bucket >= t->b.bucket && bucket < last)
		return bucket + 1;
	/* Nodes live as long as their table. */
	node = bucket == last ? rcu_dereference_raw(t->newest) :
				container_of(bucket, struct tabhash_spill, bucket)->older;
	return node ? &node->bucket : NULL;
}

/*
 * Count through the array with the bits of the index reversed: 0, 4, 2, 6, 1, 5, 3, 7. Any stretch
 * of that is spread evenly. In the plain order, a walk that evicts would empty one part of the
 * array while the next overflowed. And objects that went into another map with the same hasher
 * would at first all land in a few of its buckets.
 */
const struct tabhash_bucket *tabhash_table_walk(const struct map_table *t,
						const struct tabhash_bucket *bucket, u32 first)
{
	const struct tabhash_bucket *last = t->b.bucket + t->b.size - 1;
	u32 index, bit;

	if (bucket < t->b.bucket || bucket > last)
		return tabhash_table_next(t, bucket);
	index = bucket - t->b.bucket;
	do {
		for (bit = roundup_pow_of_two(t->b.size) / 2; index & bit; bit /= 2)
			index -= bit;
		index += bit;
	} while (index >= t->b.size);
	return index != first ? t->b.bucket + index : tabhash_table_next(t, last);
}

u32 tabhash_table_hash(const struct map *map, const struct map_table *t, const void *object)
{
	const struct tabhash_map_params *p = &map->params;
	const void *key = object + p->key_offset;

	if (p->obj_hashfn)
		return p->obj_hashfn(object, t->b.hasher);
	if (p->hashfn)
		return p->hashfn(key, t->b.hasher);
	/* With a constant length, the hash of a flow has no loop. */
	if (p->key_len == 40)
		return __tabhash_map_hash(key, 40, t->b.hasher);
	if (p->key_len == 16)
		return __tabhash_map_hash(key, 16, t->b.hasher);
	return __tabhash_map_hash(key, p->key_len, t->b.hasher);
}

bool tabhash_same_key(const struct map *map, const void *object, const void *other)
{
	const struct tabhash_map_params *p = &map->params;

	if (p->obj_matchfn)
		return p->obj_matchfn(object, other);
	return __tabhash_has_key(other, object + p->key_offset, __tabhash_keying(*p));
}

/*
 * __tabhash_match() without its false matches. Those are entries under other locks, whose
 * objects may be freed at any time.
 */
static u64 exact_match(u64 head, u8 tag)
{
	const u64 ones = 0x0001010101010101ULL, low = 0x7f * ones;
	u64 zeroed = head ^ tag * ones;

	return ~(((zeroed & low) + low) | zeroed) & ones << 7;
}

struct place __tabhash_table_find(const struct map *map, const struct map_table *t, u32 hash,
				  const void *object, bool by_key)
{
	struct tabhash_search s = __tabhash_search(&t->b, hash);
	u64 head, match;

	do {
		head = __tabhash_head(s.bucket);
		for (match = exact_match(head, __tabhash_tag(hash)); match; match &= match - 1) {
			struct place p = { s.bucket, __tabhash_first(match),
					   s.distance && s.distance < TABHASH_REACH };

			if (by_key ? tabhash_same_key(map, object, object_at(p)) :
				     object == object_at(p))
				return p;
		}
	} while (__tabhash_onward(&t->b, &s, head, hash));
	return (struct place){};
}

/*
 * Look at the run of overflowed buckets around @index. No lookup goes further than one bucket past
 * such a run, so this also catches keys that were placed to make only lookups slow, and not
 * inserts. It is a hint, and needs no lock.
 */
static bool is_crowded(const struct tabhash_buckets *b, u32 index)
{
	u8 matches[128] = {};	/* for each pair of tags that __tabhash_match() may confuse */
	unsigned int run, slot;

	for (run = 0; run < LONGEST_RUN; run++) {
		u32 before = (index ?: b->size) - 1;

		if (!READ_ONCE(b->bucket[before].overflow))
			break;
		index = before;
	}
	for (run = 0; run < min_t(u32, b->size, LONGEST_RUN); run++) {
		u64 head = __tabhash_head(b->bucket + index);

		for (slot = 0; slot < TABHASH_SLOTS; slot++, head >>= 8)
			if ((u8)head && ++matches[(u8)head / 2] == MOST_MATCHES)
				return true;
		/* What is left of the head are the overflow bits. */
		if (!head)
			return false;
		index = __tabhash_next(b, index);
	}
	return run == LONGEST_RUN;
}

void __tabhash_table_count_passes(struct map_table *t, u32 hash, const struct tabhash_bucket *end,
				  int change)
{
	spin_lock(&t->overflow_lock);
	__tabhash_count_passes(&t->b, hash, end - t->b.bucket, change);
	spin_unlock(&t->overflow_lock);
}

static struct place reserve_in_array(struct map_table *t, u32 hash, u32 reach)
{
	u32 index = __tabhash_home(&t->b, hash), distance;
	struct place p = {};

	for (distance = 0; distance < min(reach, t->b.size) && !p.bucket; distance++) {
		p = reserve_in(t->b.bucket + index, hash);
		index = __tabhash_next(&t->b, index);
	}
	p.displaced = p.bucket && distance > 1;
	if (p.displaced)
		__tabhash_table_count_passes(t, hash, p.bucket, 1);
	return p;
}

/*
 * Nodes stay when they are emptied, so keys that were chosen to collide could add any number.
 * Random keys need the spill only in an overloaded table. There, churn can in time make every node
 * of the level below the last full one, which is fewer than eight nodes for each entry.
 */
static u32 max_nodes(const struct map *map, const struct map_table *t)
{
	return map->count.max * (table_is_overloaded(map, t) ? TABHASH_FANOUT + 1 : 1);
}

/* Return the node at @link, which is made if there is none; or an ERR_PTR(). */
static struct tabhash_spill *node_at(const struct map *map, struct map_table *t,
				     struct tabhash_spill __rcu **link, u32 level)
{
	struct tabhash_spill *node = rcu_dereference_raw(*link), *new;

	if (node)
		return node;
	if (READ_ONCE(t->nodes) >= max_nodes(map, t))
		return ERR_PTR(-EAGAIN);
	new = tabhash_alloc_spill(&map->memory, READ_ONCE(t->nodes));
	if (!new)
		return ERR_PTR(-ENOMEM);

	spin_lock(&t->overflow_lock);
	node = rcu_dereference_protected(*link, true);
	if (!node) {
		/* The list first: an entry must not get into a node that a walk would miss. */
		new->older = rcu_dereference_protected(t->newest, true);
		rcu_assign_pointer(t->newest, new);
		rcu_assign_pointer(*link, new);
		WRITE_ONCE(t->nodes, t->nodes + 1);
		WRITE_ONCE(t->levels, max(t->levels, level + 1));
		swap(node, new);
	}
	spin_unlock(&t->overflow_lock);
	kfree(new);
	return node;
}

static struct place reserve_in_spill(const struct map *map, struct map_table *t, u32 hash)
{
	struct tabhash_spill __rcu **link = &t->b.spill;
	struct tabhash_spill *node;
	u32 level, path = hash;
	struct place p;

	for (level = 0; level < MAX_LEVELS; level++) {
		node = node_at(map, t, link, level);
		if (IS_ERR(node))
			return (struct place){ .err = PTR_ERR(node) };
		p = reserve_in(&node->bucket, hash);
		if (p.bucket)
			return p;
		link = &node->child[__tabhash_branch(&path)];
	}
	return (struct place){ .err = -EAGAIN };
}

struct place __tabhash_table_reserve(struct map *map, struct map_table *t, u32 hash)
{
	struct place p = reserve_in_array(t, hash, table_is_overloaded(map, t) ? 1 : TABHASH_REACH);
	bool spilled = !p.bucket;

	if (spilled)
		p = reserve_in_spill(map, t, hash);
	/* Long runs say nothing about the hasher if the table holds more than it was made for. */
	if (count_roughly(&map->count) <= TABHASH_LOAD * t->b.size)
		p.crowded = spilled || is_crowded(&t->b, __tabhash_home(&t->b, hash));
	else
		p.crowded = p.err == -EAGAIN;
	if (p.crowded && !READ_ONCE(t->crowded))
		table_distrust_hasher(map, t);
	return p;
}
