// SPDX-License-Identifier: GPL-2.0
/* Other places and shapes for the tables. Only times count here: the hashes differ. */

#include <linux/jhash.h>
#include <pthread.h>

#include "compare.h"

#define TABLES ((const struct tabhash_tables *)h)

/* The instruction that raw_cpu_ptr() is on x86, with the other segment register. */
static __always_inline const void *replica(const void *h)
{
	static __thread unsigned long offset __used;

	asm volatile("add %1, %0" : "+r" (h) : "m" (offset));
	return h;
}

/* Simple tabulation with characters of @bits. Entries lie @step apart, tables @gap apart. */
static __always_inline u32 tabulate(u32 key, const void *h, int bits, int step, int gap)
{
	const u32 *t = (const void *)TABLES->entry;
	u32 hash = 0;

#pragma GCC unroll 8
	for (int at = 0; at < 32; at += bits, t += gap)
		hash ^= t[(key >> at & ((1UL << bits) - 1)) * step];
	return hash;
}

static __always_inline u32 narrow(u32 key, const void *h)
{
	const u16 (*t)[256] = (const void *)TABLES->entry;

	return t[0][(u8)key] ^ t[1][(u8)(key >> 8)] ^ t[2][(u8)(key >> 16)] ^ t[3][key >> 24];
}

static __always_inline const void *prefetched(const void *h, int size)
{
#pragma GCC unroll 64
	for (int at = 0; at < size; at += 64)
		__builtin_prefetch((const u8 *)TABLES->entry + at);
	return h;
}

#define LAYOUT_CASES(id, stride, word, ours, peer)						\
	BENCH_CASE(id##0, "one table", stride, ours(h));					\
	BENCH_CASE(id##1, "per-CPU replica", stride, ours(replica(h)));				\
	BENCH_CASE(id##2, "prefetched", stride, ours(prefetched(h, 4096)));			\
	BENCH_CASE(id##3, "interleaved", stride, tabulate(word, h, 8, 4, 1));			\
	BENCH_CASE(id##4, "16-bit entries, 2 KiB", stride, narrow(word, h));			\
	BENCH_CASE(id##5, "6-bit chars, 1.3 KiB", stride, tabulate(word, h, 6, 1, 64));		\
	BENCH_CASE(id##6, "4-bit chars, 512 B", stride, tabulate(word, h, 4, 1, 16));		\
	BENCH_CASE(id##7, "4-bit, prefetched", stride,						\
		   tabulate(word, prefetched(h, 512), 4, 1, 16));				\
	BENCH_CASE(id##8, "jhash", stride, peer)
#define LAYOUTS(id) { &id##0, &id##1, &id##2, &id##3, &id##4, &id##5, &id##6, &id##7, &id##8 }

#define OURS_U32(hasher)	tabhash_u32(WORD(0), hasher)
#define OURS_FLOW4(hasher)	tabhash_flow4_key(key, 0, hasher)
LAYOUT_CASES(word, 4, WORD(0), OURS_U32, jhash_1word(WORD(0), seed));
LAYOUT_CASES(flow, 16, __tabhash_sign4(key, 0, h, 1), OURS_FLOW4, jhash2(key, 4, seed));

static const struct hasher *neighbours_hasher;

static void *neighbour(void *unused)
{
	struct bench_input in = { flow4_keys };

	while ((in.hasher = __atomic_load_n(&neighbours_hasher, __ATOMIC_RELAXED)))
		flow0.throughput(&in, 1);
	return NULL;
}

static void beside_own(const struct bench_input *in, unsigned int reps)
{
	__atomic_store_n(&neighbours_hasher, &hashers[1], __ATOMIC_RELAXED);
	flow0.throughput(in, reps);
}

static void beside_same(const struct bench_input *in, unsigned int reps)
{
	__atomic_store_n(&neighbours_hasher, &hashers[0], __ATOMIC_RELAXED);
	flow0.throughput(in, reps);
}

static void compare_sharing(void)
{
	static const struct bench_case own = { "a table each", beside_own };
	static const struct bench_case same = { "one for both", beside_same };
	pthread_t thread;

	neighbours_hasher = hashers;
	if (pthread_create(&thread, NULL, neighbour, NULL))
		return;
	print_race(&(struct race){ "flow4, two threads", flow4_keys, 16, .of = { &own, &same } },
		   THROUGHPUT, THROUGHPUT);
	__atomic_store_n(&neighbours_hasher, NULL, __ATOMIC_RELAXED);
	pthread_join(thread, NULL);
}

void compare_layouts(void)
{
	printf("\nOTHER TABLES\n");
	print_race(&(struct race){ "u32", random_keys, 4, .of = LAYOUTS(word) },
		   THROUGHPUT, COLD_L2);
	print_race(&(struct race){ "flow4", flow4_keys, 16, .of = LAYOUTS(flow) },
		   THROUGHPUT, COLD_L2);
	compare_sharing();
}
