// SPDX-License-Identifier: GPL-2.0
/* Running each claim's experiment, and judging the outcome. */

#include <err.h>
#include <getopt.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "quality.h"

enum { SCHEME, RANDOM, JHASH, MULTIPLY, COLUMNS };

static const struct study * const studies[] = {
	&recursive_toy, &double_toy, &halving, &uniform, &twists, &bounds, &long_streams,
	&high_load, &advice, &collisions, &avalanche,
};

static int known_misses;

/* The trials of one experiment with one hash on one key set. Rows share these. */
struct outcome {
	const struct experiment *experiment;
	const struct hash *hash;
	enum key_kind kind;
	size_t n, trials;
	double mean[MAX_STATS], error[MAX_STATS];
	struct outcome *next;
};

/* A trial's seed depends on what it is, not on which thread runs it or when. */
static u64 seed_of(const struct outcome *o, size_t trial)
{
	u64 seed = options.seed * 0x2545f4914f6cdd1d + o->kind;

	for (const char *c = o->hash->name; *c; c++)
		seed = (seed ^ *c) * 0x100000001b3;
	return seed + trial;
}

static void run_trials(struct outcome *o, const struct keys *keys)
{
	double (*stats)[MAX_STATS] = zalloc(o->trials, sizeof(*stats));

#pragma omp parallel
	{
		struct trial *t = zalloc(1, sizeof(*t));

		t->hash = o->hash;
		t->keys = keys;
		t->n = keys->n;
		t->tables = zalloc(1, o->hash->size);
#pragma omp for schedule(dynamic, 16)
		for (size_t i = 0; i < o->trials; i++) {
			t->seed = seed_of(o, i);
			t->drawn = 0;
			o->experiment->run(t, stats[i]);
		}
		free(t->tables);
		free(t);
	}

	for (int s = 0; s < MAX_STATS; s++) {
		for (size_t i = 0; i < o->trials; i++)
			o->mean[s] += stats[i][s];
		o->mean[s] /= o->trials;
		for (size_t i = 0; i < o->trials; i++)
			o->error[s] += pow(stats[i][s] - o->mean[s], 2);
		o->error[s] = sqrt(o->error[s] / (o->trials - 1) / o->trials);
	}
	free(stats);
}

static const struct outcome *outcome_of(const struct claim *c, const char *hash,
					const struct keys *keys)
{
	static struct outcome *known;
	struct outcome *o, want = {
		c->experiment, hash_find(hash), keys->kind, keys->n,
		options.quick ? c->trials / QUICK_DIVISOR : c->trials, .next = known,
	};

	for (o = known; o; o = o->next)
		if (o->experiment == want.experiment && o->hash == want.hash &&
		    o->kind == want.kind && o->n == want.n && o->trials == want.trials)
			return o;
	known = zalloc(1, sizeof(*known));
	*known = want;
	run_trials(known, keys);
	return known;
}

/* Whether @o is beyond doubt worse than @factor times the random function. */
static bool worse(const struct claim *c, const struct outcome *o, const struct outcome *random,
		  double factor)
{
	double excess = o->mean[c->stat] - factor * random->mean[c->stat];

	if (c->experiment->stat[c->stat].two_sided)
		excess = fabs(excess);
	return excess > Z * hypot(o->error[c->stat], factor * random->error[c->stat]);
}

static bool beyond_bound(const struct claim *c, const struct outcome *o)
{
	const struct measure *stat = &c->experiment->stat[c->stat];
	double value = o->mean[c->stat];

	if (stat->two_sided)
		value = fabs(value - stat->ideal(o->n));
	return value - c->bound(o->n) > Z * o->error[c->stat];
}

/* Return whether the row passes. */
static bool judge(const struct claim *c, const struct outcome * const *o, const char **verdict)
{
	bool differs = worse(c, o[SCHEME], o[RANDOM], 1), holds = false;

	if (c->rule == WEAK) {
		*verdict = differs ? "weakness shown" : "WEAKNESS NOT SHOWN";
		return differs;
	}
	if (c->rule == NONE) {
		*verdict = differs ? "no claim; worse" : "no claim; as random";
		return true;
	}
	if (c->rule == EXACT)
		holds = !differs;
	else if (c->rule == ORDER)
		holds = !worse(c, o[SCHEME], o[RANDOM], 2);
	else
		holds = !beyond_bound(c, o[SCHEME]);
	if (c->control) {
		*verdict = holds ? "CONTROL DOES NOT FAIL" : "control; fails, as it must";
		return !holds;
	}
	*verdict = !holds ? "NOT REPRODUCED" : differs ? "holds; worse" : "holds; as random";
	return holds;
}

/* A known miss passes only while it is no worse than the manual says. */
static bool is_as_documented(const struct claim *c, const struct outcome *o)
{
	/* These measures are shares of seeds, whose error follows from the share itself. */
	double error = sqrt(c->known_miss * (1 - c->known_miss) / o->trials);

	return c->known_miss && o->kind == HYPERCUBE &&
	       o->mean[c->stat] <= c->known_miss + Z * error;
}

