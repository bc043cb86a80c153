// SPDX-License-Identifier: GPL-2.0
/* What happens during a resize or rekey. The map's hash function holds the worker up. */

#include <linux/interrupt.h>
#include <linux/kthread.h>

#include "map-fixture.h"

#define ENTRIES	2000
#define FREED	BIT_ULL(63)	/* in the key of an object that the test has given up */

static atomic_t copies, reads_of_freed;
static bool slow;
/* The worker hashes every key to 0 under the next hasher that it uses, and under no other. */
static int break_next;
static u32 broken_print;

static u32 watched_hash(const void *key, const struct tabhash *h)
{
	if (current_work()) {
		atomic_inc(&copies);
		if (READ_ONCE(slow))
			udelay(500);
		if (xchg(&break_next, 0))
			broken_print = tabhash_u32(0, h);
		if (broken_print == tabhash_u32(0, h))
			return 0;
	}
	if (READ_ONCE(*(const u64 *)key) & FREED)
		atomic_inc(&reads_of_freed);
	return tabhash_u64(*(const u64 *)key, h);
}

static bool watched_match(const void *key, const void *object)
{
	if (READ_ONCE(*(const u64 *)object) & FREED)
		atomic_inc(&reads_of_freed);
	return *(const u64 *)key == *(const u64 *)object;
}

/* The first @present of @objects are in the map. Object i has the key i. */
static struct subject *watched(struct kunit *test, u32 max, u32 min_entries, u32 objects,
			       u32 present)
{
	struct subject *s = subject_create(test, max, objects, (struct tabhash_map_params){
		0, sizeof(u64), min_entries, NULL, watched_hash, watched_match });

	WRITE_ONCE(slow, false);
	atomic_set(&reads_of_freed, 0);
	for (u32 i = 0; i < objects; i++)
		*(u64 *)key_at(s, i) = i;
	subject_fill(s, 0, present);
	tabhash_map_flush_work(s->map);
	return s;
}

static void start_copying_slowly(void)
{
	atomic_set(&copies, 0);
	WRITE_ONCE(slow, true);
}

static void begin_rekey(const struct subject *s)
{
	start_copying_slowly();
	tabhash_map_rekey(s->map);
	EXPECT_SOON(s->test, atomic_read(&copies) > 20);
}

static void finish_rebuild(const struct subject *s)
{
	WRITE_ONCE(slow, false);
	tabhash_map_flush_work(s->map);
}

static void destroying_does_not_wait_for_the_copy(struct kunit *test)
{
	struct subject *s = watched(test, ENTRIES, 0, ENTRIES, ENTRIES);
	int copied;

	begin_rekey(s);
	/* Nor does measuring. */
	KUNIT_EXPECT_EQ(test, subject_destroy(s).rekeys, 0);
	copied = atomic_read(&copies);
	KUNIT_EXPECT_LT(test, copied, ENTRIES);
	msleep(50);
	KUNIT_EXPECT_EQ(test, atomic_read(&copies), copied);
}

/* Some of the entries have been copied by then, and some have not. */
static void objects_may_be_freed_at_once(struct kunit *test)
{
	struct subject *s = watched(test, ENTRIES, 0, 2 * ENTRIES, ENTRIES);
	u32 i, wrong = 0;

	begin_rekey(s);
	for (i = 0; i < ENTRIES; i++) {
		if (i % 64 == 0)
			usleep_range(100, 200);
		*(u64 *)key_at(s, ENTRIES + i) = i;
		wrong += i % 2 ? subject_remove(s, i) :
			 tabhash_map_replace(s->map, object_at(s, i), object_at(s, ENTRIES + i),
					     s->params);
		WRITE_ONCE(*(u64 *)key_at(s, i), FREED);
	}
	finish_rebuild(s);
	KUNIT_EXPECT_EQ(test, wrong, 0);
	KUNIT_EXPECT_EQ(test, subject_found(s, ENTRIES, 2 * ENTRIES), ENTRIES / 2);
	KUNIT_EXPECT_EQ(test, atomic_read(&reads_of_freed), 0);
	KUNIT_EXPECT_EQ(test, subject_destroy(s).rekeys, 1);
}

/* The first try finds no room in its future table. The second succeeds. */
static void a_rebuild_that_fails_is_abandoned(struct kunit *test)
{
	struct subject *s = watched(test, ENTRIES, 0, ENTRIES, ENTRIES);

	atomic_set(&copies, 0);
	WRITE_ONCE(break_next, 1);
	tabhash_map_rekey(s->map);
	EXPECT_SOON(test, subject_stats(s).rekeys);
	KUNIT_EXPECT_GT(test, atomic_read(&copies), ENTRIES + TABHASH_REACH * TABHASH_SLOTS);
	KUNIT_EXPECT_LT(test, atomic_read(&copies), 2 * ENTRIES);
	KUNIT_EXPECT_EQ(test, subject_found(s, 0, ENTRIES), ENTRIES);
	KUNIT_EXPECT_EQ(test, subject_destroy(s).rekeys, 1);
}

