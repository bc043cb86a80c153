/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The buckets of the flow map, and how they are searched. Not API.
 *
 * A bucket is one cache line, with pointers to seven objects and a tag for each: a byte of
 * its hash. An entry goes into its home bucket or, if that is full, into the next one that
 * has room. It then sets one of eight overflow bits, chosen by its hash, in each bucket that
 * it passed. A search goes on to the next bucket only if its own bit is set.
 *
 * No entry lies TABHASH_REACH buckets or more from its home. One that finds no room goes into
 * the spill, a tree of single buckets that can grow at once in any context. The spill is normally
 * empty, and the map soon replaces an array that has one.
 *
 * Entries never move, so readers need no retry, and a removal leaves no tombstone.
 * module/map/write.c explains why readers are safe beside writers.
 */
#ifndef _LINUX_TABHASH_BUCKETS_H
#define _LINUX_TABHASH_BUCKETS_H

#include <linux/prefetch.h>
#include <linux/rcupdate.h>
#include <linux/tabhash/batch.h>
#include <linux/tabhash/internal/compare.h>

#define TABHASH_SLOTS	7	/* in a bucket */
#define TABHASH_LOAD	3	/* entries for each bucket, in a map that is full */
#define TABHASH_REACH	16	/* buckets of the array that a search reads at most */
#define TABHASH_FANOUT	7	/* children of a node of the spill */
#define TABHASH_BURST	64	/* keys whose memory is fetched together */

struct tabhash_bucket {
	union {
		__le64 head;			/* readers load all eight bytes at once */
		struct {
			u8 tag[TABHASH_SLOTS];	/* 0 in an empty slot */
			u8 overflow;		/* a mask of __tabhash_overflow_bit() */
		};
	};
	void __rcu *slot[TABHASH_SLOTS];
} __aligned(64);

/* A node of the spill. An entry is in one of the nodes on the path that its hash chooses. */
struct tabhash_spill {
	struct tabhash_bucket bucket;
	struct tabhash_spill __rcu *child[TABHASH_FANOUT];
	struct tabhash_spill *older;		/* a list of all nodes */
};

struct tabhash_buckets {
	struct tabhash_bucket *bucket;
	const struct tabhash *hasher;
	u32 size;
	/* For each bucket, the number of entries that passed it. Readers do not use it. */
	u32 *passed;
	struct tabhash_spill __rcu *spill;
};

/* How to hash and compare keys. The compiler must know all of this, to inline it. */
struct tabhash_keying {
	size_t offset, len;
	u32 (*hashfn)(const void *key, const struct tabhash *h);	/* both may be NULL */
	bool (*matchfn)(const void *key, const void *object);
};

/* In a slot that a writer has taken, but not yet filled. */
#define TABHASH_RESERVED 1UL

static __always_inline bool __tabhash_is_object(const void *slot)
{
	return (unsigned long)slot > TABHASH_RESERVED;
}

/* Keys of 4, 8, 16 and 40 bytes are hashed as numbers and flows, which have vector code. */
static __always_inline enum tabhash_shape __tabhash_shape_of(size_t len)
{
	return len == 4 ? TABHASH_SHAPE_U32 : len == 8 ? TABHASH_SHAPE_U64 :
	       len == 16 ? TABHASH_SHAPE_FLOW4 : len == 40 ? TABHASH_SHAPE_FLOW6 : TABHASH_SHAPES;
}

static __always_inline u32 __tabhash_map_hash(const u8 *key, size_t len, const struct tabhash *h)
{
	const struct tabhash_tables *t = __tabhash_tables(h);
	const u64 *a = len == 16 ? t->coeffs->flow4 : t->coeffs->flow6;
	size_t at;
	u64 sum;

	if (len == 4)
		return __tabhash_lookup32(get_unaligned_le32(key), t->entry);
	if (len == 8)
		return __tabhash_u64(__tabhash_read64(key, TABHASH_WORDS), t);
	if (len != 16 && len != 40)
		return tabhash(key, len, h);

	/* The sum of a flow in zone 0, for a key of any alignment. */
	sum = a[0] * __tabhash_read64(key, TABHASH_WORDS);
#pragma GCC unroll 4
	for (at = 8; at < len; at += 8)
		sum += __tabhash_pair_at(key + at, key + at + 4,
					 at == len - 8 ? TABHASH_PORTS : TABHASH_WORDS,
					 a + at / 4 - 1);
	return __tabhash_finish(sum, t);
}

static __always_inline u32 __tabhash_hash_key(const void *key, const struct tabhash *h,
					      const struct tabhash_keying k)
{
	return k.hashfn ? k.hashfn(key, h) : __tabhash_map_hash(key, k.len, h);
}

static __always_inline bool __tabhash_has_key(const void *object, const void *key,
					      const struct tabhash_keying k)
{
	return __tabhash_is_object(object) &&
	       (k.matchfn ? k.matchfn(key, object) :
			    !__tabhash_differ(object + k.offset, key, k.len));
}

