// SPDX-License-Identifier: GPL-2.0
/* Where tables come from: the kernel's generator, or a seed. */

#include <linux/random.h>
#include <linux/sched.h>
#include <linux/siphash.h>
#include <linux/string.h>

#include "source.h"

#define WORDS 32

struct source {
	struct tabhash_source ops;
	bool seeded;
	siphash_key_t key;
	u64 count;
	u64 word[WORDS];
};

static u64 next_word(struct tabhash_source *ops)
{
	struct source *src = container_of(ops, struct source, ops);
	unsigned int i;

	if (src->count % WORDS == 0) {
		if (src->seeded)
			for (i = 0; i < WORDS; i++)
				src->word[i] = siphash_1u64(src->count + i, &src->key);
		else
			get_random_bytes(src->word, sizeof(src->word));
		cond_resched();
	}
	return src->word[src->count++ % WORDS];
}

/*
 * This is the seed format; Documentation/api.rst spells it out. The scheme's name
 * goes in so that one seed gives unrelated tables to different schemes.
 */
static void derive_key(siphash_key_t *key, const u8 *seed, const char *scheme)
{
	siphash_key_t outer = { { get_unaligned_le64(seed), get_unaligned_le64(seed + 8) } };
	u64 name = siphash(scheme, strlen(scheme), &outer);
	unsigned int i;

	for (i = 0; i < 2; i++)
		key->key[i] = siphash_4u64(get_unaligned_le64(seed + 16),
					   get_unaligned_le64(seed + 24), name, i, &outer);
	memzero_explicit(&outer, sizeof(outer));
}

int tabhash_source_draw(const struct tabhash_scheme *scheme, void *tables, const u8 *seed)
{
	struct source src = { .ops.next = next_word, .seeded = seed };

	if (seed)
		derive_key(&src.key, seed, scheme->name);
	else if (wait_for_random_bytes())
		return -EINTR;

	scheme->draw(tables, &src.ops);
	memzero_explicit(&src, sizeof(src));
	return 0;
}
