/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/*
 * tabhash: tabulation hashing, for the places where the kernel uses jhash.
 *
 * It is not a pseudorandom function (PRF): an attacker who sees hashes can work out the
 * tables. A hash that can leave the machine needs siphash. See security.rst
 * in tabhash's documentation.
 *
 * Hashing cannot fail, sleep or allocate, and works in any context, even in an NMI
 * handler. Only the names that the manual documents are API.
 */
#ifndef _LINUX_TABHASH_H
#define _LINUX_TABHASH_H

#include <linux/tabhash/batch.h>
#include <linux/tabhash/everyday.h>

/* The release, for use in #if. */
#define TABHASH_VERSION_MAJOR 1
#define TABHASH_VERSION_MINOR 3

/* The longest name of a hasher, without its NUL. */
#define TABHASH_NAME_MAX 31

struct tabhash *tabhash_create(const char *name);
struct tabhash *tabhash_create_seeded(const char *name, const u8 seed[TABHASH_SEED_SIZE]);
struct tabhash *tabhash_get(const char *name);
void tabhash_put(struct tabhash *h);
void tabhash_destroy(struct tabhash *h);

#ifndef TABHASH_MINIMAL
extern const struct tabhash *__tabhash_default;

/**
 * tabhash_rht_hashfn() - hash function for rhashtable and rhltable
 * @data: the key
 * @len: its length in bytes
 * @seed: the table's seed
 *
 * Give it as the ``hashfn`` of a &struct rhashtable_params, or call it from an
 * ``obj_hashfn``. With tabhash built in, it works from subsys_initcall_sync() on.
 *
 * Return: tabhash_salted() with the hasher ``default``. tabhash_get() finds that hasher once
 * tabhash has started, and it never loses its name.
 */
static __always_inline u32 tabhash_rht_hashfn(const void *data, u32 len, u32 seed)
{
	return tabhash_salted(data, len, seed, __tabhash_default);
}
#endif

#endif /* _LINUX_TABHASH_H */
