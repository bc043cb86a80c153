/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASH_BENCH_RACE_H
#define TABHASH_BENCH_RACE_H

#include <linux/rhashtable-types.h>

#include "bench.h"

#define BENCH_CONTENDERS 8	/* in one race */
#define BENCH_BURST 32
#define BENCH_TABLES 100	/* of one contender, in a race with many */

/* Without this, gcc makes a call of whichever hash it finds too long to inline. */
#define inline_all __attribute__((__flatten__))

struct bench_entry {
	struct rhash_head node;
	u8 key[] __aligned(8);
};

/* Look up @n keys that lie end to end, and return the number found. */
typedef unsigned int (*bench_lookup_t)(void *table, const u8 *keys, unsigned int n);

/* One kind of table, with one hash and one key length. */
struct bench_contender {
	const char *name;
	void *(*create)(u32 entries);	/* or an ERR_PTR() */
	void (*destroy)(void *table);
	int (*insert)(void *table, struct bench_entry *e);
	bench_lookup_t lookup;
	bench_lookup_t written;		/* the same, with bench_written_key() of each key */
	/* The rest are optional. */
	bench_lookup_t burst;		/* in calls of BENCH_BURST keys; by default, lookup */
	int (*remove)(void *table, struct bench_entry *e);
	void (*settle)(void *table);	/* wait for work in the background */
	void (*count_chains)(void *table, struct bench_spread *spread);
	/* For the suite "flood", in softirq context. */
	const void *(*array)(void *table);	/* whichever is in use */
	size_t (*bytes)(void *table);		/* with the next array, if that is being filled */
	void (*rekey)(void *table);		/* NULL if the table is to double instead */
};

enum bench_operation {
	BENCH_INSERT,
	BENCH_HIT,
	BENCH_WRITTEN_HIT,
	BENCH_PRESSURE_HIT,
	BENCH_MISS,
	BENCH_COLD_HIT,
	BENCH_BURST_HIT,
	BENCH_BURST_MISS,
	BENCH_COLD_BURST_HIT,
	BENCH_REMOVE,
	BENCH_REINSERT,		/* into a table that has its full size already */
	BENCH_OPERATIONS
};

/* A copy of @key that has just been written: a flow field by field, any other key by words. */
static __always_inline const void *bench_written_key(const void *key, size_t len)
{
	return bench_copy(key, len, len <= 40 ? bench_write_fields : bench_write_words);
}

/* Tables that are timed against each other, on the same keys. */
struct bench_race {
	const char *suite, *key_name;
	unsigned int key_len, entries;
	bool loaded;			/* take the loaded keys, not generated ones */
	unsigned long operations;	/* a mask */
	const struct bench_contender *of[BENCH_CONTENDERS + 1];	/* ends in NULL */
	bool many;	/* spread the entries over BENCH_TABLES tables; only for single lookups */
};

int tabhash_bench_race(struct bench *b, const struct bench_race *race);

#endif /* TABHASH_BENCH_RACE_H */
