/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASH_KUNIT_MAP_FIXTURE_H
#define TABHASH_KUNIT_MAP_FIXTURE_H

#include <linux/delay.h>
#include <linux/tabhash/map.h>

#include "common.h"

/* A map, and objects for it that lie end to end. */
struct subject {
	struct kunit *test;
	struct tabhash_map *map;
	struct tabhash_map_params params;
	u8 *objects;
	u32 count;
};

/* The objects begin as zeroes. If their size is odd, the keys get every alignment. */
struct subject *subject_create(struct kunit *test, u32 max_entries, u32 objects,
			       struct tabhash_map_params params);
/* Return the statistics that the map had. */
struct tabhash_map_stats subject_destroy(struct subject *s);

void *subject_find(const struct subject *s, const void *key);
int subject_insert(const struct subject *s, u32 i);
int subject_remove(const struct subject *s, u32 i);
/* Insert the objects from @first up to @end, and expect none to be refused. */
void subject_fill(const struct subject *s, u32 first, u32 end);
struct tabhash_map_stats subject_stats(const struct subject *s);
/* Of the objects from @first up to @end, those that a lookup of their key returns. */
u32 subject_found(const struct subject *s, u32 first, u32 end);

/* Wait until the map's worker has made @condition true. */
#define EXPECT_SOON(test, condition)						\
	do {									\
		unsigned long __end = jiffies + 25 * HZ;			\
										\
		while (!(condition) && time_before(jiffies, __end))		\
			msleep(20);						\
		KUNIT_EXPECT_TRUE(test, condition);				\
	} while (0)

static inline u8 *object_at(const struct subject *s, size_t i)
{
	return s->objects + i * (s->params.key_offset + s->params.key_len);
}

static inline u8 *key_at(const struct subject *s, u32 i)
{
	return object_at(s, i) + s->params.key_offset;
}

static inline u32 index_of(const struct subject *s, const u8 *object)
{
	return (object - s->objects) / (s->params.key_offset + s->params.key_len);
}

#endif /* TABHASH_KUNIT_MAP_FIXTURE_H */
