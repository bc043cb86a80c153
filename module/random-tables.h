/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASH_RANDOM_TABLES_H
#define TABHASH_RANDOM_TABLES_H

#include "hasher.h"

/* A NULL @seed asks for random tables. After a failure too, call tabhash_tables_free(). */
int tabhash_tables_make(struct tabhash_owner *owner, const u8 *seed);
void tabhash_tables_free(struct tabhash_owner *owner);

void *tabhash_tables_handle(const struct tabhash_owner *owner);
struct tabhash_owner *tabhash_tables_owner(const struct tabhash_scheme *scheme, const void *handle);

/* These do not count an annex. */
size_t tabhash_tables_per_cpu_bytes(const struct tabhash_scheme *scheme);
size_t tabhash_tables_shared_bytes(const struct tabhash_scheme *scheme);

#endif /* TABHASH_RANDOM_TABLES_H */