/* The top bits of a hash choose the home bucket, and its low byte is the tag. */
static __always_inline u32 __tabhash_home(const struct tabhash_buckets *b, u32 hash)
{
	return (u64)hash * b->size >> 32;
}

static __always_inline u32 __tabhash_next(const struct tabhash_buckets *b, u32 index)
{
	return index + 1 < b->size ? index + 1 : 0;
}

static __always_inline u8 __tabhash_tag(u32 hash)
{
	return (u8)hash + !(u8)hash;
}

static __always_inline u8 __tabhash_overflow_bit(u32 hash)
{
	return 1U << hash % 8;
}

static __always_inline u64 __tabhash_head(const struct tabhash_bucket *bucket)
{
	return le64_to_cpu(READ_ONCE(bucket->head));
}

static __always_inline bool __tabhash_overflowed(u64 head, u32 hash)
{
	return head >> 56 >> hash % 8 & 1;
}

/*
 * Set the top bit of each tag in @head that equals @tag. A borrow can also set the bit of a
 * tag above such a one, so callers check what the slot holds.
 */
static __always_inline u64 __tabhash_match(u64 head, u8 tag)
{
	const u64 ones = 0x0001010101010101ULL;
	u64 zeroed = head ^ tag * ones;

	return (zeroed - ones) & ~zeroed & ones << 7;
}

static __always_inline unsigned int __tabhash_first(u64 match)
{
	return __ffs64(match) / 8;
}

/* Take the next digit from @path, which begins as the hash. It chooses a child. */
static __always_inline unsigned int __tabhash_branch(u32 *path)
{
	u64 scaled = (u64)*path * TABHASH_FANOUT;

	*path = scaled;
	return scaled >> 32;
}

/* A search goes through every bucket that may hold an entry with some hash. */
struct tabhash_search {
	struct tabhash_bucket *bucket;
	u32 distance;		/* from the home; TABHASH_REACH in the spill */
	u32 path;
};

static __always_inline struct tabhash_search __tabhash_search(const struct tabhash_buckets *b,
							      u32 hash)
{
	return (struct tabhash_search){ b->bucket + __tabhash_home(b, hash), 0, hash };
}

/* Go on from a bucket whose first word was @head. Return false at the end. */
static __always_inline bool __tabhash_onward(const struct tabhash_buckets *b,
					     struct tabhash_search *s, u64 head, u32 hash)
{
	struct tabhash_spill *node = (struct tabhash_spill *)s->bucket;

	if (unlikely(s->distance == TABHASH_REACH)) {
		node = rcu_dereference_raw(node->child[__tabhash_branch(&s->path)]);
	} else {
		if (unlikely(__tabhash_overflowed(head, hash)) && ++s->distance < TABHASH_REACH) {
			s->bucket = s->bucket + 1 < b->bucket + b->size ? s->bucket + 1 : b->bucket;
			return true;
		}
		node = rcu_dereference_raw(b->spill);
	}
	if (likely(!node))
		return false;
	s->distance = TABHASH_REACH;
	s->bucket = &node->bucket;
	return true;
}

/* The whole search. It is noinline to keep its register spills off the usual case, below. */
static noinline __maybe_unused void *
__tabhash_probe_all(const struct tabhash_buckets *b, u32 hash, const void *key, size_t offset,
		    size_t len, bool (*matchfn)(const void *key, const void *object))
{
	const struct tabhash_keying k = { offset, len, NULL, matchfn };
	struct tabhash_search s = __tabhash_search(b, hash);
	u64 head, match;

	do {
		head = __tabhash_head(s.bucket);
		match = __tabhash_match(head, __tabhash_tag(hash));
		for (; match; match &= match - 1) {
			void *object = rcu_dereference_raw(s.bucket->slot[__tabhash_first(match)]);

			if (__tabhash_has_key(object, key, k))
				return object;
		}
	} while (__tabhash_onward(b, &s, head, hash));
	return NULL;
}

/* The object that has @key, or NULL. As a rule, the first matching tag of the home settles it. */
static __always_inline void *__tabhash_probe(const struct tabhash_buckets *b, u32 hash,
					     const void *key, const struct tabhash_keying k)
{
	const struct tabhash_bucket *home = b->bucket + __tabhash_home(b, hash);
	u64 head = __tabhash_head(home), match = __tabhash_match(head, __tabhash_tag(hash));

	if (match) {
		void *object = rcu_dereference_raw(home->slot[__tabhash_first(match)]);

		if (likely(__tabhash_has_key(object, key, k)))
			return object;
	} else if (likely(!__tabhash_overflowed(head, hash) && !rcu_dereference_raw(b->spill))) {
		return NULL;
	}
	return __tabhash_probe_all(b, hash, key, k.offset, k.len, k.matchfn);
}

