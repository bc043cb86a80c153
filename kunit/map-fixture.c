// SPDX-License-Identifier: GPL-2.0
/* What the tests of the flow map share. */

#include <linux/vmalloc.h>

#include "map-fixture.h"

struct subject *subject_create(struct kunit *test, u32 max_entries, u32 objects,
			       struct tabhash_map_params params)
{
	struct subject *s = kunit_kzalloc(test, sizeof(*s), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, s);
	*s = (struct subject){ test, tabhash_map_create(max_entries, &params), params,
			       vzalloc(objects * (params.key_offset + params.key_len)), objects };
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, s->map);
	KUNIT_ASSERT_NOT_NULL(test, s->objects);
	return s;
}

struct tabhash_map_stats subject_stats(const struct subject *s)
{
	struct tabhash_map_stats stats;

	tabhash_map_get_stats(s->map, &stats);
	return stats;
}

struct tabhash_map_stats subject_destroy(struct subject *s)
{
	struct tabhash_map_stats stats = subject_stats(s);

	tabhash_map_destroy(s->map);
	vfree(s->objects);
	return stats;
}

void *subject_find(const struct subject *s, const void *key)
{
	void *object;

	rcu_read_lock();
	object = tabhash_map_lookup(s->map, key, s->params);
	rcu_read_unlock();
	return object;
}

int subject_insert(const struct subject *s, u32 i)
{
	return tabhash_map_insert(s->map, object_at(s, i), s->params);
}

void subject_fill(const struct subject *s, u32 first, u32 end)
{
	u32 refused = 0;

	for (; first < end; first++)
		refused += !!subject_insert(s, first);
	KUNIT_EXPECT_EQ(s->test, refused, 0);
}

int subject_remove(const struct subject *s, u32 i)
{
	return tabhash_map_remove(s->map, object_at(s, i), s->params);
}

u32 subject_found(const struct subject *s, u32 first, u32 end)
{
	u32 found = 0;

	for (; first < end; first++)
		found += subject_find(s, key_at(s, first)) == object_at(s, first);
	return found;
}
