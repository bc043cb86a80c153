// SPDX-License-Identifier: GPL-2.0
/*
 * Every recommendation of the manual and the samples, in its own use, against jhash in the same
 * use. The keys are the structured sets, and both the mean and the tail over seeds count.
 */

#include <fixtures/key-sets.h>
#include <linux/jhash.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "probes.h"

#define N		16384	/* keys in a set */
#define BACKENDS	8

enum { CANCELLING, SUBNET, SCAN, DEEP_SCAN, NAT, CLIENTS, DENSE, CUBE, SETS };

static const char * const set_names[SETS] = {
	"cancelling", "one /64", "scan", "deep scan", "NAT", "64 to a /24", "interval", "hypercube",
};

static struct keys sets[SETS];

static void make_sets(void)
{
	static struct tabhash_key6 flows6[SCAN][N];
	static struct tabhash_key4 flows4[SETS][N];
	static u32 numbers[2][N];

	for (u32 i = 0; i < N; i++) {
		flows6[CANCELLING][i] = cancelling_words_key(i);
		flows6[SUBNET][i] = one_subnet_key(i);
		flows4[SCAN][i] = scan_key(i);
		flows4[DEEP_SCAN][i] = scan_in_depth_key(i);
		flows4[NAT][i] = nat_key(i);
		flows4[CLIENTS][i] = (struct tabhash_key4){ htonl(0x0a000000 + i / 256),
							    htonl(0xc0000200 + i % 256),
							    htons(4000), htons(443), IPPROTO_TCP };
		numbers[0][i] = i;
		numbers[1][i] = hypercube(i);
	}
	for (int s = 0; s < SETS; s++)
		sets[s] = (struct keys){ .n = N, .flow6 = s < SCAN ? flows6[s] : NULL,
					 .flow = s >= SCAN && s < DENSE ? flows4[s] : NULL,
					 .number = s >= DENSE ? numbers[s - DENSE] : NULL };
}

/* Each use gives one number for a seed and a set. More is worse. */

/* In standard deviations. The first of @bins is a queue, or a sample of 1 in @bins. */
static double imbalance(struct trial *t, size_t bins)
{
	const u32 *hash = draw_hashes(t, N);
	size_t count = 0;

	for (size_t i = 0; i < N; i++)
		count += !bin_of(hash[i], bins);
	return fabs(count - (double)N / bins) / sqrt(N * (bins - 1.0)) * bins;
}

static double two_queues(struct trial *t) { return imbalance(t, 2); }
static double sample(struct trial *t) { return imbalance(t, 16); }

static double stat_of(const struct experiment *e, struct trial *t, int stat)
{
	double stats[MAX_STATS] = {};

	e->run(t, stats);
	return stats[stat];
}

static double longest_chain(struct trial *t)
{
	const u32 *hash = draw_hashes(t, N);
	u32 *load = clear_cells(t, N), longest = 0;

	/* Tables take the low bits. */
	for (size_t i = 0; i < N; i++)
		if (++load[hash[i] % N] > longest)
			longest++;
	return longest;
}

static double probes(struct trial *t)
{
	return slots_for_a_miss(draw_hashes(t, N), N, 2 * N, t->cell);
}

static double map_hit(struct trial *t) { return buckets_for_a_hit(draw_hashes(t, N), N, N / 3); }
static double cuckoo_fails(struct trial *t) { return stat_of(&cuckoo, t, 0); }
static double largest_load(struct trial *t) { return stat_of(&two_choices, t, 0); }
static double distinct(struct trial *t) { return sqrt(stat_of(&partitions, t, 0)); }
static double sketch(struct trial *t) { return sqrt(stat_of(&partitions, t, 1)); }
static double depth(struct trial *t) { return stat_of(&treap, t, 0); }

/* Whether a key from elsewhere in the set has a lower hash than 16 neighbours. */
static double outsider_is_least(struct trial *t)
{
	const u32 *hash = draw_hashes(t, N);
	size_t wins = 0, i, j;

	for (i = 0; i < N; i += 16) {
		for (j = i; j < i + 16 && hash[(i * 7 + N / 2 + 16) % N] < hash[j];)
			j++;
		wins += j == i + 16;
	}
	return wins * 17.0 / (N / 16);
}