/*
 * Look up 1 to TABHASH_BURST keys whose buckets have been prefetched. The first pass
 * prefetches the first object with a matching tag, and the second compares keys. Whatever
 * that does not settle, about one key in fifty, takes the whole search.
 */
static __always_inline unsigned int
__tabhash_probe_burst(const struct tabhash_buckets *shared, const u32 *hashes, const void *keys,
		      void **objects, unsigned int n, const struct tabhash_keying k)
{
	/* With a copy, the compiler need not reload the fields after each store. */
	const struct tabhash_buckets b = { shared->bucket, NULL, shared->size };
	unsigned int i, hits = 0;
	u64 open = 0;	/* a bit for each key that may be present */

	for (i = 0; i < n; i++) {
		const struct tabhash_bucket *bucket = b.bucket + __tabhash_home(&b, hashes[i]);
		u64 head = __tabhash_head(bucket);
		u64 match = __tabhash_match(head, __tabhash_tag(hashes[i]));
		void *object = NULL;

		if (match) {
			object = rcu_dereference_raw(bucket->slot[__tabhash_first(match)]);
			prefetch(object + k.offset);
			prefetch(object + k.offset + k.len - 1);
			open |= 1ULL << i;
		} else if (unlikely(__tabhash_overflowed(head, hashes[i]))) {
			prefetch(bucket + 1);
			open |= 1ULL << i;
		}
		objects[i] = object;
	}
	if (unlikely(rcu_dereference_raw(shared->spill)))
		open = ~0ULL >> (64 - n);
	for (; open; open &= open - 1) {
		const void *key;

		i = __ffs64(open);
		key = keys + i * k.len;
		if (unlikely(!__tabhash_has_key(objects[i], key, k)))
			objects[i] = __tabhash_probe_all(shared, hashes[i], key, k.offset, k.len,
							 k.matchfn);
		hits += !!objects[i];
	}
	return hits;
}

static __always_inline unsigned int
__tabhash_lookup_burst(const struct tabhash_buckets *shared, const void *keys, void **objects,
		       unsigned int n, const struct tabhash_keying k)
{
	const struct tabhash_buckets b = { shared->bucket, shared->hasher, shared->size };
	enum tabhash_shape shape = k.hashfn ? TABHASH_SHAPES : __tabhash_shape_of(k.len);
	unsigned int hits = 0, step, i, hashed;
	u32 hashes[TABHASH_BURST] __tabhash_uninitialized;

	for (; n; n -= step, keys += step * k.len, objects += step) {
		step = n < TABHASH_BURST ? n : TABHASH_BURST;
		hashed = shape == TABHASH_SHAPES ? 0 :
			 __tabhash_try_vector(shape, keys, hashes, step, 0, b.hasher);
		for (i = 0; i < hashed; i++)
			prefetch(b.bucket + __tabhash_home(&b, hashes[i]));
		for (; i < step; i++) {
			hashes[i] = __tabhash_hash_key(keys + i * k.len, b.hasher, k);
			prefetch(b.bucket + __tabhash_home(&b, hashes[i]));
		}
		hits += __tabhash_probe_burst(shared, hashes, keys, objects, step, k);
	}
	return hits;
}

/* Count an entry with @hash in (@change is 1) or out (-1) of the buckets before @index. */
static inline void __tabhash_count_passes(const struct tabhash_buckets *b, u32 hash, u32 index,
					  int change)
{
	u32 at;

	for (at = __tabhash_home(b, hash); at != index; at = __tabhash_next(b, at)) {
		u8 overflow = b->bucket[at].overflow | __tabhash_overflow_bit(hash);

		WRITE_ONCE(b->passed[at], b->passed[at] + change);
		/* Other entries may share the bit, so bits are cleared only when none is left. */
		WRITE_ONCE(b->bucket[at].overflow, b->passed[at] ? overflow : 0);
	}
}

/* Put @value into an empty slot of @bucket, and return its number or -1. The tag is left to do. */
static __always_inline int __tabhash_claim(struct tabhash_bucket *bucket, void *value)
{
	u64 empty = __tabhash_match(__tabhash_head(bucket), 0);

	for (; empty; empty &= empty - 1)
		if (!cmpxchg((void __force **)&bucket->slot[__tabhash_first(empty)], NULL, value))
			return __tabhash_first(empty);
	return -1;
}

/* An insertion without locks or a spill, for benchmarks and experiments with one thread. */
static inline void __tabhash_place(const struct tabhash_buckets *b, u32 hash, void *object)
{
	u32 index = __tabhash_home(b, hash);
	int slot;

	while ((slot = __tabhash_claim(b->bucket + index, object)) < 0)
		index = __tabhash_next(b, index);
	__tabhash_count_passes(b, hash, index, 1);
	b->bucket[index].tag[slot] = __tabhash_tag(hash);
}

#endif /* _LINUX_TABHASH_BUCKETS_H */
