/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/*
 * A random number generator: the twisted tabulation of 0, 1, 2 and so on. The twisted
 * byte (the head) is the counter's lowest, so 256 numbers in a row share the lookups of
 * all other bytes (the tail). Its numbers can be predicted from each other: never use
 * them as secrets. See Documentation/schemes.rst.
 */
#ifndef _LINUX_TABHASH_GENERATOR_H
#define _LINUX_TABHASH_GENERATOR_H

#include <linux/tabhash/draw.h>
#include <linux/tabhash/lookup.h>

struct tabhash_gen;

struct tabhash_gen *tabhash_gen_create(const char *name);
struct tabhash_gen *tabhash_gen_create_seeded(const char *name, const u8 seed[TABHASH_SEED_SIZE]);
struct tabhash_gen *tabhash_gen_get(const char *name);
void tabhash_gen_put(struct tabhash_gen *h);
void tabhash_gen_destroy(struct tabhash_gen *h);

struct tabhash_gen_tables {
	struct tabhash_coeffs coeffs[2];
	u32 head[256];
	u64 tail[7][256];	/* high half: hash; low byte: twist */
};

static inline void __tabhash_gen_draw(struct tabhash_gen_tables *t, struct tabhash_source *src)
{
	__tabhash_draw32(t->head, sizeof(t->head), src);
	__tabhash_draw64(t->tail, sizeof(t->tail), src);
	__tabhash_draw_coeffs(t->coeffs, 2, src);
}

/**
 * struct tabhash_gen_state - a place in a generator's stream
 * @index: the index of the next number; read it freely
 * @tail: private
 * @twist: private
 *
 * tabhash_gen_seek() or tabhash_polygen_seek() sets it up. Use it with one hasher, and from one
 * thread at a time.
 */
struct tabhash_gen_state {
	u64 index;
	u32 tail;
	u32 twist;
};

static __always_inline u32 __tabhash_gen_number(const struct tabhash_gen_state *state,
						const u32 head[256])
{
	return head[(u8)state->index ^ (unsigned long)state->twist] ^ state->tail;
}

/* Take up to @n numbers, but none past the end of this block of 256. Return how many. */
static __always_inline size_t __tabhash_gen_run(struct tabhash_gen_state *state, u32 *numbers,
						size_t n, const u32 head[256])
{
	const struct tabhash_gen_state at = *state;
	size_t first = (u8)at.index, run = n < 256 - first ? n : 256 - first, i;

#pragma GCC unroll 4
	for (i = first; i < first + run; i++)
		*numbers++ = head[i ^ at.twist] ^ at.tail;
	state->index = at.index + run;
	return run;
}

/**
 * tabhash_gen_seek() - go to a place in the stream
 * @state: the state to set
 * @index: the index of the number that is to come next
 * @h: the hasher
 */
static __always_inline void tabhash_gen_seek(struct tabhash_gen_state *state, u64 index,
					     const struct tabhash_gen *h)
{
	const struct tabhash_gen_tables *t = __tabhash_replica(struct tabhash_gen_tables, h);
	u64 tail = 0;
	int i;

	state->index = index;
#pragma GCC unroll 7
	for (i = 0; i < 7; i++) {
		index >>= 8;
		tail ^= t->tail[i][(u8)index];
	}
	state->tail = tail >> 32;
	state->twist = (u8)tail;
}

/**
 * tabhash_gen_next() - take the next number, in one lookup
 * @state: the place in the stream
 * @h: the hasher
 *
 * After index 2^64 - 1 comes index 0: the stream repeats, with no error.
 *
 * Return: tabhash_gen() of the index.
 */
static __always_inline u32 tabhash_gen_next(struct tabhash_gen_state *state,
					    const struct tabhash_gen *h)
{
	const struct tabhash_gen_tables *t = __tabhash_replica(struct tabhash_gen_tables, h);
	u32 number = __tabhash_gen_number(state, t->head);

	state->index++;
	if (unlikely(!(u8)state->index))
		tabhash_gen_seek(state, state->index, h);
	return number;
}

/**
 * tabhash_gen_fill() - take the next @n numbers
 * @state: the place in the stream
 * @numbers: where they go
 * @n: how many
 * @h: the hasher
 */
static inline void tabhash_gen_fill(struct tabhash_gen_state *state, u32 *numbers, size_t n,
				    const struct tabhash_gen *h)
{
	const struct tabhash_gen_tables *t = __tabhash_replica(struct tabhash_gen_tables, h);
	size_t run;

	for (; n; n -= run, numbers += run) {
		run = __tabhash_gen_run(state, numbers, n, t->head);
		if (!(u8)state->index)
			tabhash_gen_seek(state, state->index, h);
	}
}

/**
 * tabhash_gen() - the hash whose values are the stream
 * @key: the key
 * @h: the hasher
 *
 * Return: the number at index @key.
 */
static __always_inline u32 tabhash_gen(u64 key, const struct tabhash_gen *h)
{
	struct tabhash_gen_state state;

	tabhash_gen_seek(&state, key, h);
	return tabhash_gen_next(&state, h);
}

static inline u32 tabhash_gen_flow4_key(const struct tabhash_key4 *key, u32 zone,
					const struct tabhash_gen *h)
{
	return tabhash_gen(__tabhash_sign4(key, zone, __tabhash_coeffs(h), 2), h);
}

static inline u32 tabhash_gen_flow6_key(const struct tabhash_key6 *key, u32 zone,
					const struct tabhash_gen *h)
{
	return tabhash_gen(__tabhash_sign6(key, zone, __tabhash_coeffs(h), 2), h);
}

static inline u32 tabhash_gen_bytes(const void *data, size_t len, const struct tabhash_gen *h)
{
	return tabhash_gen(__tabhash_sign(data, len, __tabhash_coeffs(h), 2), h);
}

#endif /* _LINUX_TABHASH_GENERATOR_H */
