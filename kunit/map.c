// SPDX-License-Identifier: GPL-2.0
/* The flow map in ordinary use, against a plain model. userspace-tests/modules has the races. */

#include <fixtures/key-sets.h>
#include <linux/sizes.h>
#include <linux/vmalloc.h>

#include "map-fixture.h"

#define KEYS	256	/* in the model; objects i and i + KEYS have the same key */
#define LARGE	(NATIVE ? 1 << 16 : 1 << 11)

struct model {
	struct subject *s;
	struct fixture *f;
	void *holder[KEYS];	/* the object that the map has for each key */
	void *found[KEYS], *wanted[KEYS];
	u32 count, max;
};

/* The keys end at a guard page. */
static bool burst_agrees(struct model *m, u32 n)
{
	size_t len = m->s->params.key_len;
	u8 *keys = m->f->end - n * len;
	u32 i, hits = 0;

	for (i = 0; i < n; i++) {
		u32 key = (u32)random64(m->f) % KEYS;

		memcpy(keys + i * len, key_at(m->s, key), len);
		m->wanted[i] = m->holder[key];
		hits += !!m->holder[key];
	}
	m->found[n] = m;
	rcu_read_lock();
	hits -= tabhash_map_lookup_burst(m->s->map, keys, m->found, n, m->s->params);
	rcu_read_unlock();
	return !hits && m->found[n] == m && !memcmp(m->found, m->wanted, n * sizeof(void *));
}

static bool inserting_agrees(struct model *m, u32 i, bool or_get)
{
	void *before = m->holder[i % KEYS], *got;
	int wanted = before ? -EEXIST : m->count == m->max ? -ENOSPC : 0;

	m->holder[i % KEYS] = wanted ? before : object_at(m->s, i);
	m->count += !wanted;
	if (!or_get)
		return subject_insert(m->s, i) == wanted;
	rcu_read_lock();
	got = tabhash_map_insert_or_get(m->s->map, object_at(m->s, i), m->s->params);
	rcu_read_unlock();
	return got == (before ?: ERR_PTR(wanted));
}

/* Replace object @i by the one @distance further on. */
static bool replacing_agrees(struct model *m, u32 i, u32 distance)
{
	void *old = object_at(m->s, i), *new = object_at(m->s, (i + distance) % (2 * KEYS));
	int wanted = distance != KEYS ? -EINVAL : m->holder[i % KEYS] != old ? -ENOENT : 0;

	if (!wanted)
		m->holder[i % KEYS] = new;
	return tabhash_map_replace(m->s->map, old, new, m->s->params) == wanted;
}

static bool step_agrees(struct model *m, u32 step)
{
	u32 random = random64(m->f), i = random % (2 * KEYS), dice = (random >> 16) % 64;
	void **holder = &m->holder[i % KEYS], *object = object_at(m->s, i);
	int wanted;

	if (!dice)
		return burst_agrees(m, (u32)random64(m->f) % 140);
	if (dice < 12)
		return subject_find(m->s, key_at(m->s, i)) == *holder;
	if (dice < 16)
		return replacing_agrees(m, i, dice == 15 ? 1 : KEYS);
	/* The map fills and drains in turn. */
	if (dice < (step / 2000 % 2 ? 17 : 56))
		return inserting_agrees(m, i, dice % 2);
	wanted = *holder == object ? 0 : -ENOENT;
	*holder = wanted ? *holder : NULL;
	m->count -= !wanted;
	return subject_remove(m->s, i) == wanted;
}

static void run_model(struct kunit *test, u32 max, u16 key_len, u32 min_entries)
{
	struct model *m = kunit_kzalloc(test, sizeof(*m), GFP_KERNEL);
	const struct tabhash_map_params params = { 1 + key_len % 2, key_len, min_entries };
	bool ok = true;
	u32 i;

	KUNIT_ASSERT_NOT_NULL(test, m);
	m->s = subject_create(test, max, 2 * KEYS, params);
	m->f = test->priv;
	m->max = max;
	/* Most keys differ from most others in just one byte. */
	for (i = 0; i < 2 * KEYS; i++)
		key_at(m->s, i)[i % KEYS % key_len] = i;
	for (i = 0; i < (NATIVE ? 40000 : 4000) && ok; i++) {
		ok = step_agrees(m, i) && tabhash_map_count(m->s->map) == m->count;
		KUNIT_EXPECT_TRUE_MSG(test, ok, "step %u, %u entries of %u bytes", i, max, key_len);
		if (min_entries && i % 500 == 0)
			tabhash_map_flush_work(m->s->map);
	}
	KUNIT_EXPECT_EQ(test, subject_destroy(m->s).resizes > 0, min_entries > 0);
}

