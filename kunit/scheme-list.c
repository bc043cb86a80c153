// SPDX-License-Identifier: GPL-2.0
/* The further schemes, behind one interface. */

#include <linux/tabhash/internal/schemes.h>

#include "scheme-list.h"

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
