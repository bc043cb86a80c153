// SPDX-License-Identifier: GPL-2.0
/* Evicting from a flow map by a walk, with random keys. */

#include "map-fixture.h"

#define FULL	(NATIVE ? 100000 : 12000)
#define LAPS	4

/* Replace @entries objects LAPS times over. Return how often a walk met a long empty stretch. */
static u32 evict(struct kunit *test, u32 entries, u32 min_entries, bool keep_walk)
{
	struct subject *s = subject_create(test, FULL, entries,
					   (struct tabhash_map_params){ 0, 8, min_entries });
	struct tabhash_map_stats before, after;
	struct tabhash_map_walk walk = {};
	u32 pauses = 0, wrong = 0;
	void *object;

	for (u32 i = 0; i < entries; i++) {
		put_unaligned_le64(random64(test->priv), key_at(s, i));
		subject_fill(s, i, i + 1);
		if (i < 1000 || i % 16 == 0)
			tabhash_map_flush_work(s->map);
	}
	tabhash_map_flush_work(s->map);
	before = subject_stats(s);

	for (u32 done = 0; done < LAPS * entries;) {
		rcu_read_lock();
		object = tabhash_map_walk_next(s->map, &walk);
		rcu_read_unlock();
		pauses += IS_ERR(object);
		if (!object || (!keep_walk && !IS_ERR(object)))
			walk = (struct tabhash_map_walk){};
		if (IS_ERR_OR_NULL(object))
			continue;
		wrong += !!subject_remove(s, index_of(s, object));
		put_unaligned_le64(random64(test->priv), object);
		wrong += !!subject_insert(s, index_of(s, object));
		if (++done % 1024 == 0)
			cond_resched();
	}
	tabhash_map_flush_work(s->map);
	KUNIT_EXPECT_EQ(test, wrong, 0);
	KUNIT_EXPECT_EQ(test, subject_found(s, 0, entries), entries);
	after = subject_destroy(s);
	KUNIT_EXPECT_EQ(test, after.rekeys, before.rekeys);
	KUNIT_EXPECT_EQ(test, after.spilled, 0);
	KUNIT_EXPECT_LE(test, after.hit_probes, 1200);
	return pauses;
}

static void a_kept_walk_causes_no_rekey(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, evict(test, FULL, 0, true), 0);
	KUNIT_EXPECT_EQ(test, evict(test, FULL / 4 * 3, 0, true), 0);
	KUNIT_EXPECT_EQ(test, evict(test, FULL / 4 * 3, 1, true), 0);
}

static void a_new_walk_finds_an_object_at_once(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, evict(test, FULL, 0, false), 0);
	KUNIT_EXPECT_EQ(test, evict(test, FULL / 4 * 3, 1, false), 0);
}

static void list(const struct subject *s, void **objects, u32 n)
{
	struct tabhash_map_walk walk = {};

	rcu_read_lock();
	for (u32 i = 0; i < n; i++)
		objects[i] = tabhash_map_walk_next(s->map, &walk);
	rcu_read_unlock();
}

/* A dump may resume by skipping as many objects as it has sent. */
static void walks_of_an_unchanged_map_have_one_order(struct kunit *test)
{
	struct subject *s = subject_create(test, 900, 20, (struct tabhash_map_params){ 0, 8 });
	void *first[21], *second[21];

	for (u32 i = 0; i < 20; i++)
		put_unaligned_le64(i, key_at(s, i));
	subject_fill(s, 0, 20);
	for (u32 left = 20; left; left--) {
		list(s, first, left + 1);
		list(s, second, left + 1);
		KUNIT_EXPECT_EQ(test, memcmp(first, second, left * sizeof(*first)), 0);
		KUNIT_EXPECT_TRUE(test, first[left - 1] && !first[left]);
		KUNIT_ASSERT_EQ(test, subject_remove(s, index_of(s, first[0])), 0);
	}
	subject_destroy(s);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(a_kept_walk_causes_no_rekey),
	KUNIT_CASE(a_new_walk_finds_an_object_at_once),
	KUNIT_CASE(walks_of_an_unchanged_map_have_one_order),
	{}
};

FIXTURE_SUITE(tabhash_map_evict, cases);
