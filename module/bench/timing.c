// SPDX-License-Identifier: GPL-2.0
/* Timing a group of hashes, in interleaved rounds, in each mode. */

#include <linux/bitrev.h>
#include <linux/ktime.h>
#include <linux/random.h>
#include <linux/string.h>

#include "timing.h"

static const char * const mode_names[BENCH_MODES] = {
	"written", "throughput", "latency", "pressure", "cold_l1", "cold_tables", "cold_l2",
};

/* One hash in one mode. */
struct trial {
	struct bench_input in;
	struct bench *b;
	const struct bench_group *g;
	const struct bench_case *c;
	enum bench_mode mode;
};

static void press(const struct bench_input *in, unsigned int step)
{
	bench_press(container_of(in, struct trial, in)->b, step);
}

static size_t stride_of(const struct bench_group *g)
{
	return g->shape == BENCH_STRINGS ? BENCH_STRING_STRIDE : __tabhash_key_size(g->shape);
}

/* Each round takes the next keys, so that a run goes through a capture. */
static void fill_window(struct bench *b, const struct bench_group *g, unsigned int round)
{
	unsigned int i;

	if (g->shape == BENCH_STRINGS) {
		if (!round)
			get_random_bytes(b->window, sizeof(b->window));
		return;
	}
	for (i = 0; i < BENCH_WINDOW; i++)
		tabhash_keys_get(b->keys, g->shape, round * BENCH_KEYS + i,
				 b->window + i * stride_of(g));
}

static const void *hasher_of(const struct trial *t, unsigned int index, unsigned int nth)
{
	if (t->g->hasher[index])
		return t->g->hasher[index];
	if (str_has_prefix(t->c->name, "tabhash"))
		return t->b->hasher[nth];
	return &t->b->secret[nth];
}

static void choose_case(struct trial *t, unsigned int index)
{
	struct bench *b = t->b;
	unsigned int i, nth;

	t->c = t->g->of[index];
	t->in.hasher = hasher_of(t, index, 0);
	if (t->mode <= BENCH_THROUGHPUT || t->mode == BENCH_PRESSURE)
		return;

	/* Keys and hashers come in an order that no stride prefetcher follows. */
	for (i = 0; i < BENCH_CHAIN; i++) {
		nth = (bitrev8(i) / BENCH_COLD + i / BENCH_COLD) % BENCH_COLD;
		b->chain[i].key = b->window + 2 * bitrev8(i) * stride_of(t->g);
		b->chain[i].hasher = t->mode == BENCH_LATENCY ? t->in.hasher :
								hasher_of(t, index, nth);
	}
}

/*
 * Time hashes whose tables a sweep has evicted from the cache. The sweep is not timed.
 * One hash is too short for the clock, so a chain of BENCH_COLD hashes is timed, each
 * with a hasher and a key of its own.
 */
static u64 time_cold(struct trial *t, unsigned int reps)
{
	const struct bench_params *p = t->b->params;
	size_t kib = t->mode == BENCH_COLD_L2 ? p->l2_sweep_kib : p->l1_sweep_kib;
	size_t last = (t->g->len ?: stride_of(t->g)) - 1, at;
	u64 start, ns = 0;
	unsigned int i;

	t->in.links = BENCH_COLD;
	while (reps--) {
		t->in.chain = t->b->chain + reps * BENCH_COLD % BENCH_CHAIN;
		/* An untimed warm-up, so that only the sweep decides what is evicted. */
		t->c->chained(&t->in, 1);
		bench_sweep(t->b->sweep, kib << 10);
		for (i = 0; i < BENCH_COLD; i++) {
			const u8 *key = t->in.chain[i].key;

			for (at = 0; t->mode == BENCH_COLD_TABLES && at < last + LINE; at += LINE)
				bench_use(key[min(at, last)]);
			bench_use((unsigned long)key);
		}
		ktime_get_ns();
		start = ktime_get_ns();
		t->c->chained(&t->in, 1);
		ns += ktime_get_ns() - start;
	}
	return ns;
}

/* A whole batch is long enough to time by itself. Its keys stay warm, as a driver's are. */
static u64 time_cold_batch(struct trial *t, unsigned int reps)
{
	struct bench_stopwatch watch = {};

	while (reps--) {
		bench_sweep(t->b->sweep, t->b->params->l2_sweep_kib << 10);
		bench_sweep(t->b->window, t->g->batch * stride_of(t->g));
		bench_start(&watch);
		t->c->throughput(&t->in, 1);
		bench_stop(&watch);
	}
	return bench_elapsed(&watch);
}

/* Picoseconds for each key. */
static u32 sample(struct trial *t, unsigned int reps)
{
	void (*loop)(const struct bench_input *in, unsigned int reps) = t->c->throughput;
	u64 start, keys = t->g->batch ?: BENCH_KEYS;

	if (t->mode == BENCH_COLD_L2 && t->g->batch)
		return bench_ps_each(time_cold_batch(t, reps), keys * reps);
	if (t->mode >= BENCH_COLD_L1)
		return bench_ps_each(time_cold(t, reps), (u64)reps * BENCH_COLD);
	if (t->mode == BENCH_WRITTEN)
		loop = t->c->written;
	if (t->mode == BENCH_PRESSURE)
		loop = t->c->pressed;
	if (t->mode == BENCH_LATENCY) {
		loop = t->c->chained;
		keys = BENCH_CHAIN;
	}

	loop(&t->in, 1);
	start = ktime_get_ns();
	loop(&t->in, reps);
	return bench_ps_each(ktime_get_ns() - start, keys * reps);
}

/* The repetitions that make a sample last about sample_us. */
static unsigned int calibrate(struct trial *t)
{
	u64 start, took, goal = t->b->sample_us * NSEC_PER_USEC;
	unsigned int reps;

	sample(t, 1);
	for (reps = 1; reps < 1 << 24; reps *= 4) {
		start = ktime_get_ns();
		sample(t, reps);
		took = ktime_get_ns() - start;
		if (took > goal / 4)
			return max_t(u64, div64_u64(reps * goal, took), 1);
	}
	return reps;
}

static int time_mode(struct bench *b, const struct bench_group *g, enum bench_mode mode)
{
	unsigned int reps[BENCH_CASES], rounds = b->params->rounds, round, turn, i;
	const char *names[BENCH_CASES];
	struct trial t = {
		.in = { .keys = b->window, .len = g->batch ?: g->len, .seed = b->seed,
			.hashes = b->hashes, .chain = b->chain, .links = BENCH_CHAIN,
			.other_work = press },
		.b = b, .g = g, .mode = mode,
	};

	for (round = 0; round < rounds; round++) {
		fill_window(b, g, round);
		for (turn = 0; turn < g->cases; turn++) {
			if (bench_yield())
				return -EINTR;
			/* Rotate the order, so that no hash always runs first. */
			i = (turn + round) % g->cases;
			choose_case(&t, i);
			if (!round) {
				names[i] = t.c->name;
				reps[i] = calibrate(&t);
			}
			b->samples[i * rounds + round] = sample(&t, reps[i]);
		}
	}
	return tabhash_report_times(b->report, &g->label, mode_names[mode], names, g->cases,
				    b->samples, rounds);
}

int tabhash_bench_time(struct bench *b, struct bench_group *g)
{
	enum bench_mode mode;
	int err = 0;

	g->label.loaded = g->shape != BENCH_STRINGS && b->keys->of[g->shape].count;
	for (mode = 0; mode < BENCH_MODES && !err; mode++)
		if (g->modes & BIT(mode))
			err = time_mode(b, g, mode);
	return err;
}
