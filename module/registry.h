/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASH_REGISTRY_H
#define TABHASH_REGISTRY_H

#include "hasher.h"

struct seq_file;

/* @annex_size is 0 unless the scheme has one. @seed may be NULL. @account is 0 or __GFP_ACCOUNT. */
void *tabhash_registry_make(const struct tabhash_scheme *scheme, size_t annex_size,
			    const char *name, const u8 *seed, gfp_t account);
void *tabhash_registry_create(const struct tabhash_scheme *scheme, const char *name);
void *tabhash_registry_create_seeded(const struct tabhash_scheme *scheme, const char *name,
				     const u8 *seed);
void *tabhash_registry_get(const struct tabhash_scheme *scheme, const char *name);
void tabhash_registry_put(const struct tabhash_scheme *scheme, const void *handle);
void tabhash_registry_destroy(const struct tabhash_scheme *scheme, const void *handle);
int tabhash_registry_show(struct seq_file *m, void *unused);
void tabhash_registry_exit(void);

#endif /* TABHASH_REGISTRY_H */
