// SPDX-License-Identifier: GPL-2.0
/* Creating, sharing and destroying uniform hashers, whose size depends on the number of keys. */

#include <linux/export.h>
#include <linux/tabhash/uniform.h>

#include "alloc.h"
#include "registry.h"

static void attach(void *tables, void *annex, size_t size)
{
	__tabhash_uniform64_attach(tables, annex, size);
}

static void draw(void *tables, struct tabhash_source *src)
{
	__tabhash_uniform64_draw(tables, src);
}

static const struct tabhash_scheme uniform64 = {
	.name = "uniform64",
	.size = sizeof(struct tabhash_uniform64_tables),
	.attach = attach,
	.draw = draw,
};

static struct tabhash_uniform64 *create(const char *name, u64 n, const u8 *seed)
{
	u64 groups = __tabhash_uniform64_group_bytes(n), bytes = uniform64.size + groups;

	if (!groups)
		return ERR_PTR(-EINVAL);
	/*
	 * A try that fails can get a process killed, so go by the kernel's estimate of what is
	 * free. A size that passes also fits in a size_t.
	 */
	if (!tabhash_could_fit(bytes, min_t(long, si_mem_available(), nr_free_buffer_pages())))
		return ERR_PTR(-ENOMEM);
	return tabhash_registry_make(&uniform64, groups, name, seed, 0);
}

/**
 * tabhash_uniform64_create() - make a hasher that is fully random on any one set of @n keys
 * @name: as for tabhash_create()
 * @n: the number of keys, from 1 to ``TABHASH_UNIFORM64_MAX_KEYS``, which is 2^31
 *
 * It takes 8 MiB, and 80 KiB for every 19,000 keys or part of that. No cgroup is charged.
 *
 * Context: may sleep. Filling large tables takes seconds, in which other tasks can run.
 * Return: the hasher, to be released with tabhash_uniform64_destroy(), or an ERR_PTR() as from
 * tabhash_create(). It is also -EINVAL for an @n out of range, and -EINTR if the task is killed
 * while the tables are filled. Tables of over four fifths of the memory that is available without
 * swapping, which is MemAvailable in /proc/meminfo, get -ENOMEM at once.
 */
struct tabhash_uniform64 *tabhash_uniform64_create(const char *name, u64 n)
{
	return create(name, n, NULL);
}
EXPORT_SYMBOL_GPL(tabhash_uniform64_create);

/**
 * tabhash_uniform64_create_seeded() - make a uniform hasher whose tables follow from a seed
 * @name: as for tabhash_create()
 * @n: as for tabhash_uniform64_create()
 * @seed: 32 random bytes, to be kept secret
 *
 * The hashes depend on @n too, so store it with the seed. Hashers for different @n from one seed
 * share most of their tables, and so are not independent of each other.
 *
 * Context: as tabhash_uniform64_create().
 * Return: as tabhash_uniform64_create(); -EINVAL also for a NULL @seed.
 */
struct tabhash_uniform64 *tabhash_uniform64_create_seeded(const char *name, u64 n,
							  const u8 seed[TABHASH_SEED_SIZE])
{
	return seed ? create(name, n, seed) : ERR_PTR(-EINVAL);
}
EXPORT_SYMBOL_GPL(tabhash_uniform64_create_seeded);

struct tabhash_uniform64 *tabhash_uniform64_get(const char *name)
{
	return tabhash_registry_get(&uniform64, name);
}
EXPORT_SYMBOL_GPL(tabhash_uniform64_get);

void tabhash_uniform64_put(struct tabhash_uniform64 *h)
{
	tabhash_registry_put(&uniform64, h);
}
EXPORT_SYMBOL_GPL(tabhash_uniform64_put);

void tabhash_uniform64_destroy(struct tabhash_uniform64 *h)
{
	tabhash_registry_destroy(&uniform64, h);
}
EXPORT_SYMBOL_GPL(tabhash_uniform64_destroy);
