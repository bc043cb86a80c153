// SPDX-License-Identifier: GPL-2.0
/* A growing map that a script can fill, churn and rekey, through the module's parameters. */

#include <linux/mm.h>
#include <linux/module.h>
#include <linux/tabhash/map.h>
#include <linux/vmalloc.h>

static bool slow;
module_param(slow, bool, 0644);
MODULE_PARM_DESC(slow, "The map's worker takes about a millisecond for each entry");

/*
 * An emulated CPU may be so badly calibrated that mdelay() returns at once. Nor can we wait for
 * the clock, which in some guests stands still while interrupts are off.
 */
static void waste_time(void)
{
	for (int i = 0; i < 1000000; i++)
		barrier();
}

static u32 hash(const void *key, const struct tabhash *h)
{
	if (READ_ONCE(slow) && current_work())
		waste_time();
	return tabhash_u32(*(const u32 *)key, h);
}

static bool match(const void *key, const void *object)
{
	return *(const u32 *)key == *(const u32 *)object;
}

static struct tabhash_map_params params = {
	.key_len = sizeof(u32), .min_entries = 3, .hashfn = hash, .matchfn = match,
};
module_param_named(min_entries, params.min_entries, uint, 0444);
module_param_named(account, params.account, bool, 0444);
module_param_named(on_node, params.on_node, bool, 0444);
module_param_named(node, params.node, int, 0444);
module_param_named(nowait, params.nowait, bool, 0444);
static unsigned int max_entries = 1000, objects;
module_param(max_entries, uint, 0444);
module_param(objects, uint, 0444);
MODULE_PARM_DESC(objects, "The most that will be inserted, if that is less than max_entries");

static struct tabhash_map *map;
static u32 *keys, last_key;

/* Return the error of an insert that stays refused. */
static int add(u32 i)
{
	keys[i] = ++last_key;
	if (!tabhash_map_insert(map, &keys[i], params))
		return 0;
	tabhash_map_flush_work(map);
	return tabhash_map_insert(map, &keys[i], params);
}

/* Insert up to so many entries. Fails with -EIO if a key is lost. */
static int fill(const char *value, const struct kernel_param *kp)
{
	u32 wanted, i, lost = 0;
	int err = kstrtou32(value, 10, &wanted);

	if (err || wanted > objects || !map)
		return -EINVAL;
	for (i = tabhash_map_count(map); i < wanted && !err; i++) {
		err = add(i);
		/* Do not outrun the worker, so that the sizes of a small map are repeatable. */
		if (i < 1000 || i % 16 == 0)
			tabhash_map_flush_work(map);
	}
	tabhash_map_flush_work(map);
	rcu_read_lock();
	for (i = 0; i < tabhash_map_count(map); i++)
		lost += tabhash_map_lookup(map, &keys[i], params) != &keys[i];
	rcu_read_unlock();
	return lost ? -EIO : err;
}
module_param_call(fill, fill, NULL, NULL, 0200);

/* One more insert, which does not help the worker. */
static int insert(const char *value, const struct kernel_param *kp)
{
	u32 i = map ? tabhash_map_count(map) : objects;

	if (i == objects)
		return -EINVAL;
	keys[i] = ++last_key;
	return tabhash_map_insert(map, &keys[i], params);
}
module_param_call(insert, insert, NULL, NULL, 0200);

/* Such inserts, until one is refused. */
static int flood(const char *value, const struct kernel_param *kp)
{
	int err;

	while (!(err = insert(value, kp)))
		cond_resched();
	return err;
}
module_param_call(flood, flood, NULL, NULL, 0200);

/* Give each entry a new key, in turn. */
static int churn(const char *value, const struct kernel_param *kp)
{
	u32 entries = map ? tabhash_map_count(map) : 0, i;
	int err = 0;

	for (i = 0; i < entries && !err; i++)
		err = tabhash_map_remove(map, &keys[i], params) ?: add(i);
	return err;
}
module_param_call(churn, churn, NULL, NULL, 0200);

static int rekey(const char *value, const struct kernel_param *kp)
{
	if (!map)
		return -EINVAL;
	tabhash_map_rekey(map);
	tabhash_map_flush_work(map);
	return 0;
}
module_param_call(rekey, rekey, NULL, NULL, 0200);

static int node_in_use(char *text, const struct kernel_param *kp)
{
	const void *bucket;
	int node;

	if (!map)
		return -EINVAL;
	rcu_read_lock();
	bucket = __tabhash_map_buckets(map)->bucket;
	node = page_to_nid(is_vmalloc_addr(bucket) ? vmalloc_to_page(bucket) :
						     virt_to_page(bucket));
	rcu_read_unlock();
	return sprintf(text, "%d\n", node);
}
module_param_call(node_in_use, NULL, node_in_use, NULL, 0400);

static int __init filler_init(void)
{
	struct tabhash_map *new;

	objects = objects ?: max_entries;
	keys = vmalloc(array_size(objects, sizeof(*keys)));
	new = keys ? tabhash_map_create(max_entries, &params) : ERR_PTR(-ENOMEM);
	if (IS_ERR(new)) {
		vfree(keys);
		return PTR_ERR(new);
	}
	map = new;
	return 0;
}

static void __exit filler_exit(void)
{
	tabhash_map_destroy(map);
	vfree(keys);
}

module_init(filler_init);
module_exit(filler_exit);
MODULE_DESCRIPTION("A flow map for the tests of tabhash to fill");
MODULE_LICENSE("GPL");