/* The busiest backend's flows over the mean. */
static __always_inline double busiest(struct trial *t, u64 (*score)(const struct trial *, u32, u32))
{
	const u32 *hash = draw_hashes(t, N / 4);
	u32 load[BACKENDS] = {}, most = 0;

	for (size_t i = 0; i < N / 4; i++) {
		u32 winner = 0;
		u64 best = 0;

		for (u32 id = 0; id < BACKENDS; id++) {
			u64 own = score(t, hash[i], id);

			winner = own > best ? id : winner;
			best = own > best ? own : best;
		}
		most += ++load[winner] > most;
	}
	return most * (double)BACKENDS / (N / 4);
}

static u64 our_score(const struct trial *t, u32 hash, u32 id) { return tabhash_score(hash, id); }
static u64 xor_score(const struct trial *t, u32 hash, u32 id)
{
	return tabhash_u32(hash << 8 | id, t->tables);
}

static u64 jhash_score(const struct trial *t, u32 hash, u32 id)
{
	return jhash_2words(hash, id, t->seed);
}

static double by_score(struct trial *t) { return busiest(t, our_score); }
static double by_xor(struct trial *t) { return busiest(t, xor_score); }
static double by_jhash(struct trial *t) { return busiest(t, jhash_score); }

#define CONTROL -1

static const struct recommendation {
	const char *title, *scheme;
	double (*use)(struct trial *t), (*use_of_jhash)(struct trial *t);
	/*
	 * 0: it must be as good as jhash. CONTROL: it must be seen to be worse.
	 * Otherwise the manual admits that it is worse, and the 99th percentile may be
	 * this many times jhash's.
	 */
	double allowance;
	int seeds;	/* if not 1,000 */
} recommendations[] = {
	{ "table: longest chain", "everyday", longest_chain },
	{ "rhashtable: the same", "salted", longest_chain },
	{ "patched table: the same", "table", longest_chain },
	{ "flow map: buckets a hit", "everyday", map_hit, .allowance = 1.03 },
	{ "probing: slots a miss", "everyday", probes, .allowance = 1.3 },
	{ "probing: slots a miss", "tornado32", probes },
	{ "2 queues: imbalance", "mixed32", two_queues, .seeds = 4000 },
	{ "2 queues: imbalance", "twisted32", two_queues, NULL, CONTROL, 4000 },
	{ "2 queues: imbalance", "everyday", two_queues, NULL, CONTROL, 4000 },
	{ "1 in 16: error", "mixed32", sample },
	{ "the meter's 1 in 16", "twisted32", sample, .allowance = 2 },
	{ "backends: the busiest", "everyday", by_score, by_jhash },
	{ "backends, by XOR", "everyday", by_xor, by_jhash, CONTROL },
	{ "cuckoo: fails", "mixed64", cuckoo_fails },
	{ "two choices: most", "pair", largest_load },
	{ "min-wise: bias", "mixed32", outsider_is_least },
	{ "distinct: error", "mixed64", distinct },
	{ "count sketch: error", "mixed64", sketch },
	{ "treap: depth", "stream", depth },
	{ "2 queues: imbalance", "double4", two_queues },
	{ "2 queues: imbalance", "double20", two_queues },
	{ "2 queues: imbalance", "recursive32", two_queues },
};

static int by_value(const void *a, const void *b)
{
	const double *x = a, *y = b;

	return (*x > *y) - (*x < *y);
}

