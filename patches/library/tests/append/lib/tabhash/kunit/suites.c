// SPDX-License-Identifier: GPL-2.0

#include <linux/module.h>

#include "common.h"

kunit_test_suites(&tabhash_everyday_suite, &tabhash_flow_tables_suite,
		  &tabhash_map_suite, &tabhash_map_keys_suite,
		  &tabhash_map_limits_suite, &tabhash_map_rebuild_suite,
		  &tabhash_map_shared_suite);

MODULE_DESCRIPTION("KUnit tests for tabhash");
MODULE_LICENSE("GPL");
