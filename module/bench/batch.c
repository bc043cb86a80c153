// SPDX-License-Identifier: GPL-2.0
/* Suite "batch": the batch calls against plain loops, which the compiler is free to tune. */

#include "peers.h"

/* Define the case @id, in which @statement hashes @n keys. */
#define BATCH_CASE(id, label, statement)					\
bench_loop id##_loop(const struct bench_input *in, unsigned int reps)		\
{										\
	while (reps--) {							\
		const void *keys = in->keys, *h __maybe_unused = in->hasher;	\
		u32 *hashes = in->hashes, seed __maybe_unused = in->seed;	\
		size_t n = in->len;						\
										\
		statement;							\
		bench_use(0);							\
	}									\
}										\
										\
static const struct bench_case id = { label, id##_loop }

#define LOOP_CASE(id, label, stride, expr)					\
	BATCH_CASE(id, label, ({						\
		for (size_t i = 0; i < n; i++) {				\
			const void *key = keys + i * (stride);			\
			const bool written __maybe_unused = false;		\
										\
			hashes[i] = expr;					\
		}								\
	}))

BATCH_CASE(u32_batch, "tabhash", tabhash_u32_batch(keys, hashes, n, h));
LOOP_CASE(u32_each, "tabhash_loop", 4, tabhash_u32(WORD(0), h));
LOOP_CASE(u32_jhash, "jhash_1word", 4, jhash_1word(WORD(0), seed));
LOOP_CASE(u32_empty, "empty", 4, WORD(0));

BATCH_CASE(u64_batch, "tabhash", tabhash_u64_batch(keys, hashes, n, h));
LOOP_CASE(u64_each, "tabhash_loop", 8, tabhash_u64(QUAD(0), h));
LOOP_CASE(u64_jhash, "jhash_2words", 8, jhash_2words(WORD(0), WORD(1), seed));
LOOP_CASE(u64_empty, "empty", 8, WORD(0));

BATCH_CASE(flow4_batch, "tabhash", tabhash_flow4_batch(keys, hashes, n, 0, h));
LOOP_CASE(flow4_each, "tabhash_loop", 16, tabhash_flow4_key(key, 0, h));
LOOP_CASE(flow4_jhash2, "jhash2", 16, jhash2(key, 4, seed));
LOOP_CASE(flow4_jhash, "jhash_3words", 16, jhash_3words(WORD(0), WORD(1), WORD(2), seed ^ WORD(3)));
LOOP_CASE(flow4_hsip, "hsiphash/13", 16, hsiphash(key, 13, HSIP));
LOOP_CASE(flow4_sip, "siphash/13", 16, siphash(key, 13, SIP));
LOOP_CASE(flow4_empty, "empty", 16, WORD(0));

BATCH_CASE(flow6_batch, "tabhash", tabhash_flow6_batch(keys, hashes, n, 0, h));
LOOP_CASE(flow6_each, "tabhash_loop", 40, tabhash_flow6_key(key, 0, h));
LOOP_CASE(flow6_jhash2, "jhash2", 40, jhash2(key, 10, seed));
LOOP_CASE(flow6_jhash, "jhash2/36", 40, JHASH2_36(seed ^ WORD(9)));
LOOP_CASE(flow6_hsip, "hsiphash/37", 40, hsiphash(key, 37, HSIP));
LOOP_CASE(flow6_sip, "siphash/37", 40, siphash(key, 37, SIP));
LOOP_CASE(flow6_empty, "empty", 40, WORD(0));

/* Each list ends in NULL. */
static const struct bench_case * const cases[TABHASH_SHAPES][8] = {
	{ &u32_batch, &u32_each, &u32_empty, &u32_jhash },
	{ &u64_batch, &u64_each, &u64_empty, &u64_jhash },
	{ &flow4_batch, &flow4_each, &flow4_empty, &flow4_jhash2, &flow4_jhash, &flow4_hsip,
	  &flow4_sip },
	{ &flow6_batch, &flow6_each, &flow6_empty, &flow6_jhash2, &flow6_jhash, &flow6_hsip,
	  &flow6_sip },
};

#define BURST 64	/* what NAPI polls at once; timed with cold caches too */

static const unsigned int sizes[] = { 1, 4, 16, 31, 32, 47, BURST, 100, 256, BENCH_WINDOW };

int tabhash_bench_batch(struct bench *b)
{
	const struct bench_case * const *c;
	int shape, i, err = 0;

	for (shape = 0; shape < TABHASH_SHAPES; shape++) {
		for (i = 0; i < ARRAY_SIZE(sizes) && !err; i++) {
			struct bench_group g = { { "batch" }, shape, BIT(BENCH_THROUGHPUT) };

			g.batch = sizes[i];
			if (sizes[i] == BURST)
				g.modes |= BIT(BENCH_COLD_L2);
			else if (b->brief)
				continue;
			snprintf(g.label.key, sizeof(g.label.key), "%s/%u",
				 tabhash_shape_name[shape], sizes[i]);
			for (c = cases[shape]; *c; c++)
				bench_add(&g, *c, NULL);
			err = tabhash_bench_time(b, &g);
		}
	}
	return err;
}
