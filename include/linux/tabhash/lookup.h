/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/* Simple tabulation, from which every scheme (kind of hash) is built. Not API. */
#ifndef _LINUX_TABHASH_LOOKUP_H
#define _LINUX_TABHASH_LOOKUP_H

#include <linux/percpu.h>
#include <linux/tabhash/compat.h>
#include <linux/types.h>

/*
 * This CPU's copy of the tables. All copies are equal and never change, so preemption
 * can stay on: a task that migrates in mid-hash goes on reading its old CPU's copy.
 */
#define __tabhash_replica(type, handle) raw_cpu_ptr(__tabhash_percpu(const type, handle))

/* Every scheme's tables begin with the coefficients of its signature. */
#define __tabhash_coeffs(handle) __tabhash_replica(struct tabhash_coeffs, handle)
#define __tabhash_shared_coeffs(handle) ((const struct tabhash_coeffs *)(handle))

/*
 * For a loader without CAP_PERFMON, the BPF verifier follows two paths from each lookup, and joins
 * paths only after two jumps. Five hashes in a row would be past its limit. So two empty jumps
 * follow the result of every four lookups. The verifier removes them when it is done.
 */
#ifdef __bpf__
#define __tabhash_joined(result) ({					\
	__auto_type __result = (result);				\
									\
	asm volatile("goto +0; goto +0" : : "r" (__result));		\
	__result;							\
})
#else
#define __tabhash_joined(result) (result)
#endif

/* One table for each byte of the key, least significant first; XOR the entries. */
static __always_inline u32 __tabhash_lookup32(u32 key, const u32 t[4][256])
{
	unsigned long k = key;

	return __tabhash_joined(t[0][(u8)k] ^ t[1][(u8)(k >> 8)] ^ t[2][(u8)(k >> 16)] ^
				t[3][k >> 24]);
}

/* The same with 64-bit entries. */
static __always_inline u64 __tabhash_lookup64(u32 key, const u64 t[4][256])
{
	unsigned long k = key;

	return __tabhash_joined(t[0][(u8)k] ^ t[1][(u8)(k >> 8)] ^ t[2][(u8)(k >> 16)] ^
				t[3][k >> 24]);
}

/* The same for the eight bytes of a 64-bit key. */
static __always_inline u64 __tabhash_lookup64x8(u64 key, const u64 t[8][256])
{
	return __tabhash_lookup64(key, t) ^ __tabhash_lookup64(key >> 32, t + 4);
}

#endif /* _LINUX_TABHASH_LOOKUP_H */
