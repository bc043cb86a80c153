/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASH_EVERYDAY_H
#define TABHASH_EVERYDAY_H

#include <linux/tabhash.h>

/* A private hasher, from @seed or random, for which nothing waits on the random generator. */
struct tabhash *tabhash_create_now(const u8 *seed, gfp_t account);

int tabhash_default_init(void);
void tabhash_default_exit(void);

#endif /* TABHASH_EVERYDAY_H */
