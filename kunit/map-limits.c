// SPDX-License-Identifier: GPL-2.0
/* The flow map at its limits: bad parameters, no memory, and keys that are made to collide. */

#include <linux/mm.h>
#include <linux/sched.h>

#include "map-fixture.h"

static const struct tabhash_map_params seeded = { 0, 8, .seed = test_seed };

static int create_error(u32 max_entries, struct tabhash_map_params params)
{
	struct tabhash_map *map = tabhash_map_create(max_entries, &params);

	tabhash_map_destroy(map);
	return PTR_ERR_OR_ZERO(map);
}

static void bad_parameters_are_refused(struct kunit *test)
{
	struct subject *s = subject_create(test, 10, 1, seeded);
	struct tabhash_map_params other = { 0, 0 };

	KUNIT_EXPECT_EQ(test, PTR_ERR_OR_ZERO(tabhash_map_create(1, NULL)), -EINVAL);
	KUNIT_EXPECT_EQ(test, create_error(0, seeded), -EINVAL);
	KUNIT_EXPECT_EQ(test, create_error(U32_MAX, seeded), -EINVAL);
	KUNIT_EXPECT_EQ(test, create_error(TABHASH_MAP_MAX_ENTRIES + 1, seeded), -EINVAL);
	if (totalram_pages() < 2000000000 / PAGE_SIZE)
		KUNIT_EXPECT_EQ(test, create_error(TABHASH_MAP_MAX_ENTRIES, seeded), -ENOMEM);
	KUNIT_EXPECT_EQ(test, create_error(1, other), -EINVAL);
	other.key_len = TABHASH_MAP_MAX_KEY + 1;
	KUNIT_EXPECT_EQ(test, create_error(1, other), -EINVAL);
	other = (struct tabhash_map_params){ 0, 4, .min_entries = 2 };
	KUNIT_EXPECT_EQ(test, create_error(1, other), -EINVAL);
	KUNIT_EXPECT_EQ(test, create_error(TABHASH_MAP_MAX_ENTRIES, other), 0);
	other.on_node = true;
	other.node = MAX_NUMNODES;
	KUNIT_EXPECT_EQ(test, create_error(10, other), -EINVAL);

	KUNIT_EXPECT_EQ(test, tabhash_map_insert(s->map, NULL, seeded), -EINVAL);
	KUNIT_EXPECT_EQ(test, tabhash_map_remove(s->map, NULL, seeded), -EINVAL);
	KUNIT_EXPECT_EQ(test, tabhash_map_insert(s->map, s->objects, other), -EINVAL);
	KUNIT_EXPECT_EQ(test, tabhash_map_remove(s->map, s->objects, other), -EINVAL);
	KUNIT_EXPECT_EQ(test, tabhash_map_replace(s->map, s->objects, NULL, seeded), -EINVAL);
	subject_destroy(s);
}

/* Give object @i a new key whose home is bucket @home, as an attacker with the tables would. */
static void aim(const struct subject *s, u32 i, u32 home)
{
	const struct tabhash_buckets *b;
	u64 key;

	rcu_read_lock();
	b = __tabhash_map_buckets(s->map);
	do
		key = random64(s->test->priv);
	while (__tabhash_home(b, tabhash_u64(key, b->hasher)) != home);
	rcu_read_unlock();
	put_unaligned_le64(key, key_at(s, i));
}

/* Every key belongs in the last bucket, so all but seven wrap around. */
static void probes_wrap_and_removal_cleans_up(struct kunit *test)
{
	struct subject *s = subject_create(test, 63, 64, seeded);
	struct tabhash_map_stats stats;
	u32 i;

	for (i = 0; i < 64; i++)
		aim(s, i, 20);
	subject_fill(s, 0, 63);
	stats = subject_stats(s);
	KUNIT_EXPECT_EQ(test, stats.longest_probe, 9);
	KUNIT_EXPECT_EQ(test, stats.hit_probes, 5000);
	KUNIT_EXPECT_EQ(test, stats.fill[7], 9);
	for (i = 0; i < 63; i++) {
		KUNIT_EXPECT_EQ(test, subject_found(s, 0, 64), 63 - i);
		KUNIT_EXPECT_EQ(test, subject_remove(s, i * 5 % 63), 0);
	}
	stats = subject_destroy(s);
	KUNIT_EXPECT_EQ(test, stats.longest_probe, 1);
	KUNIT_EXPECT_EQ(test, stats.miss_probes, 1000);
}