static void random_operations_agree_with_a_model(struct kunit *test)
{
	static const u16 lengths[] = { 1, 2, 3, 4, 5, 8, 13, 16, 17, 40, 44, 64, 65, 256 };
	static const u16 sizes[] = { 1, 2, 3, 4, 9, 30, 150 };

	for (int i = 0; i < ARRAY_SIZE(lengths); i++)
		run_model(test, 150, lengths[i], 0);
	for (int i = 0; i < ARRAY_SIZE(sizes); i++)
		run_model(test, sizes[i], 16, 0);
	run_model(test, 200, 40, 1);
	run_model(test, 200, 7, 10);
}

static struct subject *numbered(struct kunit *test, u32 max, u32 objects, u32 min_entries)
{
	struct subject *s = subject_create(test, max, objects,
					   (struct tabhash_map_params){ 1, 8, min_entries });

	for (u32 i = 0; i < objects; i++)
		put_unaligned_le64(random64(test->priv), key_at(s, i));
	return s;
}

static void a_full_map_is_small_and_refuses_only_then(struct kunit *test)
{
	for (u32 max = 1000; max <= (NATIVE ? 1000000 : 1000); max *= 10) {
		struct subject *s = numbered(test, max, max + 1, 0);

		subject_fill(s, 0, max);
		KUNIT_EXPECT_EQ(test, subject_insert(s, max), -ENOSPC);
		KUNIT_EXPECT_EQ(test, subject_insert(s, 0), -EEXIST);
		KUNIT_EXPECT_EQ(test, subject_found(s, 0, max + 1), max);
		KUNIT_EXPECT_LE(test, subject_destroy(s).bytes,
				24 * max + (max < 100000 ? SZ_8K : 0));
	}
}

static void it_grows_and_shrinks(struct kunit *test)
{
	struct subject *s = numbered(test, LARGE, LARGE + 1, 30);
	u32 i;

	KUNIT_EXPECT_EQ(test, subject_stats(s).buckets, 10);
	for (i = 0; i < 30; i++)
		KUNIT_EXPECT_EQ(test, subject_insert(s, i), 0);
	subject_fill(s, 30, LARGE);
	KUNIT_EXPECT_EQ(test, subject_insert(s, LARGE), -ENOSPC);
	KUNIT_EXPECT_EQ(test, subject_found(s, 0, LARGE), LARGE);
	tabhash_map_flush_work(s->map);
	KUNIT_EXPECT_EQ(test, subject_stats(s).buckets, DIV_ROUND_UP(LARGE, 3));
	for (i = 2; i < LARGE; i++)
		subject_remove(s, i);
	tabhash_map_flush_work(s->map);
	KUNIT_EXPECT_EQ(test, subject_found(s, 0, LARGE), 2);
	KUNIT_EXPECT_EQ(test, subject_destroy(s).buckets, 10);
}

/* A map takes the most for each entry just after it has grown. */
static void a_growing_map_is_small_and_quick(struct kunit *test)
{
	const u32 most = NATIVE ? 1000000 : 30000;
	struct subject *s = numbered(test, TABHASH_MAP_MAX_ENTRIES, most, 1);
	u32 next = 10000, worst_bytes = 0, worst_probes = 0;
	struct tabhash_map_stats stats;

	for (u32 i = 0; i < most; i++) {
		subject_fill(s, i, i + 1);
		if (i < 1000 || i % 16 == 0)
			tabhash_map_flush_work(s->map);
		if (i < next || i % 16)
			continue;
		stats = subject_stats(s);
		worst_bytes = max_t(u32, worst_bytes, 10 * stats.bytes / stats.entries);
		worst_probes = max(worst_probes, stats.hit_probes);
		/* Look again just before the next growth, and just after it. */
		next = max(stats.buckets / 4 * 11, i + stats.buckets / 32);
	}
	kunit_info(test, "at most %u tenths of a byte, and %u probes for 1000 hits\n", worst_bytes,
		   worst_probes);
	KUNIT_EXPECT_LE(test, worst_bytes, 360);
	KUNIT_EXPECT_LE(test, worst_probes, 1030);
	subject_destroy(s);
}

/* Walk, removing the objects from @keep on. Count in @seen how often each was returned. */
static u32 walk(const struct subject *s, u8 *seen, u32 keep)
{
	struct tabhash_map_walk place = {};
	u32 steps = 0;
	void *object;

	memset(seen, 0, s->count);
	do {
		rcu_read_lock();
		object = tabhash_map_walk_next(s->map, &place);
		rcu_read_unlock();
		if (!IS_ERR_OR_NULL(object)) {
			seen[index_of(s, object)]++;
			if (index_of(s, object) >= keep)
				KUNIT_EXPECT_EQ(s->test, subject_remove(s, index_of(s, object)), 0);
		}
		if (++steps % 64 == 0)
			tabhash_map_flush_work(s->map);
	} while (object);
	return place.restarts;
}

