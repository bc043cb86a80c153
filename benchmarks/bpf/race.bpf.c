// SPDX-License-Identifier: GPL-2.0
/* The timed loops. Each hash has a program for each mode: written, throughput and latency. */

#include <linux/bpf.h>
#include <bpf/bpf_helpers.h>
#include <tabhash.bpf.h>

#include "race.h"

/* The peer is the kernel's own jhash.h, inlined. */
#define u8			__u8
#define u32			__u32
#define rol32			__tabhash_rol32
#define __get_unaligned_cpu32	__tabhash_load32
#define fallthrough		__attribute__((__fallthrough__))
#define inline			__tabhash_inline
#include <bare-jhash.h>

#define __maybe_unused __attribute__((__unused__))

TABHASH_BPF_DEFINE(hasher);
TABHASH_BPF_DEFINE_MAP(hashers);

struct tabhash_key4 keys4[KEYS];
struct tabhash_key6 keys6[KEYS];
/* These are variables, so that neither the compiler nor the verifier knows them. */
u32 jhash_seed = 1, zero;

#define COPY(to, from) (*(volatile typeof(to) *)&(to) = *(const volatile typeof(to) *)&(from))

/* As a parser fills a key on its stack. Addresses in a packet are aligned to 4 bytes at best. */
static __tabhash_inline void write_keys4(struct tabhash_key4 *to, const struct tabhash_key4 *from)
{
	COPY(to->saddr, from->saddr);
	COPY(to->daddr, from->daddr);
	COPY(to->sport, from->sport);
	COPY(to->dport, from->dport);
	COPY(to->proto, from->proto);
}

static __tabhash_inline void write_keys6(struct tabhash_key6 *to, const struct tabhash_key6 *from)
{
#pragma unroll
	for (int i = 0; i < 4; i++) {
		COPY(to->saddr.s6_addr32[i], from->saddr.s6_addr32[i]);
		COPY(to->daddr.s6_addr32[i], from->daddr.s6_addr32[i]);
	}
	COPY(to->sport, from->sport);
	COPY(to->dport, from->dport);
	COPY(to->proto, from->proto);
}

/* The peer reads the ports in its own best way: one at a time only if they were just written. */
#define PORTS(i) (written ? __tabhash_ports(key->sport, key->dport) : word[i])

/* jhash2() of the first 36 bytes, with those ports. */
#define JHASH2_36(seed) ({							\
	const u32 words[] = { word[0], word[1], word[2], word[3], word[4],	\
			      word[5], word[6], word[7], PORTS(8) };		\
										\
	jhash2(words, 9, seed);							\
})

/* The hasher is looked up for each key, as it would be for each packet. */
#define IN_MAP(hash) ({								\
	const struct tabhash *now = tabhash_bpf_map(&hashers);			\
										\
	if (!now)								\
		return XDP_ABORTED;						\
	hash(key, 0, now);							\
})

/* Before each key the compiler forgets memory and the seed, as if it had done other work. */
#define INDEPENDENT(name, keys, hash, write)					\
SEC("xdp") int name(void *context)						\
{										\
	const struct tabhash *h = tabhash_bpf(&hasher);				\
	const typeof(*(keys)) *next = keys;					\
	u32 seed = jhash_seed, result;						\
	const _Bool written = write;						\
	typeof(*(keys)) copy;							\
										\
	_Pragma("clang loop unroll(disable)")					\
	for (long left = KEYS / UNROLL; left; left--) {				\
		_Pragma("unroll")						\
		for (int i = 0; i < UNROLL; i++, next++) {			\
			const typeof(copy) *key = written ? &copy : next;	\
			const u32 *word __maybe_unused = (const u32 *)key;	\
										\
			if (written) {						\
				write_##keys(&copy, next);			\
				asm volatile("" : : "r" (&copy) : "memory");	\
			}							\
			asm volatile("" : "+w" (seed), "+r" (h));		\
			result = hash;						\
			asm volatile("" : : "w" (result) : "memory");		\
		}								\
		asm volatile("" : "+r" (next), "+r" (left));			\
	}									\
	return XDP_PASS;							\
}

#define RACE(name, keys, hash)							\
INDEPENDENT(name##_written, keys, hash, 1)					\
INDEPENDENT(name##_throughput, keys, hash, 0)					\
										\
SEC("xdp") int name##_latency(void *context)					\
{										\
	const struct tabhash *h = tabhash_bpf(&hasher);				\
	u32 seed = jhash_seed, result = 0, mask = zero & 4;			\
	const _Bool written __maybe_unused = 0;					\
										\
	_Pragma("clang loop unroll(disable)")					\
	for (int i = 0; i < KEYS; i++) {					\
		const u32 *word = (void *)&(keys)[i % (KEYS / 2)] + (result & mask);	\
		const typeof(*(keys)) *key __maybe_unused = (const void *)word;	\
										\
		asm volatile("" : "+w" (seed), "+r" (h), "+w" (mask));		\
		result = hash;							\
		asm volatile("" : : "w" (result) : "memory");			\
	}									\
	return XDP_PASS;							\
}

RACE(flow4_empty, keys4, word[0])
RACE(flow4_tabhash, keys4, tabhash_flow4_key(key, 0, h))
INDEPENDENT(flow4_in_map_written, keys4, IN_MAP(tabhash_flow4_key), 1)
RACE(flow4_jhash2, keys4, jhash2(word, 4, seed))
RACE(flow4_shortest, keys4, jhash_3words(word[0], word[1], PORTS(2), seed ^ word[3]))

RACE(flow6_empty, keys6, word[0])
RACE(flow6_tabhash, keys6, tabhash_flow6_key(key, 0, h))
INDEPENDENT(flow6_in_map_written, keys6, IN_MAP(tabhash_flow6_key), 1)
RACE(flow6_jhash2, keys6, jhash2(word, 10, seed))
RACE(flow6_shortest, keys6, JHASH2_36(seed ^ word[9]))

char LICENSE[] SEC("license") = "GPL";
