/* SPDX-License-Identifier: GPL-2.0 */
/* The experiments on the guarantees; Documentation/quality.rst gives the method. */
#ifndef QUALITY_H
#define QUALITY_H

#include <fixtures/splitmix.h>
#include <linux/tabhash.h>

#define MAX_KEYS	65536
#define MAX_STATS	5

enum key_kind { RANDOM_KEYS, INTERVAL, HYPERCUBE, FLOWS, KEY_KINDS };

/* @n keys of one kind, and after them @n / 4 outsiders. @n is a power of two. */
struct keys {
	enum key_kind kind;
	size_t n;
	u32 *number;
	const struct tabhash_key4 *flow;
	const struct tabhash_key6 *flow6;	/* just one of the three is set */
};

extern struct options {
	u64 seed;
	bool quick, ktap;
	const char *only;	/* the one experiment or study to run */
	const char *plant;	/* stands in for every scheme, to show that the rules can fail */
} options;

/* Standard errors. A normal variable passes this, on one side, with a chance of 2.9e-7. */
#define Z		5
#define QUICK_DIVISOR	20

/* Exits without memory. */
void *zalloc(size_t count, size_t size);
/* Print a line, as a comment if the output is KTAP. */
void say(const char *format, ...) __attribute__((__format__(printf, 1, 2)));

/* Print a result, and return whether it is from @low to @high. A control must be outside. */
bool check(const char *what, double value, double low, double high);
bool check_fails(const char *what, double value, double low, double high);

/* SplitMix64 from a random place in its one cycle, so that nearby seeds share no words. */
struct splitmix splitmix_at(u64 seed);

extern const char *key_names[KEY_KINDS];

/* A capture, or with NULL generated flows. */
void keys_load_flows(const char *path);
/* The bits of @i go to the four bytes in turn, so any power of two of these is a box. */
u32 hypercube(u32 i);
/* There may be fewer flows than @n. */
void keys_make(struct keys *keys, enum key_kind kind, size_t n);

/* As the @nth of a hash's run(): keep the function that is in the tables. */
#define NO_DRAW (~0U)

struct hash {
	const char *name;
	size_t size;
	/* Draw function number @nth of a trial into @tables, and hash @n keys with it. */
	void (*run)(void *tables, u64 seed, unsigned int nth, const struct keys *keys, size_t n,
		    u32 *hashes);
};

const struct hash *hash_find(const char *name);

/* One thread's view of one trial. */
struct trial {
	const struct hash *hash;
	const struct keys *keys;
	size_t n;
	u64 seed;
	unsigned int drawn;
	bool keep;	/* use the function that is in the tables, as drawing one is slow */
	void *tables;
	u32 hashes[2][MAX_KEYS + MAX_KEYS / 4];
	u32 cell[2 * MAX_KEYS];
};

/* The first @n keys under a new function. The last two results stay valid. */
const u32 *draw_hashes(struct trial *t, size_t n);
/* @n zeroes. */
u32 *clear_cells(struct trial *t, size_t n);

/* One of @bins, by the top bits: those are multiply-shift's best. */
static inline size_t bin_of(u32 hash, size_t bins)
{
	return (u64)hash * bins >> 32;
}

/* A number that each trial yields. The result is its mean. */
struct measure {
	const char *name;
	/* Its mean under a truly random function, or NULL where no formula is at hand. */
	double (*ideal)(double n);
	bool square;		/* show the root of the mean */
	bool two_sided;		/* too low is wrong too */
};

struct experiment {
	const char *name;
	void (*run)(struct trial *t, double *stats);
	struct measure stat[MAX_STATS];
};

extern const struct experiment chaining, two_bins, probing, cuckoo, two_choices, bloom;
extern const struct experiment minwise, treap, partitions, three_keys, four_keys;
extern const struct experiment fks, moments, windows, jaccard, sampling, permutations;

/* The most keys that uniform64's proof allows in a group. */
#define GROUP_LIMIT 20200

/* M(k, mean) and F of Documentation/constructions.rst. M is a Poisson variable's central moment. */
double poisson_moment(int k, double mean);
double double_failure(int keys, int characters, int bits);

/* What the theory says of a row, and so what passes. */
enum rule {
	EXACT,		/* as a random function */
	ORDER,		/* of the same order: read as at most twice the random function's */
	BOUND,		/* within the claim's bound */
	WEAK,		/* a known weakness: it must differ from the random function */
	NONE,		/* nothing; shown for comparison */
};

struct claim {
	const struct experiment *experiment;
	unsigned int stat;
	const char *scheme;
	size_t n;
	unsigned int trials;		/* in the full run */
	enum rule rule;
	double (*bound)(double n);	/* for two-sided stats, on the distance from the ideal */
	unsigned int only;		/* a mask of key kinds, or 0 for all */
	/* Where the manual says that the hypercube misses the bound: the value that it gives. */
	double known_miss;
	bool control;			/* a weak hash, which must break the rule */
};

/* An experiment that does not fit a claim. It prints its own table, and judges it. */
struct study {
	const char *name;
	bool (*run)(void);
};

extern const struct study recursive_toy, double_toy, high_load, advice, collisions, avalanche;
extern const struct study long_streams, twists, uniform, halving, bounds;

/* The list ends in one without an experiment. */
extern const struct claim claims[];

#endif /* QUALITY_H */
