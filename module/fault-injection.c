// SPDX-License-Identifier: GPL-2.0
/* Making allocations fail, in kernels with CONFIG_FAULT_INJECTION. */

#include <linux/fault-inject.h>
#include <linux/moduleparam.h>

#include "alloc.h"

/* /proc/self/fail-nth does not reach the workers that resize maps. This does. */
static unsigned int fail_from;
module_param(fail_from, uint, 0600);
MODULE_PARM_DESC(fail_from, "For tests: counts down with each allocation; at 1, all of them fail");

static unsigned long fail_above, last_failed;
module_param(fail_above, ulong, 0600);
MODULE_PARM_DESC(fail_above, "For tests: unless this is 0, allocations of more bytes fail");
module_param(last_failed, ulong, 0600);
MODULE_PARM_DESC(last_failed, "For tests: the size of the last allocation that failed so");

bool tabhash_alloc_fails(size_t size)
{
	static struct fault_attr fault = { .times = ATOMIC_INIT(-1) };
	unsigned int left = READ_ONCE(fail_from);

	if (READ_ONCE(fail_above) && size > READ_ONCE(fail_above)) {
		WRITE_ONCE(last_failed, size);
		return true;
	}
	if (left > 1)
		WRITE_ONCE(fail_from, left - 1);
	return left == 1 || should_fail(&fault, size);
}
