// SPDX-License-Identifier: GPL-2.0
/* One run of the benchmark: set up, go through the suites, clean up. */

#include <linux/random.h>
#include <linux/string.h>

#include "../vector.h"
#include "run.h"

static const struct {
	const char *name;
	int (*run)(struct bench *b);
	bool in_brief;
} suites[] = {
	{ "hash", tabhash_bench_hash, true },
	{ "bytes", tabhash_bench_bytes },
	{ "callers", tabhash_bench_callers },
	{ "spread", tabhash_bench_spread, true },
	{ "batch", tabhash_bench_batch, true },
	{ "schemes", tabhash_bench_schemes },
	{ "table", tabhash_bench_table, true },
	{ "map", tabhash_bench_map, true },
	{ "cpus", tabhash_bench_cpus },
	{ "shared", tabhash_bench_shared },
	{ "flood", tabhash_bench_flood },
};

/* In a mask of suites: time only the rows that the verdict of tabhashctl needs. */
#define BRIEF BIT(ARRAY_SIZE(suites))

int tabhash_bench_parse_suites(char *text)
{
	int i, mask = 0;
	char *word;

	while ((word = strsep(&text, " ,\t\r\n"))) {
		bool all = !strcmp(word, "all") || !strcmp(word, "1");
		bool brief = !strcmp(word, "brief");
		int named = brief ? BRIEF : 0;

		for (i = 0; i < ARRAY_SIZE(suites); i++)
			if (all || (brief && suites[i].in_brief) || !strcmp(word, suites[i].name))
				named |= 1 << i;
		if (*word && !named)
			return -EINVAL;
		mask |= named;
	}
	return mask ?: -EINVAL;
}

static int set_up(struct bench *b)
{
	const struct bench_params *p = b->params;
	size_t sweep = (size_t)max(p->l1_sweep_kib, p->l2_sweep_kib) << 10;
	int i;

	b->report = tabhash_zalloc(sizeof(*b->report));
	b->samples = tabhash_zalloc(BENCH_SERIES * p->rounds * sizeof(u32));
	b->sweep = tabhash_zalloc(sweep);
	if (!b->report || !b->samples || !b->sweep)
		return -ENOMEM;
	b->report->params = *p;
	b->report->batch_path = tabhash_vector_path();

	get_random_bytes(b->secret, sizeof(b->secret));
	b->seed = get_random_u32();
	for (i = 0; i < BENCH_COLD; i++) {
		b->hasher[i] = tabhash_create(NULL);
		if (IS_ERR(b->hasher[i]))
			return PTR_ERR(b->hasher[i]);
	}
	return 0;
}

struct bench_report *tabhash_bench_run(unsigned int mask, const struct bench_params *params,
				       const struct tabhash_keys *keys)
{
	struct bench_report *report;
	struct bench *b;
	int i, err;

	if (params->key_len && params->entries > bench_most_entries(params->key_len))
		return ERR_PTR(-EDOM);
	b = tabhash_zalloc(sizeof(*b));
	if (!b)
		return ERR_PTR(-ENOMEM);
	b->params = params;
	b->keys = keys;
	b->brief = mask & BRIEF;
	/* A brief run has few rows, so it can afford longer samples, which are less noisy. */
	b->sample_us = params->sample_us * (b->brief ? 8 : 1);
	err = set_up(b);
	for (i = 0; i < ARRAY_SIZE(suites) && !err; i++)
		if (mask & 1 << i)
			err = suites[i].run(b);

	report = b->report;
	if (err) {
		kvfree(report);
		report = ERR_PTR(err);
	}
	for (i = 0; i < BENCH_COLD; i++)
		tabhash_destroy(b->hasher[i]);
	kvfree(b->sweep);
	kvfree(b->samples);
	kvfree(b);
	return report;
}
