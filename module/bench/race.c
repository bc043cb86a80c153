// SPDX-License-Identifier: GPL-2.0
/* Timing whole hash tables against each other. */

#include <linux/hash.h>
#include <linux/ktime.h>
#include <linux/prandom.h>

#include "race.h"

#define PROBES		512	/* lookups between two readings of the clock */
#define LONG_KEY	64	/* longer keys get a quarter as many, so that those stay in L1 */
#define PASS_US		3	/* about what those take in a small table */
#define COLD_US		10	/* each this much of sample_us adds one cold lookup */
#define YIELD_STEP	4096	/* inserts between two chances for a resizing worker */

static const char * const operation_names[BENCH_OPERATIONS] = {
	"insert", "hit", "written_hit", "pressure_hit", "miss", "cold_hit", "burst_hit",
	"burst_miss", "cold_burst_hit", "remove", "reinsert",
};

/* A race that is under way. */
struct table {
	struct bench *b;
	const struct bench_race *race;
	const struct bench_contender *of[BENCH_CONTENDERS];
	unsigned int contenders, rounds, probes;
	void *entries;
	struct rnd_state random;
	struct bench_spread spread[BENCH_CONTENDERS];
	/* The contender whose turn it is, and its tables. Entry i is in table i % tables. */
	const struct bench_contender *c;
	unsigned int tables;
	void *table[BENCH_TABLES];
	void *probed[PROBES];	/* the table of each probe */
};

static size_t entry_size(const struct bench_race *race)
{
	return sizeof(struct bench_entry) + ALIGN(race->key_len, 8);
}

static struct bench_entry *entry_at(const struct table *t, size_t i)
{
	return t->entries + i * entry_size(t->race);
}

/*
 * A key of 16 bytes is an IPv4 flow. One of 40 is an IPv6 flow, and one of 64 adds zeroes.
 * Any other is a scrambled number, and zeroes.
 */
static void make_key(const struct table *t, unsigned int i, bool absent, u8 *key)
{
	unsigned int len = t->race->key_len;

	memset(key, 0, len);
	if (!bench_is_fixed(len)) {
		/* The factor is odd, so different numbers stay different in their low bytes. */
		__le32 number = cpu_to_le32((absent ? t->race->entries + i : i) * GOLDEN_RATIO_32);

		memcpy(key, &number, min(len, 4U));
		return;
	}
	tabhash_keys_get(t->race->loaded ? t->b->keys : NULL,
			 len == 16 ? TABHASH_SHAPE_FLOW4 : TABHASH_SHAPE_FLOW6, i, key);
	/* This byte lies in the 32-bit protocol field, and is zero in every real flow. */
	key[len - 2] = absent;
}

/* Probes are random and new for each pass, so that no predictor or prefetcher learns them. */
static const u8 *make_probes(struct table *t, unsigned int n, bool absent)
{
	unsigned int i;

	BUILD_BUG_ON(sizeof(t->b->window) < PROBES * LONG_KEY || BENCH_MAX_KEY_LEN > 4 * LONG_KEY);
	for (i = 0; i < n; i++) {
		u32 entry = reciprocal_scale(prandom_u32_state(&t->random), t->race->entries);

		make_key(t, entry, absent, t->b->window + i * t->race->key_len);
		if (t->race->many)
			t->probed[i] = t->table[entry % BENCH_TABLES];
	}
	return t->b->window;
}

static void settle(const struct table *t)
{
	for (int i = 0; i < t->tables && t->c->settle; i++)
		t->c->settle(t->table[i]);
}

/* Apply @change to every entry. */
static int time_changes(struct table *t, int (*change)(void *table, struct bench_entry *e), u32 *ps)
{
	u64 start = ktime_get_ns();
	unsigned int i;
	int err;

	for (i = 0; i < t->race->entries; i++) {
		void *table = t->table[t->race->many ? i % BENCH_TABLES : 0];

		err = change(table, entry_at(t, i));
		/* We outran rhashtable's worker, and it could not resize atomically. */
		if (err == -EBUSY || err == -ENOMEM) {
			settle(t);
			err = change(table, entry_at(t, i));
		}
		/* Loaded keys may repeat. */
		if (err && !((err == -EEXIST || err == -ENOENT) && t->race->loaded))
			return err;
		if (i % YIELD_STEP == 0 && bench_yield())
			return -EINTR;
	}
	settle(t);
	*ps = bench_ps_each(ktime_get_ns() - start, t->race->entries);
	return 0;
}

