// SPDX-License-Identifier: GPL-2.0
/* The flow map with keys that the caller hashes and compares. */

#include "map-fixture.h"

#define OBJECTS 300

/* A key of varying length. An object is such a key. */
struct name {
	const u8 *text;
	size_t len;
};

static u32 name_hash(const void *key, const struct tabhash *h)
{
	const struct name *name = key;

	return tabhash(name->text, name->len, h);
}

static bool name_matches(const void *key, const void *object)
{
	const struct name *a = key, *b = object;

	return a->len == b->len && !memcmp(a->text, b->text, a->len);
}

static const struct tabhash_map_params name_params = {
	.key_len = sizeof(struct name), .min_entries = 1,
	.hashfn = name_hash, .matchfn = name_matches,
};

static void rekey_now(struct kunit *test, struct tabhash_map *map)
{
	struct tabhash_map_stats before, after;

	tabhash_map_flush_work(map);
	tabhash_map_get_stats(map, &before);
	tabhash_map_rekey(map);
	tabhash_map_flush_work(map);
	tabhash_map_get_stats(map, &after);
	KUNIT_EXPECT_GT(test, after.resizes, 0);
	KUNIT_EXPECT_EQ(test, after.rekeys, before.rekeys + 1);
}

/* Each key is a prefix of the next, and is looked up through a copy of its text. */
static void keys_of_varying_length(struct kunit *test)
{
	struct name *names = kunit_kcalloc(test, 2 * OBJECTS, sizeof(*names), GFP_KERNEL);
	void **found = kunit_kcalloc(test, OBJECTS, sizeof(*found), GFP_KERNEL);
	struct tabhash_map *map = tabhash_map_create(10 * OBJECTS, &name_params);
	struct name *keys = names + OBJECTS;
	struct fixture *f = test->priv;
	u32 i, wrong = 0;

	KUNIT_ASSERT_TRUE(test, names && found && !IS_ERR(map));
	memcpy(f->end - OBJECTS, f->start, OBJECTS);
	for (i = 0; i < OBJECTS; i++) {
		names[i] = (struct name){ f->start, i };
		keys[i] = (struct name){ f->end - OBJECTS, i };
		wrong += i % 3 && tabhash_map_insert(map, &names[i], name_params);
	}
	rekey_now(test, map);

	rcu_read_lock();
	wrong += tabhash_map_lookup_burst(map, keys, found, OBJECTS, name_params) !=
		 2 * OBJECTS / 3;
	for (i = 0; i < OBJECTS; i++) {
		wrong += found[i] != (i % 3 ? &names[i] : NULL);
		wrong += tabhash_map_lookup(map, &keys[i], name_params) != found[i];
		wrong += tabhash_map_insert_or_get(map, &keys[i], name_params) != found[i];
	}
	rcu_read_unlock();
	KUNIT_EXPECT_EQ(test, wrong, 0);
	KUNIT_EXPECT_EQ(test, tabhash_map_replace(map, &names[1], &keys[2], name_params), -EINVAL);
	KUNIT_EXPECT_EQ(test, tabhash_map_replace(map, &names[1], &keys[1], name_params), 0);
	KUNIT_EXPECT_EQ(test, tabhash_map_remove(map, &names[1], name_params), -ENOENT);
	KUNIT_EXPECT_EQ(test, tabhash_map_remove(map, &keys[1], name_params), 0);
	tabhash_map_destroy(map);
}

/* A classifier's rule. A lookup passes an address that is not masked yet, and one mask to try. */
struct rule {
	u32 mask, prefix;
};

struct attempt {
	const u32 *address;
	u32 mask;
};

static u32 attempt_hash(const void *key, const struct tabhash *h)
{
	const struct attempt *a = key;

	return tabhash_u64((u64)a->mask << 32 | (*a->address & a->mask), h);
}

static bool attempt_matches(const void *key, const void *object)
{
	const struct attempt *a = key;
	const struct rule *rule = object;

	return rule->mask == a->mask && rule->prefix == (*a->address & a->mask);
}

static u32 rule_hash(const void *object, const struct tabhash *h)
{
	const struct rule *rule = object;

	return attempt_hash(&(struct attempt){ &rule->prefix, rule->mask }, h);
}

static bool rules_match(const void *object, const void *other)
{
	return !memcmp(object, other, sizeof(struct rule));
}

static const struct tabhash_map_params rule_params = {
	.key_len = sizeof(struct attempt), .min_entries = 1,
	.hashfn = attempt_hash, .matchfn = attempt_matches,
	.obj_hashfn = rule_hash, .obj_matchfn = rules_match,
};

static void masked_keys_with_lookups_started_together(struct kunit *test)
{
	struct tabhash_map *map = tabhash_map_create(1000, &rule_params);
	const u32 address = 0xc0000281, other = address ^ BIT(12);
	struct tabhash_map_pending pending[16];
	struct rule rules[16], twin;
	u32 i, wrong = 0;

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, map);
	for (i = 0; i < 16; i++) {
		rules[i] = (struct rule){ ~0U << i, address & ~0U << i };
		wrong += !!tabhash_map_insert(map, &rules[i], rule_params);
	}
	rekey_now(test, map);
	twin = rules[3];
	KUNIT_EXPECT_EQ(test, tabhash_map_insert(map, &twin, rule_params), -EEXIST);
	KUNIT_EXPECT_EQ(test, tabhash_map_insert(map, &twin, name_params), -EINVAL);

	rcu_read_lock();
	for (i = 0; i < 16; i++)
		pending[i] = tabhash_map_lookup_start(map, &(struct attempt){ &other, ~0U << i },
						      rule_params);
	for (i = 0; i < 16; i++)
		wrong += tabhash_map_lookup_finish(pending[i],
						   &(struct attempt){ &other, ~0U << i },
						   rule_params) != (i > 12 ? &rules[i] : NULL);
	rcu_read_unlock();
	KUNIT_EXPECT_EQ(test, wrong, 0);
	tabhash_map_destroy(map);
}

static void functions_come_in_pairs(struct kunit *test)
{
	for (int left_out = 1; left_out < 16; left_out++) {
		struct tabhash_map_params p = rule_params;
		struct tabhash_map *map;

		p.hashfn = left_out & 1 ? NULL : p.hashfn;
		p.matchfn = left_out & 2 ? NULL : p.matchfn;
		p.obj_hashfn = left_out & 4 ? NULL : p.obj_hashfn;
		p.obj_matchfn = left_out & 8 ? NULL : p.obj_matchfn;
		map = tabhash_map_create(10, &p);
		KUNIT_EXPECT_EQ(test, PTR_ERR_OR_ZERO(map),
				left_out == 12 || left_out == 15 ? 0 : -EINVAL);
		tabhash_map_destroy(map);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(keys_of_varying_length),
	KUNIT_CASE(masked_keys_with_lookups_started_together),
	KUNIT_CASE(functions_come_in_pairs),
	{}
};

FIXTURE_SUITE(tabhash_map_keys, cases);
