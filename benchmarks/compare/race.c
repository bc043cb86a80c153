// SPDX-License-Identifier: GPL-2.0
/* Timing, by the method and with the loops of the kernel's benchmark. */

#include "../timing.h"
#include "compare.h"

#define ROUNDS		41
#define LINKS		256
#define SAMPLE_KEYS	131072

static double sample(const struct race *race, const struct bench_case *c, enum mode mode)
{
	static u32 hashes[MAX_BATCH] __aligned(64);
	static struct bench_link chain[LINKS];
	const struct bench_input in = {
		race->keys, race->len, &hasher, 1, hashes, chain, LINKS,
	};
	void (*loop)(const struct bench_input *in, unsigned int reps) = c->throughput;
	size_t keys = race->batch ?: BENCH_KEYS, reps;
	double start;

	/* Triangular numbers: every key, in an order without a stride. */
	for (int i = 0; i < LINKS; i++) {
		chain[i].key = race->keys + 2 * (i * (i + 1) / 2 % LINKS) * race->stride;
		chain[i].hasher = &hasher;
	}
	if (mode == WRITTEN)
		loop = c->written;
	if (mode == LATENCY) {
		loop = c->chained;
		keys = LINKS;
	}
	reps = SAMPLE_KEYS / keys / (race->batch ? 1 : 1 + race->len / 64);
	loop(&in, 1);
	start = now();
	loop(&in, reps);
	return (now() - start) / reps / keys;
}

int run_race(const struct race *race, enum mode mode, struct lap *laps)
{
	double ns[MAX_CASES][ROUNDS], relative[MAX_CASES][ROUNDS];
	int n = 0;

	while (n < MAX_CASES && race->of[n])
		n++;
	for (int round = 0; round < ROUNDS; round++) {
		for (int turn = round; turn < round + n; turn++)
			ns[turn % n][round] = sample(race, race->of[turn % n], mode);
		for (int i = 0; i < n; i++)
			relative[i][round] = ns[i][round] / ns[0][round];
	}
	for (int i = 0; i < n; i++)
		laps[i] = (struct lap){ median(ns[i], ROUNDS), median(relative[i], ROUNDS) };
	return n;
}

void print_race(const struct race *race, enum mode first, enum mode last)
{
	static const char * const modes[] = { "written", "throughput", "latency" };
	struct lap laps[ARRAY_SIZE(modes)][MAX_CASES];
	enum mode mode;
	int n = 0;

	printf("%-24s", race->name);
	for (mode = first; mode <= last; mode++) {
		n = run_race(race, mode, laps[mode]);
		printf("%15s", modes[mode]);
	}
	for (int i = 0; i < n; i++) {
		printf("\n  %-22s", race->of[i]->name);
		for (mode = first; mode <= last; mode++)
			printf("%9.2f %5.2f", laps[mode][i].ns, laps[mode][i].relative);
	}
	printf("\n");
}
