/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASH_KUNIT_COMMON_H
#define TABHASH_KUNIT_COMMON_H

#include <kunit/test.h>
#include <linux/sched.h>
#include <linux/tabhash.h>
#include <linux/tabhash/internal/splitmix.h>

#include "compat.h"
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

/* One descriptor for each further scheme. */
struct scheme {
	const char *name;
	unsigned int key_bits;
	bool per_cpu;
	size_t size;
	void (*draw)(void *tables, struct tabhash_source *src);
	void *(*create)(const char *name, const u8 *seed);	/* NULL @seed: random */
	void *(*get)(const char *name);
	void (*put)(void *h);
	void (*destroy)(void *h);
	u64 (*hash)(u64 key, const void *h);
	u64 (*flow4)(const struct tabhash_key4 *key, u32 zone, const void *h);
	u64 (*flow6)(const struct tabhash_key6 *key, u32 zone, const void *h);
	u64 (*bytes)(const void *data, size_t len, const void *h);
};

/* The list ends in one without a name. */
extern const struct scheme test_schemes[];
#define for_every_scheme(s) for ((s) = test_schemes; (s)->name; (s)++)
/* Under emulation, filling the last scheme's tables is so slow that only its own tests do it. */
#define for_each_scheme(s) for ((s) = test_schemes; (s)[!NATIVE].name; (s)++)

const struct scheme *find_scheme(const char *name);

/* common.c lists them all in one place, as kernels before 6.0 require of a module. */
#define FIXTURE_SUITE(id, cases)		\
	struct kunit_suite id##_suite = {	\
		.name = #id,			\
		.init = fixture_init,		\
		.exit = fixture_exit,		\
		.test_cases = cases,		\
	}

extern struct kunit_suite tabhash_everyday_suite, tabhash_batch_suite, tabhash_schemes_suite,
	tabhash_answers_suite, tabhash_registry_suite, tabhash_key_sets_suite,
	tabhash_contexts_suite, tabhash_rhashtable_suite, tabhash_map_suite,
	tabhash_map_keys_suite, tabhash_map_limits_suite, tabhash_map_rebuild_suite,
	tabhash_map_shared_suite, tabhash_table_suite, tabhash_packets_suite;

#endif /* TABHASH_KUNIT_COMMON_H */
