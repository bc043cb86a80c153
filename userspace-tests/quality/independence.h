/* SPDX-License-Identifier: GPL-2.0 */
#ifndef QUALITY_INDEPENDENCE_H
#define QUALITY_INDEPENDENCE_H

#include "quality.h"

#define MAX_TOY_KEYS 64

/* For each key, a string of @chars characters of @bits bits. */
struct strings {
	int keys, chars, bits;
	u64 of[MAX_TOY_KEYS];
};

/* The sets of 2, 3 or 4 keys in which no key has a character to itself. */
int count_bad_sets(const struct strings *s);

#endif /* QUALITY_INDEPENDENCE_H */