/* Leave one entry behind each of @buckets buckets, each of which was full for a moment. */
static void overflow_in_a_row(const struct subject *s, u32 buckets)
{
	u32 bucket, i;

	for (bucket = 0; bucket < buckets; bucket++) {
		u32 first = buckets + 7 * bucket;

		aim(s, bucket, bucket);
		for (i = first; i < first + 7; i++)
			aim(s, i, bucket);
		/* The bucket may hold the entry that passed the one before it. */
		subject_fill(s, first + !!bucket, first + 7);
		subject_fill(s, bucket, bucket + 1);
		for (i = first; i < first + 7; i++)
			subject_remove(s, i);
	}
}

static void a_miss_ends_when_every_bucket_has_overflowed(struct kunit *test)
{
	struct subject *s = subject_create(test, 12, 32, seeded);
	const struct tabhash_buckets *b;
	u64 key;

	overflow_in_a_row(s, 4);
	/* Four entries cannot set all bits, but a long history can. */
	rcu_read_lock();
	b = __tabhash_map_buckets(s->map);
	for (int i = 0; i < 4; i++) {
		KUNIT_EXPECT_EQ(test, b->passed[i], 1);
		b->bucket[i].overflow = 0xff;
	}
	rcu_read_unlock();
	for (key = 0; key < 100; key++)
		KUNIT_EXPECT_NULL(test, subject_find(s, &key));
	KUNIT_EXPECT_EQ(test, subject_remove(s, 31), -ENOENT);
	KUNIT_EXPECT_EQ(test, subject_found(s, 0, 32), 4);
	KUNIT_EXPECT_EQ(test, subject_destroy(s).longest_probe, TABHASH_REACH);
}

/* No insert here probes more than two buckets. */
static void a_long_run_of_overflows_triggers_a_rekey(struct kunit *test)
{
	for (u32 run = 23; run <= 24; run++) {
		struct subject *s = subject_create(test, 300, 8 * run, seeded);

		overflow_in_a_row(s, run);
		tabhash_map_flush_work(s->map);
		KUNIT_EXPECT_EQ(test, subject_found(s, 0, run), run);
		KUNIT_EXPECT_EQ(test, subject_destroy(s).rekeys, run - 23);
	}
}

/* A hash that the test chooses for each key, until the map has a new hasher. */
static u32 seeded_print;
static atomic_t compares;

static u32 chosen_hash(const void *key, const struct tabhash *h)
{
	u64 value = *(const u64 *)key;

	return tabhash_u32(0, h) == seeded_print ? value >> 32 : tabhash_u64(value, h);
}

static bool counted_match(const void *key, const void *object)
{
	atomic_inc(&compares);
	return *(const u64 *)key == *(const u64 *)object;
}

static struct subject *attacked(struct kunit *test, u32 max)
{
	seeded_print = tabhash_u32(0, ((struct fixture *)test->priv)->h);
	return subject_create(test, max, max, (struct tabhash_map_params){
		0, sizeof(u64), 0, test_seed, chosen_hash, counted_match });
}

static void choose(const struct subject *s, u32 i, u32 hash)
{
	*(u64 *)key_at(s, i) = (u64)hash << 32 | i;
}

static void keys_with_one_home_and_one_tag_trigger_a_rekey(struct kunit *test)
{
	for (u32 n = 15; n <= 16; n++) {
		struct subject *s = attacked(test, 3000);

		for (u32 i = 0; i < n; i++)
			choose(s, i, 0x12345678);
		subject_fill(s, 0, n);
		tabhash_map_flush_work(s->map);
		KUNIT_EXPECT_EQ(test, subject_found(s, 0, n), n);
		KUNIT_EXPECT_EQ(test, subject_destroy(s).rekeys, n - 15);
	}
}

