/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/*
 * Recursive tabulation. The key is cut into five pieces. The first gives a string of random
 * characters. Each further piece chooses a set of tables, in which those characters are looked
 * up to give the next string, and at last the hash. The tables take 23.5 MiB, so all CPUs share
 * one copy.
 *
 * The idea is from Christiani, Pagh and Thorup (arXiv 1506.03676). This is the simple recursion,
 * with O(c^2) lookups for c characters. It is not their scheme with O(c log c) lookups.
 *
 * Why it is k-independent, for k = 1,000:
 *
 * The pieces have 17, 4, 3, 3 and 5 bits, and each is read by one level. A "prefix" is the part of
 * the key that a level has read so far. Call a level "good" if, in every set of up to k prefixes,
 * some prefix has a character that no other has in that position.
 *
 * 1. After a good level, the next is k-independent. Take up to k prefixes, and look at those that
 *    agree in their newest piece. They differ in the older pieces, so one of them has a character
 *    of its own, and reads an entry that no other reads. Its result is therefore uniform, whatever
 *    the others get. Take it away, and repeat.
 * 2. So for s <= k prefixes, each of that level's d positions is like s balls that are thrown into
 *    m bins, where m is the size of the alphabet. Let q(s, m) be the chance that no ball lands
 *    alone. The set has no character of its own with chance q(s, m)^d.
 * 3. A level with n-bit prefixes has C(2^n, s) such sets. Sum over s from 2 to k, and over the
 *    first level that is not good. The sum is below 5.6e-17.
 *
 * userspace-tests/programs/bound.c computes that sum in exact arithmetic.
 */
#ifndef _LINUX_TABHASH_RECURSIVE_H
#define _LINUX_TABHASH_RECURSIVE_H

#include <linux/tabhash/draw.h>
#include <linux/tabhash/lookup.h>

struct tabhash_recursive32;

struct tabhash_recursive32 *tabhash_recursive32_create(const char *name);
struct tabhash_recursive32 *tabhash_recursive32_create_seeded(const char *name,
							      const u8 seed[TABHASH_SEED_SIZE]);
struct tabhash_recursive32 *tabhash_recursive32_get(const char *name);
void tabhash_recursive32_put(struct tabhash_recursive32 *h);
void tabhash_recursive32_destroy(struct tabhash_recursive32 *h);

/* The indices are [piece of the key][position][character][word of the entry]. */
struct tabhash_recursive32_tables {
	struct tabhash_coeffs coeffs[1];
	u64 level1[1 << 17][2];		/* key bits 0-16; gives 8 characters of 11 bits */
	u64 level2[16][8][1 << 11][2];	/* bits 17-20; gives 8 characters of 12 bits */
	u64 level3[8][8][1 << 12][2];	/* bits 21-23; gives 10 of them */
	u64 level4[8][10][1 << 12][3];	/* bits 24-26; gives 12 of them */
	u32 level5[32][12][1 << 12];	/* bits 27-31; gives the hash */
};

static inline void __tabhash_recursive32_draw(struct tabhash_recursive32_tables *t,
					      struct tabhash_source *src)
{
	__tabhash_draw64(t->level1, sizeof(t->level1), src);
	__tabhash_draw64(t->level2, sizeof(t->level2), src);
	__tabhash_draw64(t->level3, sizeof(t->level3), src);
	__tabhash_draw64(t->level4, sizeof(t->level4), src);
	__tabhash_draw32(t->level5, sizeof(t->level5), src);
	__tabhash_draw_coeffs(t->coeffs, 1, src);
}

/* Character @i of @words. A word holds as many whole characters as fit, the lowest first. */
static __always_inline size_t __tabhash_character(const u64 *words, unsigned int i,
						  unsigned int bits)
{
	return words[i / (64 / bits)] >> i % (64 / bits) * bits & ((1U << bits) - 1);
}

/* Simple tabulation of the @n characters of @in, with entries of @width words. */
static __always_inline void __tabhash_level(u64 *out, unsigned int width, const void *tables,
					    const u64 *in, unsigned int n, unsigned int bits)
{
	unsigned int i, w;

#pragma GCC unroll 12
	for (i = 0; i < n; i++) {
		const u64 *entry = (const u64 *)tables +
				   (((size_t)i << bits) + __tabhash_character(in, i, bits)) * width;

#pragma GCC unroll 3
		for (w = 0; w < width; w++)
			out[w] = i ? out[w] ^ entry[w] : entry[w];
	}
}

static __always_inline u32 __tabhash_last_level(const u32 (*tables)[1 << 12], const u64 *in)
{
	unsigned int i;
	u32 hash = 0;

#pragma GCC unroll 12
	for (i = 0; i < 12; i++)
		hash ^= tables[i][__tabhash_character(in, i, 12)];
	return hash;
}

/**
 * tabhash_recursive32() - recursive tabulation of a 32-bit key, in 39 lookups
 * @key: the key
 * @h: the hasher
 *
 * It is 1,000-independent, unless its tables are bad, which has a chance of at most 5.6e-17.
 *
 * Return: the hash.
 */
