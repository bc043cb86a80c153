/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/*
 * The generator of generator.h, with a polynomial of degree 31 in place of its tail tables. The
 * polynomial is evaluated once for each block of 256 numbers, and the stream reads only 1,280
 * bytes. Its numbers can be predicted from each other: never use them as secrets.
 *
 * The idea is the paper's. The parameters and the bounds are ours, and are proved in
 * Documentation/constructions.rst.
 */
#ifndef _LINUX_TABHASH_POLYGEN_H
#define _LINUX_TABHASH_POLYGEN_H

#include <linux/tabhash/generator.h>
#include <linux/tabhash/mersenne.h>

struct tabhash_polygen;

struct tabhash_polygen *tabhash_polygen_create(const char *name);
struct tabhash_polygen *tabhash_polygen_create_seeded(const char *name,
						      const u8 seed[TABHASH_SEED_SIZE]);
struct tabhash_polygen *tabhash_polygen_get(const char *name);
void tabhash_polygen_put(struct tabhash_polygen *h);
void tabhash_polygen_destroy(struct tabhash_polygen *h);

struct tabhash_polygen_tables {
	struct tabhash_coeffs coeffs[2];
	u32 head[256];
	u64 tail[32];	/* the polynomial; its value gives 8 bits of twist, and then 32 of hash */
};

static inline void __tabhash_polygen_draw(struct tabhash_polygen_tables *t,
					  struct tabhash_source *src)
{
	__tabhash_draw32(t->head, sizeof(t->head), src);
	__tabhash_draw_polynomial(t->tail, 32, src);
	__tabhash_draw_coeffs(t->coeffs, 2, src);
}

/* This is long and rarely runs, so the compiler is free not to inline it. */
static inline u64 __tabhash_polygen_tail(u64 block, const struct tabhash_polygen *h)
{
	return __tabhash_polynomial(block, ((const struct tabhash_polygen_tables *)h)->tail, 32);
}

/**
 * tabhash_polygen_seek() - go to a place in the stream
 * @state: the state to set
 * @index: the index of the number that is to come next
 * @h: the hasher
 */
static __always_inline void tabhash_polygen_seek(struct tabhash_gen_state *state, u64 index,
						 const struct tabhash_polygen *h)
{
	u64 tail = __tabhash_polygen_tail(index >> 8, h);

	state->index = index;
	state->tail = tail >> 8;
	state->twist = (u8)tail;
}

/**
 * tabhash_polygen_next() - take the next number, in one lookup
 * @state: the place in the stream
 * @h: the hasher
 *
 * After index 2^64 - 1 comes index 0: the stream repeats, with no error.
 *
 * Return: tabhash_polygen() of the index.
 */
static __always_inline u32 tabhash_polygen_next(struct tabhash_gen_state *state,
						const struct tabhash_polygen *h)
{
	u32 number = __tabhash_gen_number(state, ((const struct tabhash_polygen_tables *)h)->head);

	state->index++;
	if (unlikely(!(u8)state->index))
		tabhash_polygen_seek(state, state->index, h);
	return number;
}

/**
 * tabhash_polygen_fill() - take the next @n numbers
 * @state: the place in the stream
 * @numbers: where they go
 * @n: how many
 * @h: the hasher
 */
static inline void tabhash_polygen_fill(struct tabhash_gen_state *state, u32 *numbers, size_t n,
					const struct tabhash_polygen *h)
{
	const struct tabhash_polygen_tables *t = (const struct tabhash_polygen_tables *)h;
	size_t run;

	for (; n; n -= run, numbers += run) {
		run = __tabhash_gen_run(state, numbers, n, t->head);
		if (!(u8)state->index)
			tabhash_polygen_seek(state, state->index, h);
	}
}

/**
 * tabhash_polygen() - the hash whose values are the stream
 * @key: the key
 * @h: the hasher
 *
 * Each call evaluates the polynomial, so this is slow.
 *
 * Return: the number at index @key.
 */
static inline u32 tabhash_polygen(u64 key, const struct tabhash_polygen *h)
{
	struct tabhash_gen_state state;

	tabhash_polygen_seek(&state, key, h);
	return __tabhash_gen_number(&state, ((const struct tabhash_polygen_tables *)h)->head);
}

static inline u32 tabhash_polygen_flow4_key(const struct tabhash_key4 *key, u32 zone,
					    const struct tabhash_polygen *h)
{
	return tabhash_polygen(__tabhash_sign4(key, zone, __tabhash_shared_coeffs(h), 2), h);
}

static inline u32 tabhash_polygen_flow6_key(const struct tabhash_key6 *key, u32 zone,
					    const struct tabhash_polygen *h)
{
	return tabhash_polygen(__tabhash_sign6(key, zone, __tabhash_shared_coeffs(h), 2), h);
}

static inline u32 tabhash_polygen_bytes(const void *data, size_t len,
					const struct tabhash_polygen *h)
{
	return tabhash_polygen(__tabhash_sign(data, len, __tabhash_shared_coeffs(h), 2), h);
}

#endif /* _LINUX_TABHASH_POLYGEN_H */
