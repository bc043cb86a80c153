/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASH_EVERYDAY_H
#define TABHASH_EVERYDAY_H

#include <linux/tabhash.h>

/* From @seed, or if that is NULL at random, without waiting for the random generator. */
struct tabhash *tabhash_create_now(const char *name, const u8 *seed, gfp_t account);
/* The memory of one hasher, on all CPUs. */
size_t tabhash_hasher_bytes(void);

#endif /* TABHASH_EVERYDAY_H */
