/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Hashing and comparing a key under a mask, without a masked copy of it.
 *
 * A classifier's key has hundreds of bytes, and a mask leaves only a few of
 * them. So each mask keeps a list of its 32-bit words that are not zero, and
 * only those words of a key are read.
 */
#ifndef _NET_MASKED_KEY_H
#define _NET_MASKED_KEY_H

#include <linux/jhash.h>

/* The most bytes that a key may have, so that a u8 can number its words. */
#define MASKED_KEY_MAX (4 * 255)

/**
 * struct masked_key - a key as seen through a mask
 * @key: the key, which need not be masked yet
 * @mask: the mask
 * @words: the list that masked_key_list_words() made of @mask
 * @count: the length of that list
 */
struct masked_key {
	const u32 *key;
	const u32 *mask;
	const u8 *words;
	u32 count;
};

/* List the words of @mask from byte @start up to @end. Return their number. */
static inline u8 masked_key_list_words(u8 *words, const void *mask, u32 start,
				       u32 end)
{
	u32 word, count = 0;

	for (word = start / 4; word < end / 4; word++)
		if (((const u32 *)mask)[word])
			words[count++] = word;
	return count;
}

static __always_inline u32 masked_key_word(const struct masked_key m, u32 i)
{
	return m.key[m.words[i]] & m.mask[m.words[i]];
}

/* Does @stored, which is masked already, differ from the key? */
static __always_inline bool masked_key_differs(const void *stored,
					       const struct masked_key m)
{
	const u32 *other = stored;
	u32 difference = 0, i;

	for (i = 0; i < m.count; i++)
		difference |= other[m.words[i]] ^ masked_key_word(m, i);
	return difference;
}

/* jhash2() of the listed words. */
static __always_inline u32 masked_key_jhash(const struct masked_key m, u32 seed)
{
	u32 a = JHASH_INITVAL + 4 * m.count + seed, b = a, c = a, i;

	if (!m.count)
		return c;
	for (i = 0; m.count - i > 3; i += 3) {
		a += masked_key_word(m, i);
		b += masked_key_word(m, i + 1);
		c += masked_key_word(m, i + 2);
		__jhash_mix(a, b, c);
	}
	a += masked_key_word(m, i);
	if (m.count - i > 1)
		b += masked_key_word(m, i + 1);
	if (m.count - i > 2)
		c += masked_key_word(m, i + 2);
	__jhash_final(a, b, c);
	return c;
}

#endif /* _NET_MASKED_KEY_H */
