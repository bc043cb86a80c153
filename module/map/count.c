// SPDX-License-Identifier: GPL-2.0
/*
 * Counting a map's entries, so that writers on different CPUs rarely touch the same cache line.
 *
 * Each entry needs one of the map's places. A CPU takes places in batches and keeps the spare
 * ones, so most inserts and removals change only its own counter. When no place is left, the
 * spare ones of all CPUs are collected, and batching stops until the map is well below its limit
 * again. So an insert is refused only if every place holds an entry.
 *
 * percpu_counter does not fit: its exact limit, percpu_counter_limited_add(), came in 6.7, and
 * sums all CPUs for each insert near the limit.
 */

#include <linux/minmax.h>

#include "../alloc.h"
#include "count.h"

#define MAX_BATCH 64

int tabhash_count_init(struct map_count *c, u32 max, gfp_t account)
{
	c->max = max;
	spin_lock_init(&c->lock);
	seqcount_latch_init(&c->collecting);
	c->spare = tabhash_alloc_percpu(sizeof(atomic_t), __alignof__(atomic_t), account);
	return c->spare ? 0 : -ENOMEM;
}

void tabhash_count_free(struct map_count *c)
{
	free_percpu(c->spare);
}

static u32 sum(const struct map_count *c)
{
	int entries = count_roughly(c), cpu;

	if (READ_ONCE(c->batch) > 0)
		for_each_possible_cpu(cpu)
			entries -= atomic_read(per_cpu_ptr(c->spare, cpu));
	return max(entries, 0);
}

static void collect(struct map_count *c)
{
	u32 spare = 0;
	int cpu;

	lockdep_assert_held(&c->lock);
	if (c->batch <= 0)
		return;
	WRITE_ONCE(c->last_sum, sum(c));
	raw_write_seqcount_latch(&c->collecting);
	WRITE_ONCE(c->batch, 0);
	for_each_possible_cpu(cpu)
		spare += atomic_xchg(per_cpu_ptr(c->spare, cpu), 0);
	WRITE_ONCE(c->taken, c->taken - spare);
	raw_write_seqcount_latch(&c->collecting);
}

/* Start batching again, if there is room for that. */
static void reopen(struct map_count *c)
{
	bool room = c->max - c->taken > 4 * c->full_batch * num_possible_cpus();
	int batch = room ? c->full_batch : 0;

	if (c->batch < batch && c->taken < c->max)
		WRITE_ONCE(c->batch, batch);
}

int __tabhash_count_up(struct map_count *c)
{
	int result = 1;
	u32 spare;

	/* Whoever has seen an object gone must see its place free. Pairs with count_down(). */
	smp_rmb();
	/* In a flood, a full map refuses without writing anything. */
	if (READ_ONCE(c->batch) == COUNT_FULL)
		return -ENOSPC;

	spin_lock(&c->lock);
	if (c->taken == c->max)
		collect(c);
	if (c->taken == c->max) {
		WRITE_ONCE(c->batch, COUNT_FULL);
		result = -ENOSPC;
	} else {
		spare = min_t(u32, c->batch, c->max - c->taken - 1);
		WRITE_ONCE(c->taken, c->taken + 1 + spare);
		if (spare)
			atomic_add(spare, raw_cpu_ptr(c->spare));
	}
	spin_unlock(&c->lock);
	return result;
}

/* @in_spare tells whether the removed entry's place is among this CPU's spare ones already. */
void __tabhash_count_down(struct map_count *c, bool in_spare)
{
	atomic_t *spare = raw_cpu_ptr(c->spare);
	int surplus = 1, keep;

	spin_lock(&c->lock);
	if (in_spare) {
		/* Take all first: on PREEMPT_RT, another task of this CPU may use a spare place. */
		surplus = atomic_xchg(spare, 0);
		keep = clamp(c->batch, 0, surplus);
		atomic_add(keep, spare);
		surplus -= keep;
	}
	WRITE_ONCE(c->taken, c->taken - surplus);
	reopen(c);
	spin_unlock(&c->lock);
	/* The place is free before the object is gone. Pairs with __tabhash_count_up(). */
	smp_wmb();
}

u32 tabhash_count_settle(struct map_count *c, u32 buckets)
{
	u32 entries;

	/* Not _bh: see the top of rebuild.c. */
	spin_lock_irq(&c->lock);
	collect(c);
	c->full_batch = min_t(u32, buckets / (16 * num_possible_cpus()), MAX_BATCH);
	reopen(c);
	entries = c->taken;
	spin_unlock_irq(&c->lock);
	return entries;
}

/* This never waits for collect(), which it may have interrupted. */
u32 tabhash_count_sum(const struct map_count *c)
{
	unsigned int turn;
	u32 entries;

	do {
		turn = raw_read_seqcount_latch(&c->collecting);
		/* Pairs with the barriers of raw_write_seqcount_latch(). */
		smp_rmb();
		entries = turn & 1 ? READ_ONCE(c->last_sum) : sum(c);
	} while (read_seqcount_latch_retry(&c->collecting, turn));
	return entries;
}
