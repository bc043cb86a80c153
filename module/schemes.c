// SPDX-License-Identifier: GPL-2.0
/* Creating, sharing and destroying hashers, for each scheme of TABHASH_SCHEMES. */

#include <linux/err.h>
#include <linux/export.h>
#include <linux/tabhash/internal/schemes.h>

#include "registry.h"

#define DEFINE_SCHEME(id, bits, replicated)							\
static_assert(!(replicated) || sizeof(struct tabhash_##id##_tables) < PCPU_MIN_UNIT_SIZE);	\
/* tabhash_tables_handle() says why. */								\
static_assert(!(replicated) || sizeof(struct tabhash_##id##_tables) > MAX_ERRNO);		\
static_assert(!offsetof(struct tabhash_##id##_tables, coeffs));					\
												\
static void id##_draw(void *tables, struct tabhash_source *src)					\
{												\
	__tabhash_##id##_draw(tables, src);							\
}												\
												\
static const struct tabhash_scheme id##_scheme = {						\
	.name = #id,										\
	.size = sizeof(struct tabhash_##id##_tables),						\
	.per_cpu = replicated,									\
	.draw = id##_draw,									\
};												\
												\
struct tabhash_##id *tabhash_##id##_create(const char *name)					\
{												\
	return tabhash_registry_create(&id##_scheme, name);					\
}												\
EXPORT_SYMBOL_GPL(tabhash_##id##_create);							\
												\
struct tabhash_##id *tabhash_##id##_create_seeded(const char *name,				\
						  const u8 seed[TABHASH_SEED_SIZE])		\
{												\
	return tabhash_registry_create_seeded(&id##_scheme, name, seed);			\
}												\
EXPORT_SYMBOL_GPL(tabhash_##id##_create_seeded);						\
												\
struct tabhash_##id *tabhash_##id##_get(const char *name)					\
{												\
	return tabhash_registry_get(&id##_scheme, name);					\
}												\
EXPORT_SYMBOL_GPL(tabhash_##id##_get);								\
												\
void tabhash_##id##_put(struct tabhash_##id *h)							\
{												\
	tabhash_registry_put(&id##_scheme, h);							\
}												\
EXPORT_SYMBOL_GPL(tabhash_##id##_put);								\
												\
void tabhash_##id##_destroy(struct tabhash_##id *h)						\
{												\
	tabhash_registry_destroy(&id##_scheme, h);						\
}												\
EXPORT_SYMBOL_GPL(tabhash_##id##_destroy);

TABHASH_SCHEMES(DEFINE_SCHEME)
