/* SPDX-License-Identifier: GPL-2.0 */
/* Timings that the kernel cannot give: other hashes, and the machine's limits. */
#ifndef COMPARE_H
#define COMPARE_H

#include <fixtures/loops.h>
#include <linux/tabhash.h>
#include <linux/tabhash/internal/avx2.h>
#include <linux/tabhash/internal/avx512.h>
#include <stdio.h>

#define MAX_CASES	10
#define MAX_BATCH	1024

enum mode { WRITTEN, THROUGHPUT, LATENCY };

struct hasher {
	struct tabhash_tables tables;
	struct tabhash_planes planes __aligned(64);
};

/* Cases that are timed against each other. The first is the yardstick. */
struct race {
	const char *name;
	const void *keys;
	size_t stride, len;
	size_t batch;				/* keys in one repetition, if not BENCH_KEYS */
	const struct bench_case *of[MAX_CASES];	/* up to the first NULL */
};

struct lap {
	double ns, relative;
};

extern struct hasher hasher;
extern u8 random_keys[MAX_BATCH * sizeof(struct tabhash_key6)];
extern struct tabhash_key4 flow4_keys[MAX_BATCH];

/* Fill the arrays above. With a NULL @capture, the IPv4 flows are random. */
void set_up_inputs(const char *capture);

/* Fill @laps, and return their number. */
int run_race(const struct race *race, enum mode mode, struct lap *laps);
/* A row for each case, and a column for each mode from @first to @last. */
void print_race(const struct race *race, enum mode first, enum mode last);

static inline bool has_vbmi(void)
{
	return __builtin_cpu_supports("avx512vbmi") && __builtin_cpu_supports("avx512dq");
}

extern const struct race peer_races[], batch_races[TABHASH_SHAPES];
enum { SCALAR, AVX2, AVX512 };	/* the cases of batch_races */

void compare_peers(void);
void compare_batches(void);
void compare_limits(void);

#endif /* COMPARE_H */
