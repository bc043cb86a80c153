// SPDX-License-Identifier: GPL-2.0
/* What the suites share: the fixture, and the schemes behind one interface. */

#include <linux/module.h>
#include <linux/tabhash/internal/schemes.h>
#include <linux/vmalloc.h>

#include "common.h"

const u8 test_seed[TABHASH_SEED_SIZE] = {
	0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15,
	16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31,
};

int fixture_init(struct kunit *test)
{
	struct fixture *f = kunit_kzalloc(test, sizeof(*f), GFP_KERNEL);

	if (!f)
		return -ENOMEM;
	test->priv = f;
	f->random = SPLITMIX(1);
	reference_init(&f->ref, "everyday", test_seed);
	f->h = tabhash_create_seeded(NULL, test_seed);
	/* Every vmalloc area ends in an unmapped page, so there is one before this too. */
	f->start = vmalloc(GUARDED_SIZE);
	if (!f->start)
		return -ENOMEM;
	f->end = f->start + GUARDED_SIZE;
	for (u8 *p = f->start; p < f->end; p += 8)
		put_unaligned_le64(random64(f), p);
	return PTR_ERR_OR_ZERO(f->h);
}

void fixture_exit(struct kunit *test)
{
	struct fixture *f = test->priv;

	if (!f)
		return;
	tabhash_destroy(f->h);
	vfree(f->start);
}

void random_key4(struct fixture *f, struct tabhash_key4 *key)
{
	u64 a = random64(f), b = random64(f);

	*key = (struct tabhash_key4){ htonl(a), htonl(a >> 32), htons(b), htons(b >> 16), b >> 56 };
}

void random_key6(struct fixture *f, struct tabhash_key6 *key)
{
	u64 b = random64(f);
	int i;

	*key = (struct tabhash_key6){ .sport = htons(b), .dport = htons(b >> 16),
				      .proto = b >> 56 };
	for (i = 0; i < 4; i++) {
		key->saddr.s6_addr32[i] = htonl(random64(f));
		key->daddr.s6_addr32[i] = htonl(random64(f));
	}
}

#define WRAPPERS(id, bits, replicated)								\
static void id##_draw(void *tables, struct tabhash_source *src)					\
{												\
	__tabhash_##id##_draw(tables, src);							\
}												\
												\
static void *id##_create(const char *name, const u8 *seed)					\
{												\
	return seed ? tabhash_##id##_create_seeded(name, seed) : tabhash_##id##_create(name);	\
}												\
												\
static void *id##_get(const char *name) { return tabhash_##id##_get(name); }			\
static void id##_put(void *h) { tabhash_##id##_put(h); }					\
static void id##_destroy(void *h) { tabhash_##id##_destroy(h); }				\
static u64 id##_hash(u64 key, const void *h) { return tabhash_##id(key, h); }			\
												\
static u64 id##_flow4(const struct tabhash_key4 *key, u32 zone, const void *h)			\
{												\
	return tabhash_##id##_flow4_key(key, zone, h);						\
}												\
												\
static u64 id##_flow6(const struct tabhash_key6 *key, u32 zone, const void *h)			\
{												\
	return tabhash_##id##_flow6_key(key, zone, h);						\
}												\
												\
static u64 id##_bytes(const void *data, size_t len, const void *h)				\
{												\
	return tabhash_##id##_bytes(data, len, h);						\
}

TABHASH_SCHEMES(WRAPPERS)

#define DESCRIPTOR(id, bits, replicated)							\
	{ #id, bits, replicated, sizeof(struct tabhash_##id##_tables), id##_draw, id##_create,	\
	  id##_get, id##_put, id##_destroy, id##_hash, id##_flow4, id##_flow6, id##_bytes },
const struct scheme test_schemes[] = { TABHASH_SCHEMES(DESCRIPTOR) {} };

const struct scheme *find_scheme(const char *name)
{
	const struct scheme *s;

	for_every_scheme(s)
		if (!strcmp(s->name, name))
			return s;
	return NULL;
}

#define SUITES									\
	&tabhash_everyday_suite, &tabhash_batch_suite, &tabhash_schemes_suite,	\
	&tabhash_answers_suite, &tabhash_registry_suite, &tabhash_key_sets_suite,	\
	&tabhash_contexts_suite, &tabhash_rhashtable_suite, &tabhash_map_suite,	\
	&tabhash_map_keys_suite, &tabhash_map_limits_suite,		\
	&tabhash_map_rebuild_suite, &tabhash_map_shared_suite, &tabhash_table_suite

#ifdef CONFIG_NET
kunit_test_suites(SUITES, &tabhash_packets_suite);
#else
kunit_test_suites(SUITES);
#endif

MODULE_DESCRIPTION("KUnit tests for tabhash");
MODULE_LICENSE("GPL");
