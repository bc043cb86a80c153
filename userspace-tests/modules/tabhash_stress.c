// SPDX-License-Identifier: GPL-2.0
/* While this is loaded, threads fight over a few names. A wrong result warns. */

#include <linux/delay.h>
#include <linux/kthread.h>
#include <linux/module.h>
#include <linux/random.h>
#include <linux/tabhash.h>
#include <linux/tabhash/twisted.h>

#define THREADS	4
#define KEYS	64

/* How often each outcome came, roughly: the test wants to see all of them. */
static unsigned int created, shared, name_taken, name_unknown, other_scheme;
module_param(created, uint, 0444);
module_param(shared, uint, 0444);
module_param(name_taken, uint, 0444);
module_param(name_unknown, uint, 0444);
module_param(other_scheme, uint, 0444);

static const char * const names[] = { "stress0", "stress1" };
static const u8 seed[TABHASH_SEED_SIZE] = { 1 };
static struct task_struct *threads[THREADS];
static u32 keys[KEYS], expected[KEYS];

static bool is_hasher(const void *h, unsigned int *count)
{
	switch (PTR_ERR_OR_ZERO(h)) {
	case 0:
		break;
	case -EEXIST:
		count = &name_taken;
		break;
	case -ENOENT:
		count = &name_unknown;
		break;
	default:
		WARN_ON(PTR_ERR(h) != -EPROTOTYPE);
		count = &other_scheme;
	}
	WRITE_ONCE(*count, READ_ONCE(*count) + 1);
	return !IS_ERR(h);
}

/* The others get to destroy the hasher while we sleep. */
static void use(const struct tabhash *h)
{
	u32 hashes[KEYS];

	usleep_range(100, 2000);
	tabhash_u32_batch(keys, hashes, KEYS, h);
	WARN_ON(memcmp(hashes, expected, sizeof(hashes)));
}

static void step(const char *name, unsigned int what)
{
	struct tabhash_twisted32 *other;
	struct tabhash *h;

	if (what == 0) {
		other = tabhash_twisted32_create(name);
		if (is_hasher(other, &created))
			usleep_range(100, 2000);
		tabhash_twisted32_destroy(other);
	} else if (what < 3) {
		h = tabhash_create_seeded(name, seed);
		if (is_hasher(h, &created))
			use(h);
		tabhash_destroy(h);
	} else {
		h = tabhash_get(name);
		if (is_hasher(h, &shared))
			use(h);
		tabhash_put(h);
	}
}

static int stress(void *unused)
{
	while (!kthread_should_stop()) {
		step(names[get_random_u32() % ARRAY_SIZE(names)], get_random_u32() % 8);
		cond_resched();
	}
	return 0;
}

static void stop_threads(void)
{
	for (int i = 0; i < THREADS && !IS_ERR_OR_NULL(threads[i]); i++)
		kthread_stop(threads[i]);
}

static int __init stress_init(void)
{
	struct tabhash *h = tabhash_create_seeded(NULL, seed);

	if (IS_ERR(h))
		return PTR_ERR(h);
	get_random_bytes(keys, sizeof(keys));
	for (int i = 0; i < KEYS; i++)
		expected[i] = tabhash_u32(keys[i], h);
	tabhash_destroy(h);

	for (int i = 0; i < THREADS; i++) {
		threads[i] = kthread_run(stress, NULL, "tabhash-stress");
		if (IS_ERR(threads[i])) {
			stop_threads();
			return PTR_ERR(threads[i]);
		}
	}
	return 0;
}

module_init(stress_init);
module_exit(stop_threads);
MODULE_DESCRIPTION("Races in the registry of tabhash");
MODULE_LICENSE("GPL");