static unsigned int under_pressure(const struct table *t, const u8 *keys)
{
	unsigned int i, found = 0;

	for (i = 0; i < t->probes; i++) {
		bench_press(t->b, i);
		found += t->c->written(t->table[0], keys + i * t->race->key_len, 1);
	}
	return found;
}

static unsigned int look_up(const struct table *t, bench_lookup_t lookup, const u8 *keys)
{
	unsigned int i, found = 0;

	if (!t->race->many)
		return lookup(t->table[0], keys, t->probes);
	for (i = 0; i < t->probes; i++)
		found += lookup(t->probed[i], keys + i * t->race->key_len, 1);
	return found;
}

/* A NULL @lookup stands for under_pressure(). */
static int time_lookups(struct table *t, bench_lookup_t lookup, bool absent, u32 *ps)
{
	unsigned int passes = DIV_ROUND_UP(t->b->sample_us, PASS_US * (lookup ? 1 : 8));
	unsigned int pass, found;
	u64 start, ns = 0;
	const u8 *probes;

	for (pass = 0; pass < passes; pass++) {
		if (bench_yield())
			return -EINTR;
		probes = make_probes(t, t->probes, absent);
		start = ktime_get_ns();
		found = lookup ? look_up(t, lookup, probes) : under_pressure(t, probes);
		ns += ktime_get_ns() - start;
		if (WARN_ON_ONCE(found != (absent ? 0 : t->probes)))
			return -EIO;
	}
	*ps = bench_ps_each(ns, t->probes * passes);
	return 0;
}

/* One call for @n keys, right after a sweep has emptied L1 and L2. */
static int time_cold(struct table *t, bench_lookup_t lookup, unsigned int n, u32 *ps)
{
	unsigned int passes = DIV_ROUND_UP(t->b->sample_us, COLD_US), pass, found;
	struct bench_stopwatch watch = {};
	const u8 *probes;

	for (pass = 0; pass < passes; pass++) {
		if (bench_yield())
			return -EINTR;
		bench_sweep(t->b->sweep, t->b->params->l2_sweep_kib << 10);
		probes = make_probes(t, n, false);
		bench_start(&watch);
		found = lookup(t->table[0], probes, n);
		bench_stop(&watch);
		if (WARN_ON_ONCE(found != n))
			return -EIO;
	}
	*ps = bench_ps_each(bench_elapsed(&watch), n * passes);
	return 0;
}

static int time_operation(struct table *t, enum bench_operation operation, u32 *ps)
{
	bench_lookup_t burst = t->c->burst ?: t->c->lookup;

	switch (operation) {
	case BENCH_INSERT:
	case BENCH_REINSERT:
		return time_changes(t, t->c->insert, ps);
	case BENCH_REMOVE:
		return time_changes(t, t->c->remove, ps);
	case BENCH_WRITTEN_HIT:
		return time_lookups(t, t->c->written, false, ps);
	case BENCH_PRESSURE_HIT:
		return time_lookups(t, NULL, false, ps);
	case BENCH_BURST_HIT:
	case BENCH_BURST_MISS:
		return time_lookups(t, burst, operation == BENCH_BURST_MISS, ps);
	case BENCH_COLD_BURST_HIT:
		return time_cold(t, burst, BENCH_BURST, ps);
	case BENCH_COLD_HIT:
		return time_cold(t, t->c->lookup, 1, ps);
	default:
		return time_lookups(t, t->c->lookup, operation == BENCH_MISS, ps);
	}
}

static u32 *samples_of(const struct table *t, enum bench_operation operation)
{
	BUILD_BUG_ON(BENCH_OPERATIONS * BENCH_CONTENDERS > BENCH_SERIES);
	return t->b->samples + operation * t->contenders * t->rounds;
}

static int create_tables(struct table *t)
{
	unsigned int wanted = t->race->many ? BENCH_TABLES : 1;

	for (t->tables = 0; t->tables < wanted; t->tables++) {
		t->table[t->tables] = t->c->create(t->race->entries / wanted, t->race->key_len);
		if (IS_ERR(t->table[t->tables]))
			return PTR_ERR(t->table[t->tables]);
	}
	return 0;
}

