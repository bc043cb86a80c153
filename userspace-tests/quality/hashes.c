// SPDX-License-Identifier: GPL-2.0
/* The functions on trial. Ours are the kernel's headers, with tables from SplitMix64. */

#include <err.h>
#include <fixtures/splitmix.h>
#include <linux/jhash.h>
#include <linux/tabhash/internal/flow-tables.h>
#include <linux/tabhash/internal/schemes.h>
#include <string.h>

#include "quality.h"

/* Define run_@id. @prepare draws from @src. The others hash @number, @flow or @flow6. */
#define RUN(id, prepare, of_number, of_flow, of_flow6)						\
static void run_##id(void *h, u64 seed, unsigned int nth, const struct keys *keys, size_t n,	\
		     u32 *hashes)								\
{												\
	const struct tabhash_coeffs *c __maybe_unused = h;					\
	const struct tabhash_key6 *flow6 = keys->flow6;						\
	const struct tabhash_key4 *flow = keys->flow;						\
	const u32 *number = keys->number;							\
	struct splitmix source = stream(seed, nth);						\
	struct tabhash_source *src = &source.ops;						\
												\
	if (nth != NO_DRAW)									\
		prepare;									\
	for (; flow6 && n; n--, flow6++)							\
		*hashes++ = of_flow6;								\
	for (; flow && n; n--, flow++)								\
		*hashes++ = of_flow;								\
	for (; n; n--, number++)								\
		*hashes++ = of_number;								\
}

static struct splitmix stream(u64 seed, unsigned int nth)
{
	return splitmix_at(seed + nth * 0xd1342543de82ef95);
}

#define RUN_SCHEME(id, bits, per_cpu)						\
	RUN(id, __tabhash_##id##_draw(h, src), tabhash_##id(*number, h),	\
	    tabhash_##id##_flow4_key(flow, 0, h), tabhash_##id##_flow6_key(flow6, 0, h))
TABHASH_SCHEMES(RUN_SCHEME)

struct uniform_hasher {
	struct tabhash_uniform64_tables tables;
	struct tabhash_uniform64_group group[(MAX_KEYS + MAX_KEYS / 4) / __TABHASH_GROUP_KEYS + 1];
};

static void draw_uniform(struct uniform_hasher *h, struct tabhash_source *src)
{
	__tabhash_uniform64_attach(&h->tables, h->group, sizeof(h->group));
	__tabhash_uniform64_draw(&h->tables, src);
}

RUN(uniform64, draw_uniform(h, src), tabhash_uniform64(*number, h),
    tabhash_uniform64_flow4_key(flow, 0, h), tabhash_uniform64_flow6_key(flow6, 0, h))

RUN(everyday, __tabhash_draw(h, src), tabhash_u32(*number, h), tabhash_flow4_key(flow, 0, h),
    tabhash_flow6_key(flow6, 0, h))
RUN(salted, __tabhash_draw(h, src), tabhash_salted(number, 4, seed, h),
    tabhash_salted(flow, 16, seed, h), tabhash_salted(flow6, 40, seed, h))
/* This hash takes 16 bytes or more, so a number gets zeroes behind it. */
RUN(table, __tabhash_draw(h, src),
    tabhash_table_key(&(struct tabhash_key4){ *number }, 16, seed, h),
    tabhash_table_key(flow, 16, seed, h), tabhash_table_key(flow6, 40, seed, h))
RUN(random, (void)0, splitmix_next(src), splitmix_next(src), splitmix_next(src))

/* A control: tabulation of a key without its top byte, whose keys collide in clumps. */
RUN(clumsy, __tabhash_draw(h, src), tabhash_u32(*number & 0xffffff, h), 0, 0)

#define INITVAL (*(u32 *)h)
RUN(jhash, INITVAL = splitmix_next(src), jhash_1word(*number, INITVAL),
    jhash2((void *)flow, 4, INITVAL), jhash2((void *)flow6, 10, INITVAL))

/* For flows it is our signature, with no tabulation after it. */
#define TOP(sum) (((sum) + c->offset) >> 32)
RUN(multiply, __tabhash_draw_coeffs(h, 1, src), TOP(c->length * *number),
    TOP(__tabhash_sum_key4(flow, 0, c)), TOP(__tabhash_sum_key6(flow6, 0, c)))

/* Two functions from one set of tables. */
static void run_pair(void *h, u64 seed, unsigned int nth, const struct keys *keys, size_t n,
		     u32 *hashes)
{
	struct splitmix source = stream(seed, nth);

	if (nth % 2 == 0)
		__tabhash_simple64_draw(h, &source.ops);
	for (size_t i = 0; i < n; i++) {
		struct tabhash_pair pair;

		if (keys->flow6)
			pair = tabhash_split(tabhash_simple64_flow6_key(keys->flow6 + i, 0, h));
		else if (keys->flow)
			pair = tabhash_split(tabhash_simple64_flow4_key(keys->flow + i, 0, h));
		else
			pair = tabhash_simple64_pair32(keys->number[i], h);
		hashes[i] = nth % 2 ? pair.second : pair.first;
	}
}

/* A generator's numbers, whatever the keys. */
#define RUN_STREAM(id)										\
static void fill_##id(void *h, u64 seed, unsigned int nth, const struct keys *keys, size_t n,	\
		      u32 *hashes)								\
{												\
	struct splitmix source = stream(seed, nth);						\
	struct tabhash_gen_state state;								\
												\
	if (nth != NO_DRAW)									\
		__tabhash_##id##_draw(h, &source.ops);						\
	tabhash_##id##_seek(&state, 0, h);							\
	tabhash_##id##_fill(&state, hashes, n, h);						\
}

RUN_STREAM(gen)
RUN_STREAM(polygen)

#define SCHEME_ROW(id, bits, per_cpu) { #id, sizeof(struct tabhash_##id##_tables), run_##id },
static const struct hash hashes[] = {
	TABHASH_SCHEMES(SCHEME_ROW)
	{ "everyday", sizeof(struct tabhash_tables), run_everyday },
	{ "salted", sizeof(struct tabhash_tables), run_salted },
	{ "table", sizeof(struct tabhash_tables), run_table },
	{ "clumsy", sizeof(struct tabhash_tables), run_clumsy },
	{ "pair", sizeof(struct tabhash_simple64_tables), run_pair },
	{ "uniform64", sizeof(struct uniform_hasher), run_uniform64 },
	{ "stream", sizeof(struct tabhash_gen_tables), fill_gen },
	{ "polyfill", sizeof(struct tabhash_polygen_tables), fill_polygen },
	{ "random", 1, run_random },
	{ "jhash", sizeof(u32), run_jhash },
	{ "mul-shift", sizeof(struct tabhash_coeffs), run_multiply },
};

const struct hash *hash_find(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(hashes); i++)
		if (!strcmp(hashes[i].name, name))
			return &hashes[i];
	errx(1, "no hash %s", name);
}

const u32 *draw_hashes(struct trial *t, size_t n)
{
	u32 *result = t->hashes[t->drawn % 2];

	t->hash->run(t->tables, t->seed, t->keep ? NO_DRAW : t->drawn, t->keys, n, result);
	t->drawn++;
	return result;
}

u32 *clear_cells(struct trial *t, size_t n)
{
	return memset(t->cell, 0, n * sizeof(*t->cell));
}
