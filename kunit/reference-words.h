/* SPDX-License-Identifier: GPL-2.0 */
/* The reference stores no table entry: it is word number so-and-so of the seed's stream. */
#ifndef TABHASH_KUNIT_REFERENCE_WORDS_H
#define TABHASH_KUNIT_REFERENCE_WORDS_H

#include "reference.h"

static inline u64 word(const struct reference *r, u64 index)
{
	return siphash_1u64(index, &r->key);
}

static inline u8 byte(u64 value, unsigned int pos)
{
	return value >> 8 * pos;
}

/* Tabulate the low @chars bytes of @key. The entries begin at word @first, @step apart. */
static inline u64 tabulate(const struct reference *r, u64 key, unsigned int chars, u64 first,
			   u64 step)
{
	u64 hash = 0;

	while (chars--)
		hash ^= word(r, first + step * (256 * chars + byte(key, chars)));
	return hash;
}

static inline u64 simple32(const struct reference *r, u64 key)
{
	return (u32)tabulate(r, key, 4, 0, 1);
}

#endif /* TABHASH_KUNIT_REFERENCE_WORDS_H */
