/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASH_MAP_HASHER_H
#define TABHASH_MAP_HASHER_H

#include <linux/tabhash.h>

/* A hasher for the buckets of one map or, if it is shared, of many. */
struct map_hasher {
	struct tabhash *h;
	bool guessable;		/* it was drawn before the random generator was ready */
	bool shared;
	unsigned int users;	/* of a shared one */
};

/* These may sleep, and return NULL without memory. With a NULL @seed the hasher is random. */
struct map_hasher *tabhash_map_own_hasher(const u8 *seed, gfp_t account);
struct map_hasher *tabhash_map_shared_hasher(void);
/* This may sleep too. NULL is ignored. */
void tabhash_map_put_hasher(struct map_hasher *hasher);

#endif /* TABHASH_MAP_HASHER_H */
