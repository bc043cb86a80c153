// SPDX-License-Identifier: GPL-2.0
/*
 * While this is loaded, readers, writers, walks, resizes and rekeys race in one flow map, from
 * tasks, softirqs and hard interrupts. A wrong result warns.
 */

#include <linux/delay.h>
#include <linux/kthread.h>
#include <linux/module.h>
#include <linux/random.h>
#include <linux/slab.h>
#include <linux/smp.h>
#include <linux/tabhash/map.h>
#include <linux/version.h>

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 2, 0)
#define timer_shutdown_sync del_timer_sync
#endif

#define RESIDENTS	48	/* keys 0 and up, which are always in the map */
#define CONTESTED	4	/* the next keys, which all writers fight over */
#define ABSENT		(RESIDENTS + CONTESTED)
#define TIDE		620	/* keys that come and go together, to make the map resize */
#define FLOOD		200	/* keys that are aimed at one bucket, to make it rekey */
#define MAX_ENTRIES	900

#define MAX_WORDS	6

/* Only the first word of a key is not 0. */
struct object {
	u64 key, rest[MAX_WORDS - 1];
	struct rcu_head rcu;
};

/* How often each kind of race was run, roughly. The test waits for all of them. */
static unsigned int lookups, irq_lookups, won, lost, softirq_writes, walks, restarts, floods;
static unsigned int replacements;
module_param(lookups, uint, 0444);
module_param(irq_lookups, uint, 0444);
module_param(won, uint, 0444);
module_param(lost, uint, 0444);
module_param(softirq_writes, uint, 0444);
module_param(walks, uint, 0444);
module_param(restarts, uint, 0444);
module_param(floods, uint, 0444);
module_param(replacements, uint, 0444);

static struct tabhash_map_params params = { .key_len = sizeof(u64), .min_entries = 1 };
module_param_named(key_len, params.key_len, ushort, 0444);
MODULE_PARM_DESC(key_len, "A multiple of 8, up to 48");
static bool own_keys;
module_param(own_keys, bool, 0444);
MODULE_PARM_DESC(own_keys, "Give the map a hashfn and a matchfn");

static struct tabhash_map *map;
static atomic_t owners[CONTESTED];
static struct timer_list timer;

static void note(unsigned int *count)
{
	WRITE_ONCE(*count, READ_ONCE(*count) + 1);
}

static u32 own_hash(const void *key, const struct tabhash *h)
{
	return tabhash_u64(~*(const u64 *)key, h);
}

static bool own_match(const void *key, const void *object)
{
	return *(const u64 *)key == ((const struct object *)object)->key;
}

static struct object *add(u64 key, gfp_t gfp)
{
	struct object *object = kzalloc(sizeof(*object), gfp);
	int err;

	if (!object)
		return ERR_PTR(-ENOMEM);
	object->key = key;
	err = tabhash_map_insert(map, object, params);
	if (!err)
		return object;
	WARN_ON(err != -EEXIST);
	kfree(object);
	return ERR_PTR(err);
}

static void drop(struct object *object)
{
	if (IS_ERR(object))
		return;
	WARN_ON(tabhash_map_remove(map, object, params));
	kfree_rcu(object, rcu);
}

/* The count picks the keys, as PREEMPT_RT allows no get_random_u32() in a hard interrupt. */
static void look_up(void *count)
{
	const u32 first = READ_ONCE(*(unsigned int *)count) % (ABSENT - 10);
	const u32 words = params.key_len / sizeof(u64);
	u64 keys[12 * MAX_WORDS] = {};
	void *found[12];
	int i;

	for (i = 0; i < ARRAY_SIZE(found); i++)
		keys[i * words] = first + i;
	rcu_read_lock();
	tabhash_map_lookup_burst(map, keys, found, ARRAY_SIZE(found), params);
	for (i = 0; i < ARRAY_SIZE(found); i++) {
		const struct object *object = found[i];

		WARN_ON(object ? object->key != first + i : first + i < RESIDENTS);
		object = tabhash_map_lookup(map, &keys[i * words], params);
		WARN_ON(object ? object->key != first + i : first + i < RESIDENTS);
	}
	rcu_read_unlock();
	note(count);
}

static void reader(void)
{
	look_up(&lookups);
	if (get_random_u32() % 16 == 0)
		on_each_cpu(look_up, &irq_lookups, 1);
}

/* Whoever inserts a contested key must be its only owner, until it removes the key. */
static void contest(bool may_sleep)
{
	u32 i = get_random_u32() % CONTESTED;
	struct object *object = add(RESIDENTS + i, GFP_ATOMIC | __GFP_NOWARN);

	if (object == ERR_PTR(-EEXIST))
		note(&lost);
	if (IS_ERR(object))
		return;
	WARN_ON(atomic_inc_return(&owners[i]) != 1);
	if (may_sleep && get_random_u32() % 64 == 0)
		usleep_range(50, 100);
	rcu_read_lock();
	WARN_ON(tabhash_map_lookup(map, &object->key, params) != object);
	rcu_read_unlock();
	atomic_dec(&owners[i]);
	drop(object);
	note(&won);
}

static void writer(void)
{
	contest(true);
}

