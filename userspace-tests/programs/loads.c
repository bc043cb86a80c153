// SPDX-License-Identifier: GPL-2.0
/*
 * Call each form that reads a key from memory, for loads.sh to trace. Each gets a key of its own,
 * and prints a line: its name, the key's address, and the offsets at which the key's fields end.
 */

#include <linux/tabhash.h>
#include <linux/tabhash/internal/buckets.h>
#include <linux/tabhash/internal/flow-tables.h>
#include <linux/tabhash/internal/schemes.h>
#include <stdio.h>

#define FLOW4	"4 8 10 12 16"
#define FLOW6	"4 8 12 16 20 24 28 32 34 36 40"
#define WORDS	"4 8 12 16 20 24 28 32 36 40 44 48 52 56 60 64"

#define K4	((struct tabhash_key4 *)key)
#define K6	((struct tabhash_key6 *)key)

/* Zeroes serve as tables, as a stored key, and as keys whose addresses are equal. */
static u64 zeroes[4 << 20], keys[100][8];
static unsigned int used;

static __always_inline size_t unknown(size_t len)
{
	OPTIMIZER_HIDE_VAR(len);
	return len;
}

#define TRACE(name, fields, expr) ({						\
	const void *h __maybe_unused = zeroes;					\
	void *key = keys[used++];						\
										\
	printf("%s %p %s\n", name, key, fields);				\
	asm volatile("" : "+r" (key), "+r" (h) : : "memory");			\
	asm volatile("" : : "r" ((u64)(expr)) : "memory");			\
})

#define TRACE_SCHEME(id, bits, per_cpu)						\
	TRACE(#id "_flow4", FLOW4, tabhash_##id##_flow4_key(key, 0, h));	\
	TRACE(#id "_flow6", FLOW6, tabhash_##id##_flow6_key(key, 0, h));	\
	TRACE(#id "_bytes", WORDS, tabhash_##id##_bytes(key, 24, h));

int main(void)
{
	TRACE("control_quad", FLOW4, *(u64 *)key);
	TRACE("control_ports", FLOW4, ((u32 *)key)[2]);

	TRACE("flow4_key", FLOW4, tabhash_flow4_key(key, 0, h));
	TRACE("flow6_key", FLOW6, tabhash_flow6_key(key, 0, h));
	TRACE("flow4", FLOW4, tabhash_flow4(K4->saddr, K4->daddr, K4->sport, K4->dport, 6, h));
	TRACE("flow6", FLOW6, tabhash_flow6(&K6->saddr, &K6->daddr, K6->sport, K6->dport, 6, h));
	TRACE("flow4_symmetric", FLOW4,
	      tabhash_flow4_symmetric(K4->saddr, K4->daddr, K4->sport, K4->dport, 6, h));
	TRACE("flow6_symmetric", FLOW6,
	      tabhash_flow6_symmetric(&K6->saddr, &K6->daddr, K6->sport, K6->dport, 6, h));
	TRACE("key4_order", FLOW4, (tabhash_key4_order(key), 0));
	TRACE("key6_order", FLOW6, (tabhash_key6_order(key), 0));

	TRACE("bytes8", WORDS, tabhash(key, 8, h));
	TRACE("bytes12", WORDS, tabhash(key, 12, h));
	TRACE("bytes40", WORDS, tabhash(key, 40, h));
	TRACE("bytes_any16", WORDS, tabhash(key, unknown(16), h));
	TRACE("bytes_any64", WORDS, tabhash(key, unknown(64), h));
	TRACE("salted16", FLOW4, tabhash_salted(key, 16, 1, h));
	TRACE("salted40", FLOW6, tabhash_salted(key, 40, 1, h));

	TRACE("map8", WORDS, __tabhash_map_hash(key, 8, h));
	TRACE("map16", FLOW4, __tabhash_map_hash(key, 16, h));
	TRACE("map24", WORDS, __tabhash_map_hash(key, 24, h));
	TRACE("map40", FLOW6, __tabhash_map_hash(key, 40, h));
	TRACE("differ16", FLOW4, __tabhash_differ(h, key, 16));
	TRACE("differ40", FLOW6, __tabhash_differ(h, key, 40));
	TRACE("differ_any64", WORDS, __tabhash_differ(h, key, unknown(64)));

	/* A mask's list of words is never a constant. */
	TRACE("masked", WORDS,
	      (tabhash_masked((struct masked_key){ key, h, (u8 *)"\0\1" + unknown(0), 2 },
			      1, h)));
	TRACE("table40", FLOW6, tabhash_table_key(key, 40, 1, h));
	TRACE("table56", WORDS, tabhash_table_key(key, 56, 1, h));

	TABHASH_SCHEMES(TRACE_SCHEME)
	return 0;
}
