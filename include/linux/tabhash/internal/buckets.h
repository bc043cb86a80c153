/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The buckets of the flow map, and how they are searched. Not API.
 *
 * A bucket is one cache line, with pointers to seven objects and a tag for each: a byte of
 * its hash. An entry goes into its home bucket or, if that is full, into the next one that
 * has room. It then sets one of eight overflow bits, chosen by its hash, in each bucket that
 * it passed. A search goes on to the next bucket only if its own bit is set.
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

struct tabhash_buckets {
	struct tabhash_bucket *bucket;
	const struct tabhash *hasher;
	u32 size;
	/* For each bucket, the number of entries that passed it. Readers do not use it. */
	u32 *passed;
};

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
					 at == len - 8 ? TABHASH_PORTS : TABHASH_WORDS, a + at / 4 - 1);
	return __tabhash_finish(sum, t);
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

/* The object whose key, at @offset in it, equals @key; or NULL. */
static __always_inline void *__tabhash_probe(const struct tabhash_buckets *b, u32 hash,
					     const void *key, size_t offset, size_t len)
{
	u32 index = __tabhash_home(b, hash);

	/* In a very small map every bucket may have overflowed, so stop after one lap. */
	do {
		const struct tabhash_bucket *bucket = b->bucket + index;
		u64 head = __tabhash_head(bucket), match;

		match = __tabhash_match(head, __tabhash_tag(hash));
		for (; match; match &= match - 1) {
			void *object = rcu_dereference_raw(bucket->slot[__tabhash_first(match)]);

			if (likely(object && !__tabhash_differ(object + offset, key, len)))
				return object;
		}
		if (likely(!__tabhash_overflowed(head, hash)))
			break;
		index = __tabhash_next(b, index);
	} while (index != __tabhash_home(b, hash));
	return NULL;
}

/*
 * Look up at most TABHASH_BURST keys whose buckets have been prefetched. The first pass
 * prefetches the first object with a matching tag, and the second compares keys. Whatever
 * that does not settle, about one key in fifty, takes the ordinary probe.
 */
static __always_inline unsigned int
__tabhash_probe_burst(const struct tabhash_buckets *b, const u32 *hashes, const void *keys,
		      void **objects, unsigned int n, size_t offset, size_t len)
{
	unsigned int i, hits = 0;
	u64 open = 0;	/* a bit for each key that may be present */

	for (i = 0; i < n; i++) {
		const struct tabhash_bucket *bucket = b->bucket + __tabhash_home(b, hashes[i]);
		u64 head = __tabhash_head(bucket);
		u64 match = __tabhash_match(head, __tabhash_tag(hashes[i]));
		void *object = NULL;

		if (match) {
			object = rcu_dereference_raw(bucket->slot[__tabhash_first(match)]);
			prefetch(object + offset);
			prefetch(object + offset + len - 1);
			open |= 1ULL << i;
		} else if (unlikely(__tabhash_overflowed(head, hashes[i]))) {
			prefetch(bucket + 1);
			open |= 1ULL << i;
		}
		objects[i] = object;
	}
	for (; open; open &= open - 1) {
		const void *key;

		i = __ffs64(open);
		key = keys + i * len;
		if (unlikely(!objects[i] || __tabhash_differ(objects[i] + offset, key, len)))
			objects[i] = __tabhash_probe(b, hashes[i], key, offset, len);
		hits += !!objects[i];
	}
	return hits;
}

static __always_inline unsigned int
__tabhash_lookup_burst(const struct tabhash_buckets *shared, const void *keys, void **objects,
		       unsigned int n, size_t offset, size_t len)
{
	/* With a copy, the compiler need not reload the fields after each store. */
	const struct tabhash_buckets b = *shared;
	enum tabhash_shape shape = __tabhash_shape_of(len);
	unsigned int hits = 0, step, i, hashed;
	u32 hashes[TABHASH_BURST] __tabhash_uninitialized;

	for (; n; n -= step, keys += step * len, objects += step) {
		step = n < TABHASH_BURST ? n : TABHASH_BURST;
		hashed = shape == TABHASH_SHAPES ? 0 :
			 __tabhash_try_vector(shape, keys, hashes, step, 0, b.hasher);
		for (i = 0; i < hashed; i++)
			prefetch(b.bucket + __tabhash_home(&b, hashes[i]));
		for (; i < step; i++) {
			hashes[i] = __tabhash_map_hash(keys + i * len, len, b.hasher);
			prefetch(b.bucket + __tabhash_home(&b, hashes[i]));
		}
		hits += __tabhash_probe_burst(&b, hashes, keys, objects, step, offset, len);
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

/*
 * Put @object into the first empty slot from its home on; there must be one. Return the
 * slot's number within its bucket, and set @index to that bucket. The tag is left to do.
 */
static inline unsigned int __tabhash_claim(const struct tabhash_buckets *b, u32 hash, void *object,
					   u32 *index)
{
	for (*index = __tabhash_home(b, hash);; *index = __tabhash_next(b, *index)) {
		struct tabhash_bucket *bucket = b->bucket + *index;
		u64 empty = __tabhash_match(__tabhash_head(bucket), 0);

		for (; empty; empty &= empty - 1)
			if (!cmpxchg((void __force **)&bucket->slot[__tabhash_first(empty)], NULL,
				     object))
				return __tabhash_first(empty);
	}
}

/* A whole insertion without locks, for benchmarks and experiments with one thread. */
static inline void __tabhash_place(const struct tabhash_buckets *b, u32 hash, void *object)
{
	u32 index;
	unsigned int slot = __tabhash_claim(b, hash, object, &index);

	__tabhash_count_passes(b, hash, index, 1);
	b->bucket[index].tag[slot] = __tabhash_tag(hash);
}

#endif /* _LINUX_TABHASH_BUCKETS_H */
