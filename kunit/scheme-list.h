/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASH_KUNIT_SCHEME_LIST_H
#define TABHASH_KUNIT_SCHEME_LIST_H

#include "common.h"

/* One descriptor for each further scheme. */
struct scheme {
	const char *name;
	unsigned int key_bits;
	bool per_cpu;
	size_t size;						/* not for uniform64 */
	void (*draw)(void *tables, struct tabhash_source *src);	/* the same */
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

/* False for a scheme that has no reference. */
bool reference_init(struct reference *r, const char *scheme, const u8 *seed);
/* Modulo 2^61 - 1, with the constant coefficient first. */
u64 reference_polynomial(u64 x, const u64 *a, unsigned int count);

#endif /* TABHASH_KUNIT_SCHEME_LIST_H */