/* Readers and walks must find each resident all the same. */
static void replacer(void)
{
	struct object *new = kzalloc(sizeof(*new), GFP_KERNEL), *old;

	if (!new)
		return;
	new->key = get_random_u32() % RESIDENTS;
	rcu_read_lock();
	old = tabhash_map_insert_or_get(map, new, params);
	if (!WARN_ON(IS_ERR_OR_NULL(old) || tabhash_map_replace(map, old, new, params)))
		kfree_rcu(old, rcu);
	rcu_read_unlock();
	note(&replacements);
}

static void softirq_writer(struct timer_list *unused)
{
	contest(false);
	note(&softirq_writes);
	mod_timer(&timer, jiffies + 1);
}

static void walker(void)
{
	struct tabhash_map_walk walk = {};
	u8 seen[RESIDENTS] = {};
	struct object *object;

	do {
		rcu_read_lock();
		object = tabhash_map_walk_next(map, &walk);
		if (!IS_ERR_OR_NULL(object) && object->key < RESIDENTS && seen[object->key] < 2)
			seen[object->key]++;
		rcu_read_unlock();
		if (get_random_u32() % 64 == 0)
			usleep_range(50, 100);
	} while (object);
	WARN_ON(walk.restarts ? memchr(seen, 0, RESIDENTS) : memchr_inv(seen, 1, RESIDENTS));
	note(walk.restarts ? &restarts : &walks);
}

/* However the map is rebuilt meanwhile, one loop sees each resident once. */
static void looper(void)
{
	struct tabhash_map_walk walk = {};
	u8 seen[RESIDENTS] = {};
	struct object *object;

	rcu_read_lock();
	tabhash_map_for_each_rcu(object, map, &walk)
		if (object->key < RESIDENTS && seen[object->key] < 2)
			seen[object->key]++;
	rcu_read_unlock();
	WARN_ON(walk.restarts || memchr_inv(seen, 1, RESIDENTS));
}

static u64 key_for_first_bucket(void)
{
	static struct object probe = { BIT_ULL(40) };
	struct tabhash_map_pending at;

	rcu_read_lock();
	do {
		probe.key++;
		at = tabhash_map_lookup_start(map, &probe, params);
	} while (__tabhash_home(at.buckets, at.hash));
	rcu_read_unlock();
	return probe.key;
}

/* At high tide the map has its largest size, so the flood can only end in a rekey. */
static void tide(void)
{
	static struct object *objects[TIDE + FLOOD];
	struct tabhash_map_stats before, now;
	int i, tries;

	for (i = 0; i < TIDE; i++)
		objects[i] = add(BIT_ULL(32) + i, GFP_KERNEL);
	tabhash_map_flush_work(map);
	tabhash_map_get_stats(map, &before);
	for (; i < TIDE + FLOOD; i++)
		objects[i] = add(key_for_first_bucket(), GFP_KERNEL);
	for (tries = 0; tries < 5; tries++) {
		msleep(20);
		tabhash_map_get_stats(map, &now);
		if (now.rekeys > before.rekeys) {
			note(&floods);
			break;
		}
	}
	while (i--)
		drop(objects[i]);
	tabhash_map_flush_work(map);
	msleep(20);
}

static void (* const roles[])(void) = {
	reader, reader, writer, writer, replacer, walker, looper, tide,
};

static struct task_struct *threads[ARRAY_SIZE(roles)];

static int play(void *role)
{
	for (unsigned int turn = 1; !kthread_should_stop(); turn++) {
		roles[(unsigned long)role]();
		/* Sleep now and then, so that a guest with one CPU gets to run everyone. */
		if (turn % 256 == 0)
			usleep_range(100, 200);
		cond_resched();
	}
	return 0;
}

static void free_resident(void *object, void *count)
{
	WARN_ON(((struct object *)object)->key >= RESIDENTS);
	--*(u32 *)count;
	kfree(object);
}

static void stop(void)
{
	u32 count;

	for (int i = 0; i < ARRAY_SIZE(threads) && !IS_ERR_OR_NULL(threads[i]); i++)
		kthread_stop(threads[i]);
	timer_shutdown_sync(&timer);
	count = tabhash_map_count(map);
	tabhash_map_free_and_destroy(map, free_resident, &count);
	WARN_ON(count);
}

static int __init start(void)
{
	unsigned long i;
	int err = 0;

	if (params.key_len % sizeof(u64) || params.key_len > MAX_WORDS * sizeof(u64))
		return -EINVAL;
	params.hashfn = own_keys ? own_hash : NULL;
	params.matchfn = own_keys ? own_match : NULL;
	map = tabhash_map_create(MAX_ENTRIES, &params);
	if (IS_ERR(map))
		return PTR_ERR(map);
	timer_setup(&timer, softirq_writer, 0);
	for (i = 0; i < RESIDENTS && !err; i++)
		err = PTR_ERR_OR_ZERO(add(i, GFP_KERNEL));
	for (i = 0; i < ARRAY_SIZE(threads) && !err; i++) {
		threads[i] = kthread_run(play, (void *)i, "tabhash-map");
		err = PTR_ERR_OR_ZERO(threads[i]);
	}
	if (err)
		stop();
	else
		mod_timer(&timer, jiffies + 1);
	return err;
}

module_init(start);
module_exit(stop);
MODULE_DESCRIPTION("Races in the flow map of tabhash");
MODULE_LICENSE("GPL");