/* Each turn has new tables, which the first operation fills. */
static int time_turn(struct table *t, unsigned int contender, unsigned int round)
{
	unsigned int operation;
	int err;

	t->c = t->of[contender];
	err = create_tables(t);
	for (operation = 0; operation < BENCH_OPERATIONS && !err; operation++)
		if (operation == BENCH_INSERT || t->race->operations & BIT(operation))
			err = time_operation(t, operation, samples_of(t, operation) +
					     contender * t->rounds + round);
	if (!err && !round && t->c->count_chains && !t->race->many)
		t->c->count_chains(t->table[0], &t->spread[contender]);
	while (t->tables)
		t->c->destroy(t->table[--t->tables]);
	return err;
}

static int time_race(struct table *t, const struct bench_label *label)
{
	const char *names[BENCH_CONTENDERS];
	unsigned int round, i;
	int err = 0;

	for (i = 0; i < t->race->entries && !err; i++) {
		make_key(t, i, false, entry_at(t, i)->key);
		err = i % YIELD_STEP ? 0 : bench_yield();
	}
	for (i = 0; i < BENCH_CONTENDERS; i++)
		if (t->race->of[i])
			t->of[t->contenders++] = t->race->of[i];
	for (i = 0; i < t->contenders; i++) {
		names[i] = t->of[i]->name;
		t->spread[i] = (struct bench_spread){ *label, names[i] };
	}

	for (round = 0; round < t->rounds; round++)
		for (i = 0; i < t->contenders && !err; i++)
			err = time_turn(t, (i + round) % t->contenders, round);

	for (i = 0; i < BENCH_OPERATIONS && !err; i++)
		if (t->race->operations & BIT(i))
			err = tabhash_report_times(t->b->report, label, operation_names[i], names,
						   t->contenders, samples_of(t, i), t->rounds);
	for (i = 0; i < t->contenders && !err; i++)
		if (t->spread[i].buckets)
			err = tabhash_report_spread(t->b->report, &t->spread[i]);
	return err;
}

int tabhash_bench_race(struct bench *b, const struct bench_race *race)
{
	struct bench_label label = { race->suite, .loaded = race->loaded };
	struct table *t;
	int err = -ENOMEM;

	if (!race->entries || race->entries > max(b->params->table_max, b->params->entries))
		return 0;
	t = tabhash_zalloc(sizeof(*t));
	if (!t)
		return -ENOMEM;
	t->b = b;
	t->race = race;
	/* Filling a large table takes long, so it gets fewer rounds. */
	t->rounds = b->params->rounds;
	if (race->entries >= 100000)
		t->rounds = max(t->rounds / (race->entries < 1000000 || b->brief ? 4 : 7), 3U);
	t->probes = race->key_len > LONG_KEY ? PROBES / 4 : PROBES;
	prandom_seed_state(&t->random, b->seed);
	if (race->loaded)
		snprintf(label.key, sizeof(label.key), "%s/%u",
			 race->key_len == 16 ? "flow4" : "flow6", race->entries);
	else
		snprintf(label.key, sizeof(label.key), "%uB/%u", race->key_len, race->entries);

	t->entries = tabhash_zalloc(race->entries * entry_size(race));
	if (t->entries)
		err = time_race(t, &label);
	kvfree(t->entries);
	kvfree(t);
	return err;
}

static int loaded_row(struct bench *b, enum tabhash_shape shape, bench_row_t row)
{
	const struct bench_params *p = b->params;
	unsigned int len = __tabhash_key_size(shape);

	if (b->brief || (p->key_len && p->key_len != len))
		return 0;
	return row(b, len, min(b->keys->of[shape].count, p->entries ?: p->table_max), true);
}

int tabhash_bench_rows(struct bench *b, const u32 *key_lens, const u32 *counts, bench_row_t row)
{
	const u32 own_len[] = { b->params->key_len, 0 }, own_count[] = { b->params->entries, 0 };
	bool keys_are_left = true;
	int err = 0;

	if (*own_len)
		key_lens = own_len;
	if (*own_count)
		counts = own_count;
	for (; *counts && keys_are_left; counts++) {
		for (const u32 *len = key_lens; *len && !err; len++) {
			keys_are_left = *counts < bench_most_entries(*len);
			err = row(b, *len, min(*counts, bench_most_entries(*len)), false);
		}
	}
	return err ?: loaded_row(b, TABHASH_SHAPE_FLOW4, row) ?:
	       loaded_row(b, TABHASH_SHAPE_FLOW6, row);
}
