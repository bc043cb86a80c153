// SPDX-License-Identifier: GPL-2.0
/* Where tables come from: the kernel's generator, or a seed. */

#include <linux/random.h>
#include <linux/sched/signal.h>
#include <linux/tabhash/internal/seed.h>

#include "source.h"

#define WORDS 32

struct source {
	struct tabhash_source ops;
	bool seeded, killable;
	struct tabhash_seeded stream;
	unsigned int left;
	u64 word[WORDS];
};

static u64 next_word(struct tabhash_source *ops)
{
	struct source *src = container_of(ops, struct source, ops);

	if (!src->left) {
		if (!src->seeded)
			get_random_bytes(src->word, sizeof(src->word));
		src->left = WORDS;
		cond_resched();
		ops->cancelled = src->killable && fatal_signal_pending(current);
	}
	src->left--;
	return src->seeded ? tabhash_seeded_next(&src->stream) : src->word[src->left];
}

int tabhash_source_draw(const struct tabhash_scheme *scheme, void *tables, const u8 *seed)
{
	/* Only an annex can be so large that filling it takes seconds. */
	struct source src = { .ops.next = next_word, .seeded = seed, .killable = scheme->attach };
	int err;

	/*
	 * wait_for_random_bytes() gathers entropy itself if the CPU has a fast cycle counter, and
	 * otherwise waits for interrupts. A signal ends it.
	 */
	if (seed)
		tabhash_seeded_init(&src.stream, seed, scheme->name);
	else if (wait_for_random_bytes())
		return -EINTR;

	scheme->draw(tables, &src.ops);
	err = src.ops.cancelled ? -EINTR : 0;
	memzero_explicit(&src, sizeof(src));
	return err;
}
