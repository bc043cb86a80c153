// SPDX-License-Identifier: GPL-2.0
/* Writing a number to the parameter "keys" replaces the uniform hasher named "uniform". */

#include <linux/module.h>
#include <linux/tabhash/uniform.h>

static struct tabhash_uniform64 *hasher;

/* The result of the last creation, for a writer that was killed and so cannot tell. */
static int error;
module_param(error, int, 0444);

static int create(const char *value, const struct kernel_param *kp)
{
	u64 keys;

	if (kstrtou64(value, 0, &keys))
		return -ERANGE;
	tabhash_uniform64_destroy(hasher);
	hasher = tabhash_uniform64_create("uniform", keys);
	error = PTR_ERR_OR_ZERO(hasher);
	return error;
}
module_param_call(keys, create, NULL, NULL, 0200);

static void __exit uniform_exit(void)
{
	tabhash_uniform64_destroy(hasher);
}

module_exit(uniform_exit);
MODULE_DESCRIPTION("A uniform hasher for the tests of tabhash");
MODULE_LICENSE("GPL");