static void a_shrink_that_is_outgrown_refuses_nothing(struct kunit *test)
{
	const u32 full = 8 * ENTRIES, few = ENTRIES / 2;
	struct subject *s = watched(test, full, 1, full, full);
	unsigned long resizes = subject_stats(s).resizes;

	start_copying_slowly();
	for (u32 i = few; i < full; i++)
		subject_remove(s, i);
	EXPECT_SOON(test, atomic_read(&copies) > 20);
	subject_fill(s, few, full);
	finish_rebuild(s);
	KUNIT_EXPECT_EQ(test, subject_found(s, 0, full), full);
	KUNIT_EXPECT_EQ(test, subject_destroy(s).resizes, resizes);
}

/* The map could shrink at each step, and there are ten steps a second. */
static void it_shrinks_by_itself_at_most_once_a_second(struct kunit *test)
{
	u32 left = 8 * ENTRIES;
	unsigned long start = jiffies;
	struct subject *s = watched(test, left, 3, left, left);
	unsigned long grown = subject_stats(s).resizes;

	while (left) {
		for (u32 goal = left / 16; left > goal;)
			subject_remove(s, --left);
		msleep(100);
	}
	EXPECT_SOON(test, subject_stats(s).buckets == 1);
	KUNIT_EXPECT_LE(test, subject_destroy(s).resizes - grown, (jiffies - start) / HZ);
}

static void a_map_that_is_refilled_at_once_does_not_shrink(struct kunit *test)
{
	struct subject *s = watched(test, ENTRIES, 3, ENTRIES, ENTRIES);
	unsigned long grown, start;

	/* Let the pause after the last growth pass. */
	msleep(1100);
	grown = subject_stats(s).resizes;
	start = jiffies;
	for (u32 i = 0; i < ENTRIES; i++)
		subject_remove(s, i);
	msleep(50);
	subject_fill(s, 0, ENTRIES);
	/* A slow guest may have left the map empty for a whole second. */
	if (time_before(jiffies, start + HZ * 3 / 4))
		KUNIT_EXPECT_EQ(test, subject_stats(s).resizes, grown);
	KUNIT_EXPECT_EQ(test, subject_destroy(s).entries, ENTRIES);
}

/* Spare places, taken in batches that suit the large table, would overload the small one. */
static void a_shrink_ends_beside_a_writer(struct kunit *test)
{
	const u32 full = 8 * ENTRIES;
	struct subject *s = watched(test, full, 1, full, full);
	unsigned long end = jiffies + 20 * HZ;

	WRITE_ONCE(slow, true);
	for (u32 i = 4; i < full; i++)
		subject_remove(s, i);
	while (subject_stats(s).buckets > 20 && time_before(jiffies, end)) {
		KUNIT_EXPECT_EQ(test, subject_insert(s, 4) ?: subject_remove(s, 4), 0);
		usleep_range(100, 200);
	}
	KUNIT_EXPECT_LE(test, subject_destroy(s).buckets, 20);
}

struct filler {
	const struct subject *s;
	u32 first, added, wrong;
	struct completion done;
};

/* No one removes, so a refusal must mean that the map is full. */
static int fill_until_refused(void *filler)
{
	struct filler *f = filler;
	int err;

	while (!(err = subject_insert(f->s, f->first + f->added))) {
		f->added++;
		cond_resched();
	}
	f->wrong = err != -ENOSPC || tabhash_map_count(f->s->map) != f->s->count / 2 - 1;
	complete(&f->done);
	while (!kthread_should_stop())
		msleep(20);
	return 0;
}

static void two_writers_fill_it_exactly_during_a_rekey(struct kunit *test)
{
	const u32 max = 4 * ENTRIES;
	struct subject *s = watched(test, max, 0, 2 * max + 2, ENTRIES);
	struct filler fillers[2] = { { s, ENTRIES }, { s, max + 1 } };
	struct task_struct *threads[2];
	int i;

	begin_rekey(s);
	for (i = 0; i < 2; i++) {
		init_completion(&fillers[i].done);
		threads[i] = kthread_run(fill_until_refused, &fillers[i], "tabhash-test");
		KUNIT_EXPECT_NOT_ERR_OR_NULL(test, threads[i]);
	}
	for (i = 0; i < 2; i++) {
		if (IS_ERR(threads[i]))
			continue;
		wait_for_completion(&fillers[i].done);
		kthread_stop(threads[i]);
		KUNIT_EXPECT_EQ(test, fillers[i].wrong, 0);
	}
	finish_rebuild(s);
	KUNIT_EXPECT_EQ(test, ENTRIES + fillers[0].added + fillers[1].added, max);
	KUNIT_EXPECT_EQ(test, subject_found(s, 0, s->count), max);
	KUNIT_EXPECT_EQ(test, subject_destroy(s).rekeys, 1);
}

