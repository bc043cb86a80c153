/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/*
 * Uniform hashing: fully random on any one set of n keys, in little more memory than their n
 * hashes would take.
 *
 * A polynomial splits the keys into groups of about 19,000. Each group has its own 5 tables of
 * 4,096 random values, and a hash is the XOR of one value from each. The key's five places in those
 * tables come from one double tabulation, which all groups share. Nearly always, no key reads the
 * same values as some other keys of its group do together, and then all hashes are independent.
 *
 * The paper says that such a scheme exists. This design is ours, and is proved in
 * Documentation/constructions.rst.
 */
#ifndef _LINUX_TABHASH_UNIFORM_H
#define _LINUX_TABHASH_UNIFORM_H

#include <linux/tabhash/lookup.h>
#include <linux/tabhash/mersenne.h>

#define TABHASH_UNIFORM64_MAX_KEYS 0x80000000ULL

struct tabhash_uniform64;

struct tabhash_uniform64 *tabhash_uniform64_create(const char *name, u64 n);
struct tabhash_uniform64 *tabhash_uniform64_create_seeded(const char *name, u64 n,
							  const u8 seed[TABHASH_SEED_SIZE]);
struct tabhash_uniform64 *tabhash_uniform64_get(const char *name);
void tabhash_uniform64_put(struct tabhash_uniform64 *h);
void tabhash_uniform64_destroy(struct tabhash_uniform64 *h);

#define __TABHASH_GROUP_KEYS 19000

struct tabhash_uniform64_group {
	u32 value[5][4096];
};

struct tabhash_uniform64_tables {
	struct tabhash_coeffs coeffs[2];
	u64 split[16][16];	/* keys can exceed the prime, so 4 of their bits pick a row */
	u64 derive[4][65536][2];
	u64 place[8][65536];
	struct tabhash_uniform64_group *group;
	u32 groups;
};

/* The bytes that the groups take for @n keys, or 0 if @n is out of range. */
static inline u64 __tabhash_uniform64_group_bytes(u64 n)
{
	if (!n || n > TABHASH_UNIFORM64_MAX_KEYS)
		return 0;
	return (u64)((u32)(n - 1) / __TABHASH_GROUP_KEYS + 1) *
	       sizeof(struct tabhash_uniform64_group);
}

/* Give the tables the memory for their groups. This comes before drawing them. */
static inline void __tabhash_uniform64_attach(struct tabhash_uniform64_tables *t, void *memory,
					      size_t bytes)
{
	t->group = (struct tabhash_uniform64_group *)memory;
	t->groups = bytes / sizeof(*t->group);
}

static inline void __tabhash_uniform64_draw(struct tabhash_uniform64_tables *t,
					    struct tabhash_source *src)
{
	u32 i;

	for (i = 0; i < 16; i++)
		__tabhash_draw_polynomial(t->split[i], 16, src);
	__tabhash_draw64(t->derive, sizeof(t->derive), src);
	__tabhash_draw64(t->place, sizeof(t->place), src);
	for (i = 0; i < t->groups && !src->cancelled; i++)
		__tabhash_draw32(t->group + i, sizeof(*t->group), src);
	__tabhash_draw_coeffs(t->coeffs, 2, src);
}

static __always_inline u32 __tabhash_uniform64_split(u64 key,
						     const struct tabhash_uniform64_tables *t)
{
	u64 value = __tabhash_polynomial(key << 4 >> 4, t->split[key >> 60], 16);

	return (value >> 29) * t->groups >> 32;
}

/* Double tabulation, through 8 derived characters. The low 60 bits are the five places. */
static __always_inline u64 __tabhash_uniform64_places(u64 key,
						      const struct tabhash_uniform64_tables *t)
{
	u64 derived[2] = { 0, 0 }, places = 0;
	unsigned int i;

#pragma GCC unroll 4
	for (i = 0; i < 4; i++) {
		derived[0] ^= t->derive[i][(u16)(key >> 16 * i)][0];
		derived[1] ^= t->derive[i][(u16)(key >> 16 * i)][1];
	}
#pragma GCC unroll 8
	for (i = 0; i < 8; i++)
		places ^= t->place[i][(u16)(derived[i / 4] >> 16 * (i % 4))];
	return places;
}

/**
 * tabhash_uniform64() - a hash that is fully random on any one set of n keys
 * @key: the key
 * @h: the hasher, which was made for n keys
 *
 * The set must be chosen without knowledge of the tables. Its hashes are then independent and
 * uniform, unless the tables happen to be bad for it. That has a chance of at most 6.0e-9 for every
 * 19,000 keys or part of that, so 5.3e-6 for n = 2^24. You may hash more than n different keys,
 * but nothing is promised of all their hashes together.
 *
 * Return: the hash.
 */
static inline u32 tabhash_uniform64(u64 key, const struct tabhash_uniform64 *h)
{
	const struct tabhash_uniform64_tables *t = (const struct tabhash_uniform64_tables *)h;
	/* These lookups come first, so that the polynomial is evaluated while they wait. */
	u64 places = __tabhash_uniform64_places(key, t);
	const struct tabhash_uniform64_group *group = t->group + __tabhash_uniform64_split(key, t);
	unsigned int i;
	u32 hash = 0;

#pragma GCC unroll 5
	for (i = 0; i < 5; i++)
		hash ^= group->value[i][places >> 12 * i & 4095];
	return hash;
}

static inline u32 tabhash_uniform64_flow4_key(const struct tabhash_key4 *key, u32 zone,
					      const struct tabhash_uniform64 *h)
{
	return tabhash_uniform64(__tabhash_sign4(key, zone, __tabhash_shared_coeffs(h), 2), h);
}

static inline u32 tabhash_uniform64_flow6_key(const struct tabhash_key6 *key, u32 zone,
					      const struct tabhash_uniform64 *h)
{
	return tabhash_uniform64(__tabhash_sign6(key, zone, __tabhash_shared_coeffs(h), 2), h);
}

static inline u32 tabhash_uniform64_bytes(const void *data, size_t len,
					  const struct tabhash_uniform64 *h)
{
	return tabhash_uniform64(__tabhash_sign(data, len, __tabhash_shared_coeffs(h), 2), h);
}

#endif /* _LINUX_TABHASH_UNIFORM_H */
