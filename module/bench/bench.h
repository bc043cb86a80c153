/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASH_BENCH_H
#define TABHASH_BENCH_H

#include <fixtures/loops.h>
#include <linux/ktime.h>
#include <linux/sched/signal.h>
#include <linux/siphash.h>

#include "../alloc.h"
#include "keys.h"
#include "report.h"

#define BENCH_WINDOW	1024	/* keys in the working buffer: the longest batch */
#define BENCH_CHAIN	256	/* keys in a latency chain */
#define BENCH_COLD	16	/* hashes after each sweep, each by another hasher */
#define BENCH_CASES	20	/* in one comparison */
#define BENCH_SERIES	96	/* series of samples that are kept at once */
#define BENCH_MAX_KEY_LEN 256
#define BENCH_PRESSURE_LINES 64	/* read between two keys, in the modes with pressure */
#define LINE		64	/* bytes in a cache line */

/* The keys of the siphashes, which are evicted from the cache as a hasher is. */
struct bench_secret {
	siphash_key_t sip;
	hsiphash_key_t hsip;
} ____cacheline_aligned;

/* One run. Its hashers and secrets are thrown away with it. */
struct bench {
	const struct tabhash_keys *keys;
	const struct bench_params *params;
	struct bench_report *report;
	bool brief;	/* time only what the verdict of tabhashctl needs */
	u32 sample_us;
	u32 *samples;
	u8 *sweep;

	struct tabhash *hasher[BENCH_COLD];
	struct bench_secret secret[BENCH_COLD];
	u32 seed;

	struct bench_link chain[BENCH_CHAIN];
	u8 window[BENCH_WINDOW * sizeof(struct tabhash_key6)] __aligned(64);
	u32 hashes[BENCH_WINDOW];
};

int tabhash_bench_hash(struct bench *b);
int tabhash_bench_bytes(struct bench *b);
int tabhash_bench_callers(struct bench *b);
int tabhash_bench_spread(struct bench *b);
int tabhash_bench_batch(struct bench *b);
int tabhash_bench_schemes(struct bench *b);
int tabhash_bench_table(struct bench *b);
int tabhash_bench_map(struct bench *b);
int tabhash_bench_cpus(struct bench *b);
int tabhash_bench_shared(struct bench *b);
int tabhash_bench_flood(struct bench *b);

/* A table gets at most half of all keys of its length. The others are needed to time misses. */
static inline u32 bench_most_entries(u32 key_len)
{
	return 1U << (8 * min(key_len, 4U) - 1);
}

/* Between two pieces of work: let others run, and stop when killed. */
static inline int bench_yield(void)
{
	cond_resched();
	return fatal_signal_pending(current) ? -EINTR : 0;
}

static inline u32 bench_ps_each(u64 ns, u64 count)
{
	return min_t(u64, div64_u64(ns * 1000, count), U32_MAX);
}

/* Read one byte of every cache line, which evicts what the cache held before. */
static inline void bench_sweep(const u8 *p, size_t size)
{
	const u8 *end = p + size;

	for (; p < end; p += 4 * LINE)
		bench_use(p[0] + p[LINE] + p[2 * LINE] + p[3 * LINE]);
}

/* Other work, which competes for L1. Each @step reads the next part of a larger buffer. */
static inline void bench_press(const struct bench *b, unsigned int step)
{
	const size_t part = BENCH_PRESSURE_LINES * LINE;
	unsigned int parts = rounddown_pow_of_two(b->params->l1_sweep_kib) * 1024 / part;

	bench_sweep(b->sweep + (step & (parts - 1)) * part, part);
}

/* Adds up spans that are so short that the time to read the clock must be taken off. */
struct bench_stopwatch {
	u64 start, total, overhead;
};

static __always_inline void bench_start(struct bench_stopwatch *w)
{
	u64 before;

	/* The first reading brings the clock's own code and data back into the cache. */
	ktime_get_ns();
	before = ktime_get_ns();
	w->start = ktime_get_ns();
	w->overhead += w->start - before;
}

static __always_inline void bench_stop(struct bench_stopwatch *w)
{
	w->total += ktime_get_ns() - w->start;
}

static inline u64 bench_elapsed(const struct bench_stopwatch *w)
{
	return w->total - min(w->total, w->overhead);
}

#endif /* TABHASH_BENCH_H */