/* With bottom halves off and one CPU, the worker cannot even start. */
static void inserts_that_outrun_the_worker_are_kept(struct kunit *test)
{
	struct subject *s = watched(test, 100000, 1, 4 * ENTRIES, 0);
	struct tabhash_map_walk walk = {};
	u32 i, wrong = 0, walked = 0, entries = 0;
	void *object, *found[2];

	start_copying_slowly();
	local_bh_disable();
	rcu_read_lock();
	for (i = 0; i < s->count; i++)
		wrong += subject_insert(s, i) || subject_insert(s, i) != -EEXIST;
	for (i = 0; i < s->count; i += 2) {
		wrong += subject_remove(s, i) ||
			 tabhash_map_lookup_burst(s->map, key_at(s, i), found, 2, s->params) != 1 ||
			 found[1] != object_at(s, i + 1);
		entries++;
	}
	while ((object = tabhash_map_walk_next(s->map, &walk)))
		walked += !IS_ERR(object);
	wrong += !walk.restarts && walked != entries;
	wrong += num_online_cpus() == 1 &&
		 !rcu_access_pointer(__tabhash_map_buckets(s->map)->spill);
	rcu_read_unlock();
	local_bh_enable();

	KUNIT_EXPECT_EQ(test, wrong, 0);
	finish_rebuild(s);
	EXPECT_SOON(test, !subject_stats(s).spilled);
	KUNIT_EXPECT_EQ(test, subject_found(s, 0, s->count), entries);
	subject_destroy(s);
}

/* So many entries fill four levels of the spill. Churn then makes the 2,401 nodes of the fifth. */
static void churn_in_the_spill_refuses_nothing(struct kunit *test)
{
	struct subject *s;
	u32 refused = 0;

	if (num_online_cpus() > 1)
		kunit_skip(test, "another CPU would grow the map");
	s = watched(test, ENTRIES + 1, 1, ENTRIES, 0);
	local_bh_disable();
	for (u32 key = 0; key < 100 * ENTRIES; key++) {
		subject_remove(s, key % ENTRIES);
		*(u64 *)key_at(s, key % ENTRIES) = key;
		refused += !!subject_insert(s, key % ENTRIES);
	}
	local_bh_enable();
	KUNIT_EXPECT_EQ(test, refused, 0);
	KUNIT_EXPECT_EQ(test, subject_found(s, 0, ENTRIES), ENTRIES);
	subject_destroy(s);
}

static DEFINE_PER_CPU(struct tasklet_struct, floods);
static atomic_t polls_in_workers;
static bool flooding;

static void poll_without_end(struct tasklet_struct *tasklet)
{
	if (current->flags & PF_WQ_WORKER)
		atomic_inc(&polls_in_workers);
	udelay(64);
	if (READ_ONCE(flooding))
		tasklet_schedule(tasklet);
}

static void flood_this_cpu(void *unused)
{
	tasklet_schedule(this_cpu_ptr(&floods));
}

/* The worker should run softirqs only when an interrupt comes, and not for each entry. */
static void a_rekey_gets_on_in_a_flood(struct kunit *test)
{
	struct subject *s = watched(test, ENTRIES, 0, ENTRIES, ENTRIES);
	int cpu;

	for_each_possible_cpu(cpu)
		tasklet_setup(per_cpu_ptr(&floods, cpu), poll_without_end);
	WRITE_ONCE(flooding, true);
	on_each_cpu(flood_this_cpu, NULL, true);
	atomic_set(&polls_in_workers, 0);
	tabhash_map_rekey(s->map);
	EXPECT_SOON(test, subject_stats(s).rekeys);
	KUNIT_EXPECT_LT(test, atomic_read(&polls_in_workers), ENTRIES);
	WRITE_ONCE(flooding, false);
	for_each_possible_cpu(cpu)
		tasklet_kill(per_cpu_ptr(&floods, cpu));
	subject_destroy(s);
}

/* The first rekey takes a second. */
static void a_slow_rekey_does_not_put_off_the_next(struct kunit *test)
{
	struct subject *s = watched(test, ENTRIES, 0, ENTRIES, ENTRIES);

	begin_rekey(s);
	EXPECT_SOON(test, subject_stats(s).rekeys);
	tabhash_map_rekey(s->map);
	WRITE_ONCE(slow, false);
	msleep(1100);
	tabhash_map_flush_work(s->map);
	KUNIT_EXPECT_EQ(test, subject_destroy(s).rekeys, 2);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(destroying_does_not_wait_for_the_copy),
	KUNIT_CASE(objects_may_be_freed_at_once),
	KUNIT_CASE(a_rebuild_that_fails_is_abandoned),
	KUNIT_CASE(a_shrink_that_is_outgrown_refuses_nothing),
	KUNIT_CASE(it_shrinks_by_itself_at_most_once_a_second),
	KUNIT_CASE(a_map_that_is_refilled_at_once_does_not_shrink),
	KUNIT_CASE(a_shrink_ends_beside_a_writer),
	KUNIT_CASE(two_writers_fill_it_exactly_during_a_rekey),
	KUNIT_CASE(inserts_that_outrun_the_worker_are_kept),
	KUNIT_CASE(churn_in_the_spill_refuses_nothing),
	KUNIT_CASE(a_rekey_gets_on_in_a_flood),
	KUNIT_CASE(a_slow_rekey_does_not_put_off_the_next),
	{}
};

FIXTURE_SUITE(tabhash_map_rebuild, cases);
