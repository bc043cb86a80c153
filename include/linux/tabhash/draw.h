/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/*
 * Filling tables from a stream of random 64-bit words. Not API.
 *
 * A seed must give the same tables in every release, so the order in which a scheme
 * takes its words must never change.
 */
#ifndef _LINUX_TABHASH_DRAW_H
#define _LINUX_TABHASH_DRAW_H

#include <linux/tabhash/signature.h>

#define TABHASH_SEED_SIZE 32

struct tabhash_source {
	u64 (*next)(struct tabhash_source *src);
	u32 cancelled;	/* if not 0, the tables will be thrown away, so drawing may stop early */
};

/* Fill @size bytes of 32-bit entries, each with the low half of one word. */
static inline void __tabhash_draw32(void *table, size_t size, struct tabhash_source *src)
{
	u32 *entry = (u32 *)table;

	for (; size; size -= sizeof(*entry))
		*entry++ = src->next(src);
}

static inline void __tabhash_draw64(void *table, size_t size, struct tabhash_source *src)
{
	u64 *entry = (u64 *)table;

	for (; size; size -= sizeof(*entry))
		*entry++ = src->next(src);
}

static inline void __tabhash_draw_coeffs(struct tabhash_coeffs *c, unsigned int sets,
					 struct tabhash_source *src)
{
	for (; sets; sets--, c++) {
		__tabhash_draw64(c, sizeof(*c), src);
		c->flow4[0] |= 1;
		c->flow6[0] |= 1;
		c->word |= 1;
		c->short_word |= 1;
		c->long_point >>= 4;
		c->long_scale |= 1;
		c->salt_base |= 1;
		c->salt_step &= ~1ULL;
	}
}

#endif /* _LINUX_TABHASH_DRAW_H */
