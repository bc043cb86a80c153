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

/*
 * Keys of these lengths are flows, and have contenders that are compiled for just that length. For
 * all other keys, contenders have the length in a variable.
 */
static inline bool bench_is_fixed(unsigned int key_len)
{
	return key_len == 16 || key_len == 40 || key_len == 64;
}

/* One kind of table, with one hash. */
struct bench_contender {
	const char *name;
	void *(*create)(u32 entries, u16 key_len);	/* or an ERR_PTR() */
	void (*destroy)(void *table);
	int (*insert)(void *table, struct bench_entry *e);
	bench_lookup_t lookup;
	bench_lookup_t written;		/* the same, with a fresh copy of each key */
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

/* The same for a key of any length and alignment: by words, and the rest by bytes. */
static __always_inline const void *bench_written_string(const u8 *key, size_t len)
{
	static u32 buffer[BENCH_MAX_KEY_LEN / 4] __aligned(64);
	u8 *copy = (u8 *)buffer;
	size_t at;

	OPTIMIZER_HIDE_VAR(copy);
	/* Real code has an instruction for each field, by which the CPU predicts its loads. */
#pragma GCC unroll 16
	for (at = 0; at < TABHASH_WRITTEN_MAX; at += 4) {
		if (at + 4 > len)
			break;
		WRITE_ONCE(*(u32 *)(copy + at), get_unaligned((const u32 *)(key + at)));
	}
	for (; at + 4 <= len; at += 4)
		WRITE_ONCE(*(u32 *)(copy + at), get_unaligned((const u32 *)(key + at)));
	for (; at < len; at++)
		WRITE_ONCE(copy[at], key[at]);
	barrier();
	return copy;
}

/* Tables that are timed against each other, on the same keys. */
struct bench_race {
	const char *suite;
	unsigned int key_len, entries;
	bool loaded;			/* take the loaded keys, not generated ones */
	unsigned long operations;	/* a mask */
	const struct bench_contender *of[BENCH_CONTENDERS];	/* any may be NULL */
	bool many;	/* spread the entries over BENCH_TABLES tables; only for single lookups */
};

int tabhash_bench_race(struct bench *b, const struct bench_race *race);

typedef int (*bench_row_t)(struct bench *b, unsigned int key_len, unsigned int entries,
			   bool loaded);

/*
 * Call @row for each of @key_lens with each of @counts, and then for the loaded flows. Both lists
 * end in 0. The settings key_len and entries take their place.
 */
int tabhash_bench_rows(struct bench *b, const u32 *key_lens, const u32 *counts, bench_row_t row);

/* The one case for which the verdict says what a lookup saves. */
static inline int bench_brief_row(struct bench *b, bench_row_t row)
{
	return tabhash_bench_rows(b, (const u32[]){ 40, 0 }, (const u32[]){ 1000, 0 }, row);
}

#endif /* TABHASH_BENCH_RACE_H */
