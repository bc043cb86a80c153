// SPDX-License-Identifier: GPL-2.0
/* Suite "schemes": every further scheme, beside the functions that the paper times. */

#include <linux/hash.h>
#include <linux/prandom.h>
#include <linux/random.h>
#include <linux/tabhash/internal/schemes.h>

#include "peers.h"
#include "polynomial.h"

#define UNIFORM_KEYS BIT(20)

static __always_inline u32 multiply_shift(u32 key, const u64 *a)
{
	return (a[0] * key + a[1]) >> 32;
}

BENCH_CASE(u32_multiply, "multiply_shift", 4, multiply_shift(WORD(0), h));
BENCH_CASE(u32_polynomial, "polynomial", 4, polynomial(WORD(0), h, 2));
BENCH_CASE(u32_horner, "degree999_horner", 4, polynomial(WORD(0), h, HIGH_DEGREE));
BENCH_CASE(u32_blocks, "degree999_blocks", 4, polynomial_in_blocks(WORD(0), h));

#define SCHEME_CASES(id, bits, per_cpu)							\
	BENCH_CASE(id##_key, #id, (bits) / 8, tabhash_##id(*(const u##bits *)key, h));	\
	BENCH_CASE(id##_flow, #id, 16, tabhash_##id##_flow4_key(key, 0, h));
TABHASH_SCHEMES(SCHEME_CASES)
SCHEME_CASES(uniform64, 64, false)

#define SCHEME_HASHER(id, bits, per_cpu) struct tabhash_##id *id;
struct hashers {
	TABHASH_SCHEMES(SCHEME_HASHER)
	SCHEME_HASHER(uniform64, 64, false)
	u64 coefficient[HIGH_DEGREE + 1];
};

/*
 * A generator runs in a tight loop with its state in registers, if it can. These time gen, or with
 * the constant @poly polygen.
 */
static __always_inline void seek(struct tabhash_gen_state *state, const struct bench_input *in,
				 bool poly)
{
	if (poly)
		tabhash_polygen_seek(state, in->seed, in->hasher);
	else
		tabhash_gen_seek(state, in->seed, in->hasher);
}

static __always_inline void take_singly(const struct bench_input *in, unsigned int reps, bool poly)
{
	struct tabhash_gen_state state;
	const void *h = in->hasher;

	seek(&state, in, poly);
#pragma GCC unroll 4
	for (reps *= BENCH_KEYS; reps; reps--)
		bench_use(poly ? tabhash_polygen_next(&state, h) : tabhash_gen_next(&state, h));
}

static __always_inline void take_arrays(const struct bench_input *in, unsigned int reps, bool poly)
{
	struct tabhash_gen_state state;

	seek(&state, in, poly);
	while (reps--) {
		if (poly)
			tabhash_polygen_fill(&state, in->hashes, BENCH_KEYS, in->hasher);
		else
			tabhash_gen_fill(&state, in->hashes, BENCH_KEYS, in->hasher);
		bench_use(0);
	}
}

bench_loop next_loop(const struct bench_input *in, unsigned int reps)
{
	take_singly(in, reps, false);
}

bench_loop fill_loop(const struct bench_input *in, unsigned int reps)
{
	take_arrays(in, reps, false);
}

bench_loop polygen_next_loop(const struct bench_input *in, unsigned int reps)
{
	take_singly(in, reps, true);
}

bench_loop polygen_fill_loop(const struct bench_input *in, unsigned int reps)
{
	take_arrays(in, reps, true);
}

bench_loop prandom_loop(const struct bench_input *in, unsigned int reps)
{
	struct rnd_state state;

	prandom_seed_state(&state, in->seed);
#pragma GCC unroll 4
	for (reps *= BENCH_KEYS; reps; reps--)
		bench_use(prandom_u32_state(&state));
}

/* The multiplications do not depend on each other, which is the fastest case. */
bench_loop multiply_loop(const struct bench_input *in, unsigned int reps)
{
	u64 factor = *(const u64 *)in->hasher;

#pragma GCC unroll 4
	for (reps *= BENCH_KEYS; reps; reps--) {
		unsigned int counter = reps;

		OPTIMIZER_HIDE_VAR(counter);
		bench_use(factor * counter >> 32);
	}
}

static int time_generators(struct bench *b, const struct hashers *h)
{
	static const struct bench_case cases[] = {
		{ "gen_next", next_loop },
		{ "gen_fill", fill_loop },
		{ "polygen_next", polygen_next_loop },
		{ "polygen_fill", polygen_fill_loop },
		{ "prandom", prandom_loop },
		{ "multiply", multiply_loop },
	};
	struct bench_group g = { { "schemes", "stream" }, BENCH_STRINGS, BIT(BENCH_THROUGHPUT) };

	bench_add(&g, &cases[0], h->gen);
	bench_add(&g, &cases[1], h->gen);
	bench_add(&g, &cases[2], h->polygen);
	bench_add(&g, &cases[3], h->polygen);
	bench_add(&g, &cases[4], NULL);
	bench_add(&g, &cases[5], h->coefficient);
	return tabhash_bench_time(b, &g);
}

/*
 * Define the loop @id, in which @statement hashes BENCH_KEYS keys in place. The keys are new each
 * time, so no earlier pass has left their entries of a large table in the near caches.
 */
#define NEW_KEYS_LOOP(id, statement)						\
bench_loop id(const struct bench_input *in, unsigned int reps)			\
{										\
	u32 *keys = in->hashes, next = get_random_u32();			\
	const void *h = in->hasher;						\
	int i;									\
										\
	while (reps--) {							\
		for (i = 0; i < BENCH_KEYS; i++)				\
			keys[i] = next += GOLDEN_RATIO_32;			\
		statement;							\
		bench_use(0);							\
	}									\
}

#define EACH_KEY(expr) ({ for (i = 0; i < BENCH_KEYS; i++) keys[i] = expr; })

NEW_KEYS_LOOP(recursive_loop, EACH_KEY(tabhash_recursive32(keys[i], h)))
NEW_KEYS_LOOP(recursive_batch_loop, tabhash_recursive32_batch(keys, keys, BENCH_KEYS, h))
NEW_KEYS_LOOP(horner_loop, EACH_KEY(polynomial(keys[i], h, HIGH_DEGREE)))
NEW_KEYS_LOOP(blocks_loop, EACH_KEY(polynomial_in_blocks(keys[i], h)))
/* The product makes all 64 bits of the key vary. */
NEW_KEYS_LOOP(uniform_loop, EACH_KEY(tabhash_uniform64(keys[i] * GOLDEN_RATIO_64, h)))

static int time_new_keys(struct bench *b, const struct hashers *h)
{
	static const struct bench_case cases[] = {
		{ "recursive32", recursive_loop },
		{ "recursive32_batch", recursive_batch_loop },
		{ "degree999_horner", horner_loop },
		{ "degree999_blocks", blocks_loop },
		{ "uniform64", uniform_loop },
	};
	struct bench_group g = { { "schemes", "new_u32" }, BENCH_STRINGS, BIT(BENCH_THROUGHPUT) };

	bench_add(&g, &cases[0], h->recursive32);
	bench_add(&g, &cases[1], h->recursive32);
	bench_add(&g, &cases[2], h->coefficient);
	bench_add(&g, &cases[3], h->coefficient);
	bench_add(&g, &cases[4], h->uniform64);
	return tabhash_bench_time(b, &g);
}

static int time_shape(struct bench *b, const struct hashers *h, enum tabhash_shape shape)
{
	struct bench_group g = { { "schemes" }, shape, BIT(BENCH_THROUGHPUT) | BIT(BENCH_LATENCY) };

	if (shape == TABHASH_SHAPE_FLOW4)
		g.modes |= BIT(BENCH_WRITTEN);
	strscpy(g.label.key, tabhash_shape_name[shape], sizeof(g.label.key));
	tabhash_bench_add_jhash(&g);
#define SCHEME_ADD(id, bits, per_cpu)				\
	if (shape == TABHASH_SHAPE_U##bits)			\
		bench_add(&g, &id##_key, h->id);		\
	if (shape == TABHASH_SHAPE_FLOW4)			\
		bench_add(&g, &id##_flow, h->id);
	TABHASH_SCHEMES(SCHEME_ADD)
	SCHEME_ADD(uniform64, 64, false)
	if (shape == TABHASH_SHAPE_U32) {
		bench_add(&g, &u32_multiply, h->coefficient);
		bench_add(&g, &u32_polynomial, h->coefficient);
		bench_add(&g, &u32_horner, h->coefficient);
		bench_add(&g, &u32_blocks, h->coefficient);
	}
	return tabhash_bench_time(b, &g);
}

int tabhash_bench_schemes(struct bench *b)
{
	struct hashers *h = tabhash_zalloc(sizeof(*h));
	int i, err = 0;

	if (!h)
		return -ENOMEM;
#define SCHEME_CREATE(id, bits, per_cpu)			\
	h->id = err ? NULL : tabhash_##id##_create(NULL);	\
	err = err ?: PTR_ERR_OR_ZERO(h->id);
	TABHASH_SCHEMES(SCHEME_CREATE)
	h->uniform64 = err ? NULL : tabhash_uniform64_create(NULL, UNIFORM_KEYS);
	err = err ?: PTR_ERR_OR_ZERO(h->uniform64);
	for (i = 0; i < ARRAY_SIZE(h->coefficient); i++)
		h->coefficient[i] = get_random_u64() >> 4;
	if (WARN_ON_ONCE(polynomial(b->seed, h->coefficient, HIGH_DEGREE) !=
			 polynomial_in_blocks(b->seed, h->coefficient)))
		err = -EIO;

	for (i = 0; i <= TABHASH_SHAPE_FLOW4 && !err; i++)
		err = time_shape(b, h, i);
	err = err ?: time_generators(b, h);
	err = err ?: time_new_keys(b, h);

#define SCHEME_DESTROY(id, bits, per_cpu) tabhash_##id##_destroy(h->id);
	TABHASH_SCHEMES(SCHEME_DESTROY)
	SCHEME_DESTROY(uniform64, 64, false)
	kvfree(h);
	return err;
}
