/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASH_KUNIT_COMMON_H
#define TABHASH_KUNIT_COMMON_H

#include <fixtures/splitmix.h>
#include <kunit/test.h>
#include <linux/sched.h>
#include <linux/tabhash.h>

#ifndef TABHASH_MINIMAL
#include "compat.h"
#endif
#include "reference.h"

/* Only User-Mode Linux is sure to run natively. Elsewhere the long tests do less. */
#define NATIVE IS_ENABLED(CONFIG_UML)

#define GUARDED_SIZE (128 << 10)

/* In test->priv, from fixture_init(). */
struct fixture {
	struct tabhash *h;		/* from test_seed */
	struct reference ref;		/* the same function */
	struct splitmix random;
	u8 *start, *end;		/* random bytes between two unmapped pages */
};

extern const u8 test_seed[TABHASH_SEED_SIZE];

int fixture_init(struct kunit *test);
void fixture_exit(struct kunit *test);

static inline u64 random64(struct fixture *f)
{
	return splitmix_next(&f->random.ops);
}

void random_key4(struct fixture *f, struct tabhash_key4 *key);
void random_key6(struct fixture *f, struct tabhash_key6 *key);

/* Add each to the list in suites.c. */
#define FIXTURE_SUITE(id, cases)		\
	struct kunit_suite id##_suite = {	\
		.name = #id,			\
		.init = fixture_init,		\
		.exit = fixture_exit,		\
		.test_cases = cases,		\
	}

extern struct kunit_suite tabhash_everyday_suite, tabhash_flow_tables_suite, tabhash_map_suite,
	tabhash_map_keys_suite, tabhash_map_limits_suite, tabhash_map_rebuild_suite,
	tabhash_map_shared_suite, tabhash_map_evict_suite;
#ifndef TABHASH_MINIMAL
extern struct kunit_suite tabhash_batch_suite, tabhash_schemes_suite, tabhash_answers_suite,
	tabhash_registry_suite, tabhash_key_sets_suite, tabhash_contexts_suite,
	tabhash_rhashtable_suite, tabhash_packets_suite, tabhash_uniform_suite;
#endif

#endif /* TABHASH_KUNIT_COMMON_H */
