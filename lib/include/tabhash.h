/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/*
 * libtabhash: tabulation hashing, with the same hashes as the kernel module and BPF programs
 * give for the same seed. See libtabhash(3).
 *
 * It is not a pseudorandom function: whoever sees hashes can work out the tables.
 * A hasher never changes, so any number of threads may use it at once.
 */
#ifndef _TABHASH_H
#define _TABHASH_H

#include <stddef.h>
#include <stdint.h>

/* For struct in6_addr. <netinet/in.h> cannot be included after <linux/in.h>. */
#if defined(_LINUX_IN_H) || defined(_LINUX_IN6_H)
#include <linux/in6.h>
#else
#include <netinet/in.h>
#endif

#ifdef __cplusplus
extern "C" {
#endif

#include <tabhash/batch.h>
#include <tabhash/bpf-tables.h>
#include <tabhash/double.h>
#include <tabhash/everyday.h>
#include <tabhash/generator.h>
#include <tabhash/mixed.h>
#include <tabhash/permutation.h>
#include <tabhash/polygen.h>
#include <tabhash/recursive.h>
#include <tabhash/simple.h>
#include <tabhash/tornado.h>
#include <tabhash/twisted.h>
#include <tabhash/uniform.h>

/* These two return NULL and set errno on failure. Each other scheme has the same three. */
struct tabhash *tabhash_from_seed(const uint8_t seed[TABHASH_SEED_SIZE]);
struct tabhash *tabhash_random(void);
/* Wipe and free a hasher. NULL is ignored. */
void tabhash_free(struct tabhash *h);

/*
 * Read a seed from a file of 64 hex digits, or of 32 raw bytes. Returns 0, or -1 with errno
 * set: EINVAL if the file holds anything else.
 */
int tabhash_read_seed(const char *path, uint8_t seed[TABHASH_SEED_SIZE]);

/*
 * Fill the hasher of a BPF program, after its skeleton is opened and before it is loaded.
 * Returns 0, or -1 with errno set to EINVAL for a NULL argument.
 */
int tabhash_bpf_fill(struct tabhash_bpf *tables, const uint8_t seed[TABHASH_SEED_SIZE]);
int tabhash_mixed32_bpf_fill(struct tabhash_mixed32_bpf *tables,
			     const uint8_t seed[TABHASH_SEED_SIZE]);

/*
 * Put the tables of a seed into a map of TABHASH_BPF_DEFINE_MAP(), at any time after it is loaded.
 * Returns 0, or -1 with errno set as by bpf(2); the map then keeps its tables.
 */
int tabhash_bpf_rekey(int map_fd, const uint8_t seed[TABHASH_SEED_SIZE]);
int tabhash_mixed32_bpf_rekey(int map_fd, const uint8_t seed[TABHASH_SEED_SIZE]);

#ifdef __cplusplus
}
#endif

#endif /* _TABHASH_H */
