/* SPDX-License-Identifier: GPL-2.0 */
/* One run of the benchmark, as read back from the module. */
#ifndef TABHASHCTL_RESULTS_H
#define TABHASHCTL_RESULTS_H

#include <linux/types.h>
#include <stdio.h>
#include <string.h>

#define COUNTS_FORMAT "packets=%llu flows4=%zu flows6=%zu"

struct counts {
	unsigned long long packets;
	size_t flows4, flows6;
};

struct label {
	char suite[32], key[32];
	const char *source;		/* "capture", "loaded" or "generated" */
};

struct timing {
	struct label label;
	char mode[32], hash[32];
	double ns, spread;
	double relative;		/* ratios come from this: see the debugfs page */
};

struct spread {
	struct label label;
	char hash[32];
	unsigned int keys, buckets, longest;
	unsigned long long chi_square;
};

#define FLOOD_FIGURES 8

/* A row of bench/flood. results_flood_names has the names of its figures. */
struct flood {
	char hash[32];
	unsigned int figure[FLOOD_FIGURES];
};

extern const char * const results_flood_names[FLOOD_FIGURES];

struct results {
	char cpu[128], kernel[256];
	char settings[256];		/* name=value, with spaces between */
	bool emulated;
	const char *capture_name;	/* or NULL */
	struct counts capture;
	struct timing *timing;
	struct spread *spread;
	struct flood *flood;
	size_t timings, spreads, floods;
};

enum results_kind { TIMINGS, SPREADS, FLOODS };

/* Add the rows of the module's file bench/results, bench/spread or bench/flood. */
void results_parse(struct results *r, FILE *file, enum results_kind kind);

/*
 * The row for @hash in @mode that shares the suite and key of @label, or NULL. A
 * @hash that ends in '*' finds the fastest of those that begin so.
 */
const struct timing *results_find(const struct results *r, const struct label *label,
				  const char *mode, const char *hash);

static inline bool same_key(const struct label *a, const struct label *b)
{
	return !strcmp(a->suite, b->suite) && !strcmp(a->key, b->key);
}

#endif /* TABHASHCTL_RESULTS_H */