/* For each set, the sorted results of @seeds seeds. */
static double *run_seeds(const char *name, double (*use)(struct trial *t), int seeds)
{
	double *results = zalloc(SETS * seeds, sizeof(*results));

#pragma omp parallel
	{
		struct trial *t = zalloc(1, sizeof(*t));

		t->hash = hash_find(name);
		t->n = N;
		t->tables = zalloc(1, t->hash->size);
#pragma omp for schedule(dynamic, 16)
		for (int seed = 0; seed < seeds; seed++) {
			for (int s = 0; s < SETS; s++) {
				t->seed = (options.seed * 0x2545f4914f6cdd1d + seed) * SETS + s;
				t->drawn = 0;
				t->keep = s && t->hash->size > 1 << 20;
				t->keys = &sets[s];
				results[s * seeds + seed] = use(t);
			}
		}
		free(t->tables);
		free(t);
	}
	for (int s = 0; s < SETS; s++)
		qsort(results + s * seeds, seeds, sizeof(*results), by_value);
	return results;
}

/* By how many standard errors @ours is worse: in the mean, or in the worst 1% of both together. */
static double excess(const double *ours, const double *theirs, int n)
{
	double mean[2] = {}, variance = 0, edge, tail[2] = {};
	int a = n - 1, b = n - 1, i;

	for (i = 0; i < n / 50; i++)
		*(ours[a] > theirs[b] ? &a : &b) -= 1;
	edge = fmax(ours[a], theirs[b]);
	for (i = 0; i < n; i++) {
		mean[0] += ours[i] / n;
		mean[1] += theirs[i] / n;
		tail[0] += ours[i] > edge;
		tail[1] += theirs[i] > edge;
	}
	for (i = 0; i < n; i++)
		variance += (pow(ours[i] - mean[0], 2) + pow(theirs[i] - mean[1], 2)) / n / n;
	return fmax(variance ? (mean[0] - mean[1]) / sqrt(variance) : 0,
		    (tail[0] - tail[1]) / sqrt(tail[0] + tail[1] ?: 1));
}

/* A quick run has few seeds, and fewest for the schemes whose tables take long to fill. */
static int seeds_for(const struct recommendation *r)
{
	if (!options.quick)
		return r->seeds ?: 1000;
	if (r->allowance == CONTROL && r->seeds)
		return r->seeds / 2;
	return hash_find(r->scheme)->size > 1 << 20 ? 10 : 100;
}

static bool try(const struct recommendation *r)
{
	int seeds = seeds_for(r);
	double *ours = run_seeds(r->scheme, r->use, seeds), worst = -INFINITY;
	double *theirs = run_seeds("jhash", r->use_of_jhash ?: r->use, seeds);
	int shown = 0, p99 = seeds * 99 / 100;
	bool worse, passed = true;

	for (int s = 0; s < SETS; s++) {
		double own = excess(ours + s * seeds, theirs + s * seeds, seeds);

		shown = own > worst ? s : shown;
		worst = fmax(worst, own);
		if (r->allowance > 0)
			passed &= ours[s * seeds + p99] <= r->allowance * theirs[s * seeds + p99];
	}
	/* 4 standard errors: the count in a tail cannot reach 5 with 1,000 seeds. */
	worse = worst > 4;
	if (r->allowance <= 0)
		passed = worse == (r->allowance == CONTROL);
	say("%-24s %-11s %5d %-11s %8.4g %8.4g %8.4g %8.4g  %s%s", r->title, r->scheme, seeds,
	    set_names[shown], ours[shown * seeds + seeds / 2], ours[shown * seeds + p99],
	    theirs[shown * seeds + seeds / 2], theirs[shown * seeds + p99],
	    !worse ? "as jhash" : r->allowance == CONTROL ? "worse; not advised" :
	    r->allowance ? "worse, as the advice says" : "worse", passed ? "" : "; FAILED");
	free(ours);
	free(theirs);
	return passed;
}

static bool run_advice(void)
{
	bool passed = true;

	make_sets();
	say("advice: median and 99th percentile over seeds, on the set where we do worst");
	say("%-24s %-11s %5s %-11s %17s %17s", "use", "scheme", "seeds", "set", "ours", "jhash");
	for (size_t i = 0; i < ARRAY_SIZE(recommendations); i++)
		passed &= try(&recommendations[i]);
	return passed;
}

const struct study advice = { "advice", run_advice };
