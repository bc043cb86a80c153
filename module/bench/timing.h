/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASH_BENCH_TIMING_H
#define TABHASH_BENCH_TIMING_H

#include "bench.h"

enum bench_mode {
	BENCH_WRITTEN,
	BENCH_THROUGHPUT,
	BENCH_LATENCY,
	BENCH_PRESSURE,
	BENCH_COLD_L1,
	BENCH_COLD_TABLES,
	BENCH_COLD_L2,
	BENCH_MODES
};

#define BENCH_ALL_MODES		GENMASK(BENCH_MODES - 1, 0)
#define BENCH_STRINGS		TABHASH_SHAPES	/* a shape: random bytes */
#define BENCH_STRING_STRIDE	40		/* long strings overlap, to stay in L1 */

/* Hashes that are timed against each other, on the same keys. */
struct bench_group {
	struct bench_label label;
	enum tabhash_shape shape;
	unsigned long modes;		/* a mask */
	size_t len;			/* of a string */
	size_t batch;			/* keys in one call, or 0 */
	unsigned int cases;
	const struct bench_case *of[BENCH_CASES];
	/* The hasher for each case. NULL means the everyday hasher, or the key of a siphash. */
	const void *hasher[BENCH_CASES];
};

static inline void bench_add(struct bench_group *g, const struct bench_case *c, const void *hasher)
{
	if (WARN_ON_ONCE(g->cases == BENCH_CASES))
		return;
	g->hasher[g->cases] = hasher;
	g->of[g->cases++] = c;
}

/* Add the everyday hash of the group's shape, its jhash forms, and the empty loop. */
void tabhash_bench_add_jhash(struct bench_group *g);
int tabhash_bench_time(struct bench *b, struct bench_group *g);

#endif /* TABHASH_BENCH_TIMING_H */
