/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASH_MAP_COUNT_H
#define TABHASH_MAP_COUNT_H

#include <linux/atomic.h>
#include <linux/percpu.h>
#include <linux/seqlock.h>
#include <linux/spinlock.h>

#define COUNT_FULL (-1)

/* The entries of a map, with an exact limit. count.c explains it. */
struct map_count {
	atomic_t __percpu *spare;	/* places that a CPU has taken and not used */
	int batch;			/* places taken at once; 0 near the limit; or COUNT_FULL */
	u32 max;

	spinlock_t lock ____cacheline_aligned_in_smp;	/* held to change batch and taken */
	u32 taken;			/* entries and spare places */
	int full_batch;			/* the batch, when the limit is far */
	seqcount_latch_t collecting;	/* odd while spare places are on their way into taken */
	u32 last_sum;			/* the entries, just before that */
};

int tabhash_count_init(struct map_count *c, u32 max, gfp_t account);
void tabhash_count_free(struct map_count *c);
/* Collect the spare places, fit the batch to a table of @buckets, and return the entries. */
u32 tabhash_count_settle(struct map_count *c, u32 buckets);
u32 tabhash_count_sum(const struct map_count *c);

int __tabhash_count_up(struct map_count *c);
void __tabhash_count_down(struct map_count *c, bool in_spare);

/* The entries, or a few more: at most one more for every eight buckets. */
static inline u32 count_roughly(const struct map_count *c)
{
	return READ_ONCE(c->taken);
}

/*
 * Call these two with bottom halves off. Each returns 1 if count_roughly() may have changed, and
 * otherwise 0. The first can also return -ENOSPC.
 */
static inline int count_up(struct map_count *c)
{
	return likely(atomic_add_unless(raw_cpu_ptr(c->spare), -1, 0)) ? 0 : __tabhash_count_up(c);
}

static inline int count_down(struct map_count *c)
{
	bool batching = READ_ONCE(c->batch) > 0;
	int spare;

	if (likely(batching)) {
		/* A full barrier: either collect() gets the place, or we see the batch 0. */
		spare = atomic_inc_return(raw_cpu_ptr(c->spare));
		if (likely(spare <= 2 * READ_ONCE(c->batch)))
			return 0;
	}
	__tabhash_count_down(c, batching);
	return 1;
}

#endif /* TABHASH_MAP_COUNT_H */