static void print_value(const struct measure *stat, double value, char mark)
{
	if (isnan(value))
		printf(" %9s%c", "-", mark);
	else
		printf(" %9.4g%c", stat->square ? sqrt(value) : value, mark);
}

static bool print_row(const struct claim *c, enum key_kind kind)
{
	const char *names[COLUMNS] = { options.plant ?: c->scheme, "random", "jhash", "mul-shift" };
	const struct measure *stat = &c->experiment->stat[c->stat];
	const struct outcome *o[COLUMNS];
	const char *verdict;
	struct keys keys;
	bool passed;

	keys_make(&keys, kind, c->n);
	for (int i = 0; i < COLUMNS; i++)
		o[i] = outcome_of(c, names[i], &keys);
	free(keys.number);
	passed = judge(c, o, &verdict);

	printf("%s%-9s %-10s %5zu %7zu", options.ktap ? "# " : "", names[SCHEME], key_names[kind],
	       keys.n, o[SCHEME]->trials);
	for (int i = 0; i < COLUMNS; i++)
		print_value(stat, o[i]->mean[c->stat], worse(c, o[i], o[RANDOM], 1) ? '*' : ' ');
	print_value(stat, stat->ideal ? stat->ideal(keys.n) : NAN, ' ');
	print_value(stat, c->bound ? c->bound(keys.n) : NAN, ' ');
	if (!passed && is_as_documented(c, o[SCHEME])) {
		printf(" %s, as documented\n", verdict);
		known_misses++;
		return true;
	}
	printf(" %s\n", verdict);
	return passed;
}

static bool is_chosen(const char *name)
{
	return !options.only || !strcmp(options.only, name);
}

static bool has_kind(const struct claim *c, int kind)
{
	return !c->only || c->only & 1 << kind;
}

static void parse_options(int argc, char **argv)
{
	char *end;
	int letter;

	while ((letter = getopt(argc, argv, "qks:p:e:")) != -1) {
		options.quick |= letter == 'q';
		options.ktap |= letter == 'k';
		if (letter == 'e')
			options.only = optarg;
		if (letter == 'p')
			options.plant = optarg;
		if (letter == 's')
			options.seed = strtoull(optarg, &end, 0);
		if (letter == '?' || (letter == 's' && (*end || end == optarg)))
			errx(2, "usage: quality [-q] [-k] [-s SEED] [-p HASH] [-e NAME] [CAPTURE]");
	}
}

int main(int argc, char **argv)
{
	const char *comment;
	int rows = 0, failed = 0;
	const struct claim *c;

	parse_options(argc, argv);
	keys_load_flows(argv[optind]);
	setlinebuf(stdout);
	comment = options.ktap ? "# " : "";
	if (options.ktap) {
		for (c = claims; c->experiment; c++)
			rows += c->rule != NONE && is_chosen(c->experiment->name);
		for (size_t i = 0; i < ARRAY_SIZE(studies); i++)
			rows += is_chosen(studies[i]->name) && !options.plant;
		printf("KTAP version 1\n1..%d\n", rows);
		rows = 0;
	}

	printf("%sSeed %llu. A * marks a value %d standard errors from the random function's.\n",
	       comment, options.seed, Z);
	for (c = claims; c->experiment; c++) {
		const char *stat = c->experiment->stat[c->stat].name;
		bool passed = true;

		if (!is_chosen(c->experiment->name))
			continue;
		if (c == claims || c[-1].experiment != c->experiment || c[-1].stat != c->stat)
			printf("\n%s%s: %s\n%s%-9s %-10s %5s%8s%10s%11s%11s%11s%11s%11s  %s\n",
			       comment, c->experiment->name, stat, comment, "scheme", "keys", "n",
			       "seeds", "scheme", "random", "jhash", "mul-shift", "theory", "bound",
			       "verdict");
		for (int kind = 0; kind < KEY_KINDS; kind++)
			if (has_kind(c, kind))
				passed &= print_row(c, kind);
		if (c->rule == NONE)
			continue;
		rows++;
		failed += !passed;
		if (options.ktap)
			printf("%sok %d %s, %s, n=%zu: %s\n", passed ? "" : "not ", rows,
			       c->experiment->name, c->scheme, c->n, stat);
	}
	for (size_t i = 0; i < ARRAY_SIZE(studies); i++) {
		bool passed;

		if (!is_chosen(studies[i]->name) || options.plant)
			continue;
		printf("\n");
		passed = studies[i]->run();
		failed += !passed;
		printf("%sok %d %s\n", passed ? "" : "not ", ++rows, studies[i]->name);
	}
	printf("\n%sNot reproduced, as the manual says, and not counted: %d rows.\n",
	       comment, known_misses);
	if (!options.ktap)
		printf("%d passed, %d failed\n", rows - failed, failed);
	return failed || !rows;
}
