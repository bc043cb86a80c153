// SPDX-License-Identifier: GPL-2.0
/* Each program returns the hash of 192.0.2.1 192.0.2.2 4000 53 17, or 0 if it has no hasher. */

#include <linux/bpf.h>
#include <bpf/bpf_endian.h>
#include <bpf/bpf_helpers.h>
#include <tabhash.bpf.h>

TABHASH_BPF_DEFINE_MAP(hashers);
TABHASH_MIXED32_BPF_DEFINE_MAP(mixers);

/* It is a variable, so that the verifier does not know the key. */
struct tabhash_key4 key = {
	bpf_htonl(0xc0000201), bpf_htonl(0xc0000202), bpf_htons(4000), bpf_htons(53), 17,
};

/* bpftool cannot fill this kind. */
#ifndef MAP_ONLY
TABHASH_BPF_DEFINE(hasher);

SEC("socket")
int fixed(void *context)
{
	return tabhash_flow4_key(&key, 0, tabhash_bpf(&hasher));
}
#endif

SEC("socket")
int in_map(void *context)
{
	const struct tabhash *h = tabhash_bpf_map(&hashers);

	return h ? tabhash_flow4_key(&key, 0, h) : 0;
}

SEC("socket")
int mixed_in_map(void *context)
{
	const struct tabhash_mixed32 *h = tabhash_mixed32_bpf_map(&mixers);

	return h ? tabhash_mixed32_flow4_key(&key, 0, h) : 0;
}

/* The test sets these to the hash of each of two seeds. A torn hash is neither. */
__u32 wanted[2];
__u64 seen[2], torn;

SEC("socket")
int beside_rekeys(void *context)
{
	const struct tabhash *h = tabhash_bpf_map(&hashers);
	__u32 first;

	if (!h)
		return 0;
	first = tabhash_flow4_key(&key, 0, h);
#pragma unroll
	for (int i = 0; i < 4; i++) {
		__asm__ volatile("" : : : "memory");
		torn += tabhash_flow4_key(&key, 0, h) ^ first;
	}
	if (first == wanted[0])
		seen[0]++;
	else if (first == wanted[1])
		seen[1]++;
	else
		torn++;
	return first;
}

char LICENSE[] SEC("license") = "GPL";