/* Under the RCU lock, a lookup that has been started stays with the table that was attacked. */
static void work_is_bounded_until_the_rekey(struct kunit *test)
{
	/* The spill has 12 levels, and a lookup may compare its first object twice. */
	const u32 most = (TABHASH_REACH + 12) * TABHASH_SLOTS + 1, n = 6000;
	struct subject *s = attacked(test, n + 1);
	struct tabhash_map_pending pending;
	u32 i, added = 0, wrong = 0;

	for (i = 0; i <= n; i++)
		choose(s, i, 0x12345678);
	rcu_read_lock();
	pending = tabhash_map_lookup_start(s->map, key_at(s, n), s->params);
	for (i = 0; i < n; i++) {
		int err;

		atomic_set(&compares, 0);
		err = subject_insert(s, i);
		added += !err;
		wrong += (err && err != -EAGAIN) || atomic_read(&compares) > most;
	}
	atomic_set(&compares, 0);
	wrong += !!tabhash_map_lookup_finish(pending, key_at(s, n), s->params);
	rcu_read_unlock();

	KUNIT_EXPECT_EQ(test, wrong, 0);
	KUNIT_EXPECT_LE(test, atomic_read(&compares), most);
	KUNIT_EXPECT_GE(test, added, most - 1);
	tabhash_map_flush_work(s->map);
	KUNIT_EXPECT_EQ(test, subject_found(s, 0, n), added);
	KUNIT_EXPECT_EQ(test, tabhash_map_count(s->map), added);
	KUNIT_EXPECT_EQ(test, subject_insert(s, n), 0);
	subject_destroy(s);
}

/* Both attacks have more keys than a search of the array reaches, and so need the spill. */
static void colliding_keys_trigger_rekeys_at_a_limited_rate(struct kunit *test)
{
	struct subject *s = subject_create(test, 900, 800, seeded);
	const struct tabhash *known = ((struct fixture *)test->priv)->h;
	unsigned long start;
	u64 key = 0;
	u32 i;

	/* The fixture's hasher has the same seed as the map. */
	for (i = 0; i < 400; i++) {
		while (tabhash_u64(++key, known) > U32_MAX / 300)
			;
		put_unaligned_le64(key, key_at(s, i));
	}
	start = jiffies;
	subject_fill(s, 0, 400);
	EXPECT_SOON(test, subject_stats(s).rekeys == 1);
	KUNIT_EXPECT_LE(test, subject_stats(s).longest_probe, 6);

	for (i = 400; i < 800; i++)
		aim(s, i, 299);
	subject_fill(s, 400, 800);
	tabhash_map_flush_work(s->map);
	KUNIT_EXPECT_EQ(test, subject_found(s, 0, 800), 800);
	EXPECT_SOON(test, subject_stats(s).rekeys == 2);
	KUNIT_EXPECT_GE(test, jiffies - start, HZ);
	KUNIT_EXPECT_EQ(test, subject_found(s, 0, 800), 800);
	KUNIT_EXPECT_LE(test, subject_destroy(s).longest_probe, 8);
}

#ifdef CONFIG_FAULT_INJECTION
static void every_allocation_of_a_new_map_may_fail(struct kunit *test)
{
	unsigned int nth, refused = 0;
	bool injected = true;

	for (nth = 1; injected; nth++) {
		int err;

		WRITE_ONCE(current->fail_nth, nth);
		err = create_error(1000, seeded);
		injected = !xchg(&current->fail_nth, 0);
		KUNIT_EXPECT_TRUE(test, !err || (injected && err == -ENOMEM));
		refused += !!err;
	}
	KUNIT_EXPECT_GE(test, refused, 6);
}
#endif

static struct kunit_case cases[] = {
	KUNIT_CASE(bad_parameters_are_refused),
	KUNIT_CASE(probes_wrap_and_removal_cleans_up),
	KUNIT_CASE(a_miss_ends_when_every_bucket_has_overflowed),
	KUNIT_CASE(a_long_run_of_overflows_triggers_a_rekey),
	KUNIT_CASE(keys_with_one_home_and_one_tag_trigger_a_rekey),
	KUNIT_CASE(work_is_bounded_until_the_rekey),
	KUNIT_CASE(colliding_keys_trigger_rekeys_at_a_limited_rate),
#ifdef CONFIG_FAULT_INJECTION
	KUNIT_CASE(every_allocation_of_a_new_map_may_fail),
#endif
	{}
};

FIXTURE_SUITE(tabhash_map_limits, cases);
