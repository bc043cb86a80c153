// SPDX-License-Identifier: GPL-2.0
/* While this is loaded there are some empty maps, which a script can rekey all at once. */

#include <linux/module.h>
#include <linux/tabhash/map.h>

static struct tabhash_map_params params = { .key_len = sizeof(u32) };
module_param_named(min_entries, params.min_entries, uint, 0444);
module_param_named(account, params.account, bool, 0444);
module_param_named(nowait, params.nowait, bool, 0444);
module_param_named(shared_hasher, params.shared_hasher, bool, 0444);
static unsigned int maps = 1, entries = 1000;
module_param(maps, uint, 0444);
module_param(entries, uint, 0444);

static struct tabhash_map *map[1000];
static unsigned int made;

static int rekey(const char *value, const struct kernel_param *kp)
{
	for (unsigned int i = 0; i < made; i++)
		tabhash_map_rekey(map[i]);
	return 0;
}
module_param_call(rekey, rekey, NULL, NULL, 0200);

static void destroy_all(void)
{
	while (made)
		tabhash_map_destroy(map[--made]);
}

static int __init many_init(void)
{
	if (maps > ARRAY_SIZE(map))
		return -EINVAL;
	while (made < maps) {
		struct tabhash_map *new = tabhash_map_create(entries, &params);

		if (IS_ERR(new)) {
			destroy_all();
			return PTR_ERR(new);
		}
		map[made++] = new;
	}
	return 0;
}

static void __exit many_exit(void)
{
	destroy_all();
}

module_init(many_init);
module_exit(many_exit);
MODULE_DESCRIPTION("Empty flow maps for the tests of tabhash");
MODULE_LICENSE("GPL");
