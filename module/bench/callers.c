// SPDX-License-Identifier: GPL-2.0
/* Suite "callers": flows that were just written, with what real code puts around a hash. */

#include "peers.h"

#include <linux/tabhash/internal/flow-tables.h>

/* A caller's table, from which it has to load its hasher or its seed. */
static struct caller {
	const struct tabhash *hasher;
	u32 seed;
	u32 coin;
} caller;

/* Branch on the hash. The coin makes the direction random, and is known long before the hash. */
static __always_inline u32 branch_on(u32 hash, struct caller *c)
{
	c->coin = c->coin * 1664525 + 1013904223;
	if ((s32)(hash ^ c->coin) < 0)
		asm volatile("nop");
	return hash;
}

static __always_inline struct caller *hidden_caller(void)
{
	struct caller *c = &caller;

	OPTIMIZER_HIDE_VAR(c);
	return c;
}

/* Define three cases for @expr, which is a hash of key under c. */
#define CALLER_CASES(id, label, size, expr)							\
static __always_inline u32 id##_inline(const void *key, const struct caller *c)			\
{												\
	const bool written __maybe_unused = true;						\
												\
	return expr;										\
}												\
												\
static noinline __aligned(64) u32 id##_function(const void *key, const struct caller *c)	\
{												\
	return id##_inline(key, c);								\
}												\
												\
BENCH_CASE(id##_member, label, size, id##_inline(key, hidden_caller()));			\
BENCH_CASE(id##_call, label, size, id##_function(key, hidden_caller()));			\
BENCH_CASE(id##_branch, label, size,								\
	   branch_on(id##_inline(key, hidden_caller()), hidden_caller()));			\
static const struct bench_case * const id[] = { &id##_member, &id##_call, &id##_branch }

CALLER_CASES(ours4, "tabhash", 16, tabhash_flow4_key(key, 0, c->hasher));
CALLER_CASES(jhash4, "jhash_3words", 16,
	     jhash_3words(WORD(0), WORD(1), PORTS(2), c->seed ^ WORD(3)));
CALLER_CASES(empty4, "empty", 16, WORD(0));
CALLER_CASES(ours6, "tabhash", 40, tabhash_flow6_key(key, 0, c->hasher));
CALLER_CASES(jhash6, "jhash2/36", 40, ({ u32 seed = c->seed; JHASH2_36(seed ^ WORD(9)); }));
CALLER_CASES(empty6, "empty", 40, WORD(0));

/* The first len / 4 words of a key, under a mask, as tc flower hashes them. */
static __always_inline struct masked_key masked(const void *key, size_t len)
{
	static const u8 list[] = { 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15 };
	static const u32 ones[ARRAY_SIZE(list)] = { [0 ... ARRAY_SIZE(list) - 1] = U32_MAX };
	struct masked_key m = { key, ones, list, len / 4 };

	OPTIMIZER_HIDE_VAR(m.mask);
	OPTIMIZER_HIDE_VAR(m.words);
	return m;
}

#define MASKED_CASE(id, label, expr) \
	BENCH_CASE_WRITING(id, label, BENCH_STRING_STRIDE, bench_write_words(to, from, len), expr)

MASKED_CASE(masked_ours, "tabhash", tabhash_masked(masked(key, len), seed, h));
MASKED_CASE(masked_jhash, "jhash2", masked_key_jhash(masked(key, len), seed));
MASKED_CASE(masked_empty, "empty", WORD(0));

/* These rows decide TABHASH_MASKED_MIN. */
static int time_masked(struct bench *b)
{
	static const unsigned int counts[] = { 2, 3, 4, 5, 6, 7, 10, 16 };
	int i, err = 0;

	for (i = 0; i < ARRAY_SIZE(counts) && !err; i++) {
		struct bench_group g = { { "callers" }, BENCH_STRINGS,
					 BIT(BENCH_WRITTEN) | BIT(BENCH_LATENCY), 4 * counts[i] };

		snprintf(g.label.key, sizeof(g.label.key), "masked/%u", counts[i]);
		bench_add(&g, &masked_ours, NULL);
		bench_add(&g, &masked_jhash, NULL);
		bench_add(&g, &masked_empty, NULL);
		err = tabhash_bench_time(b, &g);
	}
	return err;
}

int tabhash_bench_callers(struct bench *b)
{
	static const char * const kinds[] = { "member", "call", "branch" };
	int shape, i, err = 0;

	/* Only one benchmark runs at a time. */
	caller = (struct caller){ b->hasher[0], b->seed };
	for (shape = TABHASH_SHAPE_FLOW4; shape <= TABHASH_SHAPE_FLOW6; shape++) {
		for (i = 0; i < ARRAY_SIZE(kinds) && !err; i++) {
			struct bench_group g = { { "callers" }, shape, BIT(BENCH_WRITTEN) };
			bool ipv4 = shape == TABHASH_SHAPE_FLOW4;

			snprintf(g.label.key, sizeof(g.label.key), "%s/%s",
				 tabhash_shape_name[shape], kinds[i]);
			bench_add(&g, ipv4 ? ours4[i] : ours6[i], NULL);
			bench_add(&g, ipv4 ? jhash4[i] : jhash6[i], NULL);
			bench_add(&g, ipv4 ? empty4[i] : empty6[i], NULL);
			err = tabhash_bench_time(b, &g);
		}
	}
	memzero_explicit(&caller, sizeof(caller));
	return err ?: time_masked(b);
}