static void a_walk_returns_each_object(struct kunit *test)
{
	u8 *seen = ((struct fixture *)test->priv)->start;

	for (u32 resizes = 0; resizes < 2; resizes++) {
		struct subject *s = numbered(test, 100000, 2000, resizes);

		KUNIT_EXPECT_EQ(test, walk(s, seen, 0), 0);
		KUNIT_EXPECT_NULL(test, memchr_inv(seen, 0, 2000));
		subject_fill(s, 0, 2000);
		tabhash_map_flush_work(s->map);
		KUNIT_EXPECT_EQ(test, walk(s, seen, 2000), 0);
		KUNIT_EXPECT_NULL(test, memchr_inv(seen, 1, 2000));

		/* The removals shrink the second map in mid-walk. */
		KUNIT_EXPECT_EQ(test, walk(s, seen, 20) > 0, resizes > 0);
		KUNIT_EXPECT_NULL(test, memchr(seen, 0, 2000));
		KUNIT_EXPECT_TRUE(test, resizes || !memchr_inv(seen, 1, 2000));
		KUNIT_EXPECT_EQ(test, subject_destroy(s).entries, 20);
	}
}

static void a_walk_of_an_empty_map_pauses(struct kunit *test)
{
	struct subject *s = numbered(test, 100000, 1, 0);
	struct tabhash_map_walk place = {};
	void *object;

	rcu_read_lock();
	object = tabhash_map_walk_next(s->map, &place);
	rcu_read_unlock();
	KUNIT_EXPECT_EQ(test, PTR_ERR_OR_ZERO(object), -EAGAIN);
	/* The debug kernel would report it if this slept or leaked. */
	local_bh_disable();
	tabhash_map_destroy_empty(s->map);
	local_bh_enable();
	vfree(s->objects);
}

/*
 * Count in @seen how often loops visit each object. Each loop breaks out at the object after its
 * first @stretch. Return the number of loops.
 */
static u32 loop(const struct subject *s, u8 *seen, u32 stretch)
{
	struct tabhash_map_walk place = {};
	u32 loops = 0, left;
	void *object;

	memset(seen, 0, s->count);
	do {
		left = stretch;
		rcu_read_lock();
		tabhash_map_for_each_rcu(object, s->map, &place) {
			if (!left--)
				break;
			seen[index_of(s, object)]++;
		}
		rcu_read_unlock();
		loops++;
	} while (object);
	return loops;
}

/* In the larger map, most steps of a walk would end in -EAGAIN. */
static void a_loop_visits_each_object_once(struct kunit *test)
{
	u8 *seen = ((struct fixture *)test->priv)->start;

	for (u32 max_entries = 20; max_entries <= 200000; max_entries *= 10000) {
		struct subject *s = numbered(test, max_entries, 20, 0);

		KUNIT_EXPECT_EQ(test, loop(s, seen, U32_MAX), 1);
		KUNIT_EXPECT_NULL(test, memchr_inv(seen, 0, 20));
		subject_fill(s, 0, 20);
		KUNIT_EXPECT_EQ(test, loop(s, seen, U32_MAX), 1);
		KUNIT_EXPECT_NULL(test, memchr_inv(seen, 1, 20));
		KUNIT_EXPECT_EQ(test, loop(s, seen, 1), 20);
		KUNIT_EXPECT_NULL(test, memchr_inv(seen, 1, 20));
		subject_destroy(s);
	}
}

static void a_rekey_in_mid_loop_repeats_nothing(struct kunit *test)
{
	u8 *seen = ((struct fixture *)test->priv)->start;
	struct tabhash_map_walk place = {};
	const struct tabhash_buckets *old;
	unsigned long end;
	struct subject *s;
	bool replaced;
	void *object;
	u32 visits = 0;

	if (!IS_ENABLED(CONFIG_PREEMPT) && num_online_cpus() == 1)
		kunit_skip(test, "the worker cannot run beside a reader");
	s = numbered(test, 500, 500, 0);
	subject_fill(s, 0, 500);
	memset(seen, 0, 500);
	end = jiffies + 10 * HZ;
	rcu_read_lock();
	old = __tabhash_map_buckets(s->map);
	tabhash_map_for_each_rcu(object, s->map, &place) {
		seen[index_of(s, object)]++;
		if (++visits != 250)
			continue;
		tabhash_map_rekey(s->map);
		while (__tabhash_map_buckets(s->map) == old && time_before(jiffies, end))
			cpu_relax();
	}
	replaced = __tabhash_map_buckets(s->map) != old;
	rcu_read_unlock();
	KUNIT_EXPECT_TRUE(test, replaced);
	KUNIT_EXPECT_NULL(test, memchr_inv(seen, 1, 500));
	subject_destroy(s);
}

