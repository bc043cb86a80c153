// SPDX-License-Identifier: GPL-2.0
/*
 * Loading this fills a resizable map from softirq context, drains it, waits, and fills it again.
 * The parameters "refused" and "milliseconds" then have a figure for each of the two fills.
 */

#include <linux/delay.h>
#include <linux/interrupt.h>
#include <linux/module.h>
#include <linux/sched.h>
#include <linux/tabhash/map.h>
#include <linux/vmalloc.h>

#define BUDGET 64	/* inserts in one call of the tasklet, as in a NAPI poll */

static unsigned int entries = 262144, rate = 1000000, pause_ms, refused[2], milliseconds[2];
module_param(entries, uint, 0444);
module_param(rate, uint, 0444);
MODULE_PARM_DESC(rate, "Inserts a second; 0 for as many as one CPU can make");
module_param(pause_ms, uint, 0444);
module_param_array(refused, uint, NULL, 0444);
module_param_array(milliseconds, uint, NULL, 0444);

static const struct tabhash_map_params params = {
	.key_len = sizeof(struct tabhash_key4), .min_entries = 64,
};

static struct tabhash_map *map;
static struct tabhash_key4 *keys;
static unsigned int next, pass;
static u64 start;
static DECLARE_COMPLETION(filled);

static void poll(struct tasklet_struct *tasklet)
{
	u64 due = rate ? div_u64((ktime_get_ns() - start) * rate, NSEC_PER_SEC) : entries;
	u32 end = min_t(u64, due, min(next + BUDGET, entries));

	for (; next < end; next++)
		refused[pass] += !!tabhash_map_insert(map, &keys[next], params);
	if (next < entries)
		tasklet_schedule(tasklet);
	else
		complete(&filled);
}

static DECLARE_TASKLET(tasklet, poll);

/* Return whether every insert that succeeded left its entry in the map. */
static bool fill_and_drain(void)
{
	u32 i, missing = 0;

	next = 0;
	start = ktime_get_ns();
	tasklet_schedule(&tasklet);
	wait_for_completion(&filled);
	tasklet_kill(&tasklet);
	milliseconds[pass] = div_u64(ktime_get_ns() - start, NSEC_PER_MSEC);
	for (i = 0; i < entries; i++) {
		missing += !!tabhash_map_remove(map, &keys[i], params);
		cond_resched();
	}
	return missing == refused[pass];
}

static int __init refill_init(void)
{
	int err;

	map = tabhash_map_create(entries, &params);
	keys = vzalloc(array_size(entries, sizeof(*keys)));
	err = keys ? PTR_ERR_OR_ZERO(map) : -ENOMEM;
	for (u32 i = 0; i < entries && !err; i++)
		keys[i].saddr = htonl(i);
	for (pass = 0; pass < 2 && !err; pass++) {
		msleep(pass ? pause_ms : 0);
		err = fill_and_drain() ? 0 : -EIO;
	}
	tabhash_map_destroy(map);
	vfree(keys);
	return err;
}

static void __exit refill_exit(void)
{
}

module_init(refill_init);
module_exit(refill_exit);
MODULE_DESCRIPTION("Filling a flow map of tabhash from softirq context");
MODULE_LICENSE("GPL");