static inline u32 tabhash_recursive32(u32 key, const struct tabhash_recursive32 *h)
{
	const struct tabhash_recursive32_tables *t = (const struct tabhash_recursive32_tables *)h;
	u64 second[2], third[2], fourth[3];

	__tabhash_level(second, 2, t->level2[key >> 17 & 15], t->level1[key & 0x1ffff], 8, 11);
	__tabhash_level(third, 2, t->level3[key >> 21 & 7], second, 8, 12);
	__tabhash_level(fourth, 3, t->level4[key >> 24 & 7], third, 10, 12);
	return __tabhash_last_level(t->level5[key >> 27], fourth);
}

/* Ask for the entries, of @size bytes each, that the @n characters of @in will look up. */
static __always_inline void __tabhash_prefetch_level(const void *tables, size_t size,
						     const u64 *in, unsigned int n,
						     unsigned int bits)
{
	unsigned int i;

#pragma GCC unroll 12
	for (i = 0; i < n; i++) {
		const u8 *entry = (const u8 *)tables +
				  (((size_t)i << bits) + __tabhash_character(in, i, bits)) * size;

		__builtin_prefetch(entry);
		/* Entries whose size is no power of two can lie across two cache lines. */
		if (size & (size - 1))
			__builtin_prefetch(entry + size - 1);
	}
}

#define __TABHASH_RECURSIVE_GROUP 16

/* All keys pass one level before any enters the next, so that their cache misses overlap. */
static inline void __tabhash_recursive32_group(const u32 *keys, u32 *hashes, size_t n,
					       const struct tabhash_recursive32_tables *t)
{
	u64 string[__TABHASH_RECURSIVE_GROUP][3];
	size_t i;

	for (i = 0; i < n; i++)
		__builtin_prefetch(t->level1[keys[i] & 0x1ffff]);
	for (i = 0; i < n; i++)
		__tabhash_prefetch_level(t->level2[keys[i] >> 17 & 15], 16,
					 t->level1[keys[i] & 0x1ffff], 8, 11);
	for (i = 0; i < n; i++) {
		__tabhash_level(string[i], 2, t->level2[keys[i] >> 17 & 15],
				t->level1[keys[i] & 0x1ffff], 8, 11);
		__tabhash_prefetch_level(t->level3[keys[i] >> 21 & 7], 16, string[i], 8, 12);
	}
	for (i = 0; i < n; i++) {
		const u64 second[2] = { string[i][0], string[i][1] };

		__tabhash_level(string[i], 2, t->level3[keys[i] >> 21 & 7], second, 8, 12);
		__tabhash_prefetch_level(t->level4[keys[i] >> 24 & 7], 24, string[i], 10, 12);
	}
	for (i = 0; i < n; i++) {
		const u64 third[2] = { string[i][0], string[i][1] };

		__tabhash_level(string[i], 3, t->level4[keys[i] >> 24 & 7], third, 10, 12);
		__tabhash_prefetch_level(t->level5[keys[i] >> 27], 4, string[i], 12, 12);
	}
	for (i = 0; i < n; i++)
		hashes[i] = __tabhash_last_level(t->level5[keys[i] >> 27], string[i]);
}

/**
 * tabhash_recursive32_batch() - tabhash_recursive32() of an array
 * @keys: the keys
 * @hashes: where their hashes go; either @keys itself, or memory that does not overlap it
 * @n: the number of keys
 * @h: the hasher
 *
 * A single hash spends most of its time waiting for memory. Here 16 keys wait together.
 */
static inline void tabhash_recursive32_batch(const u32 *keys, u32 *hashes, size_t n,
					     const struct tabhash_recursive32 *h)
{
	size_t group;

	for (; n; n -= group, keys += group, hashes += group) {
		group = n < __TABHASH_RECURSIVE_GROUP ? n : __TABHASH_RECURSIVE_GROUP;
		__tabhash_recursive32_group(keys, hashes, group,
					    (const struct tabhash_recursive32_tables *)h);
	}
}

static inline u32 tabhash_recursive32_flow4_key(const struct tabhash_key4 *key, u32 zone,
						const struct tabhash_recursive32 *h)
{
	return tabhash_recursive32(__tabhash_sign4(key, zone, __tabhash_shared_coeffs(h), 1), h);
}

static inline u32 tabhash_recursive32_flow6_key(const struct tabhash_key6 *key, u32 zone,
						const struct tabhash_recursive32 *h)
{
	return tabhash_recursive32(__tabhash_sign6(key, zone, __tabhash_shared_coeffs(h), 1), h);
}

static inline u32 tabhash_recursive32_bytes(const void *data, size_t len,
					    const struct tabhash_recursive32 *h)
{
	return tabhash_recursive32(__tabhash_sign(data, len, __tabhash_shared_coeffs(h), 1), h);
}

#endif /* _LINUX_TABHASH_RECURSIVE_H */
