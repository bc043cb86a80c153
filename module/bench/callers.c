// SPDX-License-Identifier: GPL-2.0
/* Suite "callers": flows that were just written, with what real code puts around a hash. */

#include "peers.h"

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
BENCH_CASE(id##_branch, label, size, branch_on(id##_inline(key, hidden_caller()), hidden_caller()));\
static const struct bench_case * const id[] = { &id##_member, &id##_call, &id##_branch }

CALLER_CASES(ours4, "tabhash", 16, tabhash_flow4_key(key, 0, c->hasher));
CALLER_CASES(jhash4, "jhash_3words", 16,
	     jhash_3words(WORD(0), WORD(1), PORTS(2), c->seed ^ WORD(3)));
CALLER_CASES(empty4, "empty", 16, WORD(0));
CALLER_CASES(ours6, "tabhash", 40, tabhash_flow6_key(key, 0, c->hasher));
CALLER_CASES(jhash6, "jhash2/36", 40, ({ u32 seed = c->seed; JHASH2_36(seed ^ WORD(9)); }));
CALLER_CASES(empty6, "empty", 40, WORD(0));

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
	return err;
}
