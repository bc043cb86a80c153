/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/* Expanding a seed. Stored seeds depend on this, so it must never change. Not API. */
#ifndef _LINUX_TABHASH_SEED_H
#define _LINUX_TABHASH_SEED_H

#include <linux/siphash.h>
#include <linux/string.h>
#include <linux/tabhash/draw.h>

/* The stream of words that a seed stands for. It is as secret as the seed: wipe it after use. */
struct tabhash_seeded {
	siphash_key_t key;
	u64 count;
};

/* The scheme's name goes in, so that one seed gives unrelated tables to different schemes. */
static inline void tabhash_seeded_init(struct tabhash_seeded *stream, const u8 *seed,
				       const char *scheme)
{
	siphash_key_t outer = { { get_unaligned_le64(seed), get_unaligned_le64(seed + 8) } };
	u64 name = siphash(scheme, strlen(scheme), &outer);
	unsigned int i;

	for (i = 0; i < 2; i++)
		stream->key.key[i] = siphash_4u64(get_unaligned_le64(seed + 16),
						  get_unaligned_le64(seed + 24), name, i, &outer);
	stream->count = 0;
	memzero_explicit(&outer, sizeof(outer));
}

static inline u64 tabhash_seeded_next(struct tabhash_seeded *stream)
{
	return siphash_1u64(stream->count++, &stream->key);
}

#endif /* _LINUX_TABHASH_SEED_H */
