// SPDX-License-Identifier: GPL-2.0
/* Maps that share a hasher. */

#include <linux/vmalloc.h>

#include "map-fixture.h"

#define ENTRIES 30000

static const struct tabhash_map_params sharing = { 0, 8, 3, .shared_hasher = true };

static struct subject *numbered(struct kunit *test, struct tabhash_map_params params)
{
	struct subject *s = subject_create(test, ENTRIES, ENTRIES, params);

	for (u32 i = 0; i < ENTRIES; i++)
		put_unaligned_le64(i, key_at(s, i));
	return s;
}

static const struct tabhash *hasher_of(const struct subject *s)
{
	return READ_ONCE(s->map->hasher);
}

static void it_is_kept_through_resizes_until_a_rekey(struct kunit *test)
{
	struct subject *a = numbered(test, sharing), *b = numbered(test, sharing);

	subject_fill(a, 0, ENTRIES);
	tabhash_map_flush_work(a->map);
	KUNIT_EXPECT_GT(test, subject_stats(a).resizes, 0);
	KUNIT_EXPECT_PTR_EQ(test, hasher_of(a), hasher_of(b));
	KUNIT_EXPECT_EQ(test, subject_stats(a).hasher_bytes, 0);

	tabhash_map_rekey(b->map);
	tabhash_map_flush_work(b->map);
	KUNIT_EXPECT_PTR_NE(test, hasher_of(a), hasher_of(b));
	subject_fill(b, 0, ENTRIES);
	tabhash_map_flush_work(b->map);
	KUNIT_EXPECT_GE(test, subject_destroy(b).hasher_bytes, num_possible_cpus() * 4096);
	KUNIT_EXPECT_EQ(test, subject_found(a, 0, ENTRIES), ENTRIES);
	subject_destroy(a);
}

static void a_map_with_a_seed_does_not_share(struct kunit *test)
{
	struct subject *s = numbered(test, (struct tabhash_map_params){
		0, 8, .seed = test_seed, .shared_hasher = true });

	KUNIT_EXPECT_EQ(test, tabhash_u32(1, hasher_of(s)),
			tabhash_u32(1, ((struct fixture *)test->priv)->h));
	KUNIT_EXPECT_NE(test, subject_destroy(s).hasher_bytes, 0);
}

/* The attacker has learnt the tables from one map. The other grows while it is attacked. */
static void keys_that_crowd_end_the_sharing(struct kunit *test)
{
	struct subject *known = numbered(test, sharing), *s = numbered(test, sharing);
	u64 key = 0;

	for (u32 i = 0; i < 600; i++) {
		while (tabhash_u64(++key, hasher_of(known)) > U32_MAX / 1000)
			;
		put_unaligned_le64(key, key_at(s, i));
	}
	subject_fill(s, 0, 600);
	EXPECT_SOON(test, subject_stats(s).hasher_bytes && !subject_stats(s).spilled);
	KUNIT_EXPECT_EQ(test, subject_found(s, 0, 600), 600);
	KUNIT_EXPECT_LE(test, subject_destroy(s).longest_probe, 8);
	KUNIT_EXPECT_EQ(test, subject_destroy(known).hasher_bytes, 0);
}

static void insert_without_haste(void *object, void *subject)
{
	const struct subject *s = subject;

	KUNIT_EXPECT_EQ(s->test, tabhash_map_insert(s->map, object, sharing), 0);
	if (tabhash_map_count(s->map) % 16 == 0)
		tabhash_map_flush_work(s->map);
}

static void expect_all_uncrowded(const struct subject *s)
{
	tabhash_map_flush_work(s->map);
	KUNIT_EXPECT_EQ(s->test, tabhash_map_count(s->map), ENTRIES);
	KUNIT_EXPECT_EQ(s->test, subject_stats(s).hasher_bytes, 0);
}

/* By a walk, and then by the callback of a map that is destroyed. */
static void one_can_be_filled_in_the_order_of_another(struct kunit *test)
{
	struct subject *from = numbered(test, sharing), *to = numbered(test, sharing);
	struct tabhash_map_walk walk = {};
	void *object;

	subject_fill(from, 0, ENTRIES);
	expect_all_uncrowded(from);
	do {
		rcu_read_lock();
		object = tabhash_map_walk_next(from->map, &walk);
		rcu_read_unlock();
		if (!IS_ERR_OR_NULL(object))
			insert_without_haste(object, to);
	} while (object);
	expect_all_uncrowded(to);
	subject_destroy(to);

	to = numbered(test, sharing);
	tabhash_map_free_and_destroy(from->map, insert_without_haste, to);
	expect_all_uncrowded(to);
	from->map = to->map;
	vfree(to->objects);
	subject_destroy(from);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(it_is_kept_through_resizes_until_a_rekey),
	KUNIT_CASE(a_map_with_a_seed_does_not_share),
	KUNIT_CASE(keys_that_crowd_end_the_sharing),
	KUNIT_CASE(one_can_be_filled_in_the_order_of_another),
	{}
};

FIXTURE_SUITE(tabhash_map_shared, cases);