static void count_freed(void *object, void *arg)
{
	++*(u8 *)object;
	++*(u32 *)arg;
}

static void destroying_hands_over_each_object(struct kunit *test)
{
	struct subject *s = numbered(test, 1000, 500, 0);
	u32 freed = 0, once = 0;

	subject_fill(s, 0, 500);
	tabhash_map_free_and_destroy(s->map, count_freed, &freed);
	for (u32 i = 0; i < 500; i++)
		once += *object_at(s, i) == 1;
	KUNIT_EXPECT_EQ(test, freed, 500);
	KUNIT_EXPECT_EQ(test, once, 500);
	vfree(s->objects);
}

/* The probes settle after each entry has been replaced a few times, and then stay as they are. */
static void churn_at_full_load_keeps_probes_short(struct kunit *test)
{
	struct subject *s = numbered(test, LARGE, 16 * LARGE, 0);
	struct tabhash_map_stats stats;
	u32 i, wrong = 0;

	subject_fill(s, 0, LARGE);
	for (i = 0; i <= (NATIVE ? 100 : 12) * LARGE; i++) {
		if (i % (NATIVE ? 25 * LARGE : 4 * LARGE) == 0) {
			stats = subject_stats(s);
			kunit_info(test, "after %u turnovers: hit %u, miss %u thousandths\n",
				   i / LARGE, stats.hit_probes, stats.miss_probes);
			KUNIT_EXPECT_LE(test, stats.hit_probes, NATIVE ? 1035 : 1070);
			KUNIT_EXPECT_LE(test, stats.miss_probes, NATIVE ? 1020 : 1040);
			cond_resched();
		}
		wrong += subject_remove(s, i % s->count) ||
			subject_insert(s, (i + LARGE) % s->count);
	}
	KUNIT_EXPECT_EQ(test, wrong, 0);
	KUNIT_EXPECT_EQ(test, subject_destroy(s).rekeys, 0);
}

#define CHECK_SET(make)									\
	do {										\
		const struct tabhash_map_params params = { 0, sizeof(make(0)), 0, test_seed };	\
		struct subject *s = subject_create(test, LARGE, LARGE, params);		\
											\
		for (u32 i = 0; i < LARGE; i++)						\
			*(typeof(make(0)) *)key_at(s, i) = make(i);			\
		check_set(s, #make);							\
	} while (0)

static void check_set(struct subject *s, const char *name)
{
	struct tabhash_map_stats stats;

	subject_fill(s, 0, LARGE);
	KUNIT_EXPECT_EQ_MSG(s->test, subject_found(s, 0, LARGE), LARGE, "%s", name);
	tabhash_map_flush_work(s->map);
	stats = subject_destroy(s);
	KUNIT_EXPECT_LE_MSG(s->test, stats.hit_probes, 1030, "%s", name);
	KUNIT_EXPECT_LE_MSG(s->test, stats.longest_probe, 8, "%s", name);
	KUNIT_EXPECT_EQ_MSG(s->test, stats.rekeys, 0, "%s", name);
}

static u32 interval_key(u32 i)
{
	return i;
}

static void hard_key_sets_have_short_probes(struct kunit *test)
{
	CHECK_SET(cancelling_words_key);
	CHECK_SET(one_subnet_key);
	CHECK_SET(scan_key);
	CHECK_SET(scan_in_depth_key);
	CHECK_SET(nat_key);
	CHECK_SET(interval_key);
	CHECK_SET(hypercube_key);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(random_operations_agree_with_a_model),
	KUNIT_CASE(a_full_map_is_small_and_refuses_only_then),
	KUNIT_CASE(it_grows_and_shrinks),
	KUNIT_CASE(a_growing_map_is_small_and_quick),
	KUNIT_CASE(a_walk_returns_each_object),
	KUNIT_CASE(a_walk_of_an_empty_map_pauses),
	KUNIT_CASE(a_loop_visits_each_object_once),
	KUNIT_CASE(a_rekey_in_mid_loop_repeats_nothing),
	KUNIT_CASE(destroying_hands_over_each_object),
	KUNIT_CASE(churn_at_full_load_keeps_probes_short),
	KUNIT_CASE(hard_key_sets_have_short_probes),
	{}
};

FIXTURE_SUITE(tabhash_map, cases);
