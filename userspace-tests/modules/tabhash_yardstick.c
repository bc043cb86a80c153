// SPDX-License-Identifier: GPL-2.0
/* What the flow map is held against when memory is short: an rhashtable of so many entries. */

#include <linux/module.h>
#include <linux/rhashtable.h>
#include <linux/vmalloc.h>

static unsigned int entries;
module_param(entries, uint, 0444);

struct object {
	struct rhash_head head;
	u32 key;
};

static const struct rhashtable_params params = {
	.head_offset = offsetof(struct object, head),
	.key_offset = offsetof(struct object, key),
	.key_len = sizeof(u32),
};

static struct rhashtable table;
static struct object *objects;

static int fill(void)
{
	int err = 0;

	for (u32 i = 0; i < entries && !err; i++) {
		objects[i].key = i;
		err = rhashtable_insert_fast(&table, &objects[i].head, params);
		/* Wait for the worker, as tabhash_map_filler does. */
		if (i % 16 == 0)
			flush_work(&table.run_work);
	}
	return err;
}

static void release(void)
{
	rhashtable_destroy(&table);
	vfree(objects);
}

static int __init yardstick_init(void)
{
	int err = rhashtable_init(&table, &params);

	if (err)
		return err;
	objects = vmalloc(array_size(entries, sizeof(*objects)));
	err = objects ? fill() : -ENOMEM;
	if (err)
		release();
	return err;
}

module_init(yardstick_init);
module_exit(release);
MODULE_DESCRIPTION("An rhashtable for the tests of tabhash to compare with");
MODULE_LICENSE("GPL");
