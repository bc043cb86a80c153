// SPDX-License-Identifier: GPL-2.0
/* Creating, sharing and destroying everyday hashers. */

#include <linux/err.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/random.h>
#include <linux/tabhash/internal/flow-tables.h>

#include "everyday.h"
#include "random-tables.h"
#include "registry.h"
#include "vector.h"

static void draw(void *tables, struct tabhash_source *src)
{
	__tabhash_draw(tables, src);
}

static const struct tabhash_scheme everyday = {
	.name = "everyday",
	.size = sizeof(struct tabhash_tables),
	.per_cpu = true,
	.draw = draw,
	.extra_size = tabhash_vector_size,
	.extra_fill = tabhash_vector_fill,
};

/**
 * tabhash_create() - make a hasher with random tables
 * @name: a name by which tabhash_get() can find it: 1 to 31 characters of
 *	``A-Z a-z 0-9 _ - .``. Give NULL for a private hasher.
 *
 * Context: may sleep. Early in boot, it waits until the kernel's random generator is ready.
 * Return: the hasher, to be released with tabhash_destroy(), or
 * an ERR_PTR(): -EINVAL for a bad name, -EEXIST for a name in use, -ENOMEM, or
 * -EINTR if a signal ended the wait.
 */
struct tabhash *tabhash_create(const char *name)
{
	return tabhash_registry_create(&everyday, name);
}
EXPORT_SYMBOL_GPL(tabhash_create);

/**
 * tabhash_create_seeded() - make a hasher whose tables follow from a seed
 * @name: as for tabhash_create()
 * @seed: 32 random bytes, to be kept secret
 *
 * One seed gives the same hashes on every machine and in every release.
 *
 * Context: may sleep.
 * Return: as tabhash_create(); -EINVAL also for a NULL @seed.
 */
struct tabhash *tabhash_create_seeded(const char *name, const u8 seed[TABHASH_SEED_SIZE])
{
	return tabhash_registry_create_seeded(&everyday, name, seed);
}
EXPORT_SYMBOL_GPL(tabhash_create_seeded);

/**
 * tabhash_get() - share a named hasher
 * @name: its name
 *
 * Context: may sleep.
 * Return: the hasher, to be released with tabhash_put(), or an ERR_PTR(): -EINVAL for
 * a bad name, -ENOENT for an unknown one, -EPROTOTYPE for a hasher of another scheme.
 */
struct tabhash *tabhash_get(const char *name)
{
	return tabhash_registry_get(&everyday, name);
}
EXPORT_SYMBOL_GPL(tabhash_get);

/**
 * tabhash_put() - drop a reference; the last one wipes and frees the tables
 * @h: the hasher; NULL and ERR_PTR() values are ignored
 *
 * Context: may sleep, so it cannot be called from a call_rcu() callback. To wait
 * for RCU readers first, use synchronize_rcu() or queue_rcu_work().
 */
void tabhash_put(struct tabhash *h)
{
	tabhash_registry_put(&everyday, h);
}
EXPORT_SYMBOL_GPL(tabhash_put);

/**
 * tabhash_destroy() - give up a hasher's name, and drop the creator's reference
 * @h: the hasher; NULL and ERR_PTR() values are ignored
 *
 * The name can be used again at once. Whoever got the hasher from tabhash_get() can go
 * on using it until tabhash_put().
 *
 * Context: as tabhash_put().
 */
void tabhash_destroy(struct tabhash *h)
{
#ifdef CONFIG_TABHASH_DEFAULT
	if (h == __tabhash_default) {
		tabhash_put(h);
		return;
	}
#endif
	tabhash_registry_destroy(&everyday, h);
}
EXPORT_SYMBOL_GPL(tabhash_destroy);

struct tabhash *tabhash_create_now(const char *name, const u8 *seed, gfp_t account)
{
	u8 early[TABHASH_SEED_SIZE];
	struct tabhash *h;

	if (!seed && !rng_is_initialized()) {
		get_random_bytes(early, sizeof(early));
		seed = early;
	}
	h = tabhash_registry_make(&everyday, 0, name, seed, account);
	memzero_explicit(early, sizeof(early));
	return h;
}

size_t tabhash_hasher_bytes(void)
{
	return num_possible_cpus() * tabhash_tables_per_cpu_bytes(&everyday) +
	       tabhash_tables_shared_bytes(&everyday);
}

const struct tabhash *__tabhash_table_hasher(struct tabhash **shared, const char *name)
{
	static DEFINE_MUTEX(lock);
	struct tabhash *h;

	mutex_lock(&lock);
	if (!*shared && rng_is_initialized()) {
		h = tabhash_create_now(name, NULL, 0);
		if (!IS_ERR(h))
			*shared = h;
	}
	h = *shared;
	mutex_unlock(&lock);
	return h;
}
EXPORT_SYMBOL_GPL(__tabhash_table_hasher);

MODULE_DESCRIPTION("Tabulation hashing");
MODULE_LICENSE("GPL");
