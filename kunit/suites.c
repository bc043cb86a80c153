// SPDX-License-Identifier: GPL-2.0
/* All suites in one list, as kernels before 6.0 require of a module. */

#include <linux/module.h>

#include "common.h"

kunit_test_suites(&tabhash_everyday_suite,
#ifndef TABHASH_MINIMAL
		  &tabhash_batch_suite, &tabhash_schemes_suite, &tabhash_answers_suite,
		  &tabhash_registry_suite, &tabhash_key_sets_suite, &tabhash_contexts_suite,
		  &tabhash_rhashtable_suite, &tabhash_uniform_suite,
#ifdef CONFIG_NET
		  &tabhash_packets_suite,
#endif
#endif
		  &tabhash_map_suite, &tabhash_map_keys_suite, &tabhash_map_limits_suite,
		  &tabhash_map_rebuild_suite, &tabhash_map_shared_suite, &tabhash_map_evict_suite,
		  &tabhash_flow_tables_suite);

MODULE_DESCRIPTION("KUnit tests for tabhash");
MODULE_LICENSE("GPL");
