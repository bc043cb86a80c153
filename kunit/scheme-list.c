// SPDX-License-Identifier: GPL-2.0
/* The further schemes, behind one interface. */

#include <linux/tabhash/internal/schemes.h>

#include "scheme-list.h"

/* Three groups, as the reference and fixtures/pins.h expect. */
#define UNIFORM_KEYS 50000

#define CREATORS(id, bits, replicated)								\
static void id##_draw(void *tables, struct tabhash_source *src)					\
{												\
	__tabhash_##id##_draw(tables, src);							\
}												\
												\
static void *id##_create(const char *name, const u8 *seed)					\
{												\
	return seed ? tabhash_##id##_create_seeded(name, seed) : tabhash_##id##_create(name);	\
}

#define WRAPPERS(id, bits, replicated)								\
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

TABHASH_SCHEMES(CREATORS)
TABHASH_SCHEMES(WRAPPERS)
WRAPPERS(uniform64, 64, false)

static void *uniform64_create(const char *name, const u8 *seed)
{
	return seed ? tabhash_uniform64_create_seeded(name, UNIFORM_KEYS, seed) :
		      tabhash_uniform64_create(name, UNIFORM_KEYS);
}

#define DESCRIPTOR(id, bits, replicated)							\
	{ #id, bits, replicated, sizeof(struct tabhash_##id##_tables), id##_draw, id##_create,	\
	  id##_get, id##_put, id##_destroy, id##_hash, id##_flow4, id##_flow6, id##_bytes },
const struct scheme test_schemes[] = {
	{ "uniform64", 64, false, 0, NULL, uniform64_create, uniform64_get, uniform64_put,
	  uniform64_destroy, uniform64_hash, uniform64_flow4, uniform64_flow6, uniform64_bytes },
	TABHASH_SCHEMES(DESCRIPTOR)
	{}
};

const struct scheme *find_scheme(const char *name)
{
	const struct scheme *s;

	for_every_scheme(s)
		if (!strcmp(s->name, name))
			return s;
	return NULL;
}
