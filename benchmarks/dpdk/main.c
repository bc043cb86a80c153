// SPDX-License-Identifier: GPL-2.0
/* The flow map's own lookup code against rte_hash_lookup_bulk(), on random probes. */

#include <err.h>
#include <fixtures/splitmix.h>
#include <linux/tabhash/internal/avx512.h>
#include <linux/tabhash/internal/buckets.h>
#include <stdio.h>
#include <string.h>

#include "../timing.h"
#include "peer.h"

#define ROUNDS	15
#define PASSES	200	/* in a sample */
#define PROBES	512	/* between two readings of the clock */
#define MAX_KEY	40

static struct tabhash_tables tables __aligned(64);
static struct tabhash_planes planes __aligned(64);
static struct splitmix source = { { splitmix_next }, 1 };

size_t __tabhash_vector(enum tabhash_shape shape, const void *keys, u32 *hashes, size_t n,
			u32 zone, const struct tabhash *h)
{
	if (!__builtin_cpu_supports("avx512vbmi"))
		return 0;
	tabhash_avx512(shape, keys, hashes, n, zone, tables.coeffs, &planes);
	return n;
}

/* Our objects are the bare keys, and DPDK keeps its own copy of each. */
struct subject {
	size_t len, entries;
	u8 *keys;
	struct tabhash_buckets ours;
	void *peer;
};

static void *zeroed(size_t size)
{
	void *memory = aligned_alloc(64, (size + 63) / 64 * 64);

	if (!memory)
		errx(1, "out of memory");
	return memset(memory, 0, size);
}

static __always_inline size_t our_lookup(const struct tabhash_buckets *b, const u8 *keys,
					 size_t len)
{
	unsigned int step = BURST;
	void *objects[BURST];
	size_t found = 0;

	OPTIMIZER_HIDE_VAR(step);
	for (size_t i = 0; i < PROBES; i += step) {
		found += __tabhash_lookup_burst(b, keys + i * len, objects, step,
						(struct tabhash_keying){ 0, len });
		asm volatile("" : : "r" (objects) : "memory");
	}
	return found;
}

/* Nanoseconds for one lookup. */
static double sample(const struct subject *s, bool ours, bool absent)
{
	static u8 probes[PROBES * MAX_KEY] __aligned(64);
	static const void *pointers[PROBES];
	double ns = 0, start;
	size_t found;

	for (int pass = 0; pass < PASSES; pass++) {
		/* A key follows from its number, so making a probe touches no entry. */
		for (size_t i = 0; i < PROBES; i++) {
			struct splitmix key = SPLITMIX(splitmix_next(&source.ops) % s->entries +
						       absent * s->entries);

			pointers[i] = probes + i * s->len;
			__tabhash_draw64(probes + i * s->len, s->len, &key.ops);
		}
		start = now();
		found = !ours ? peer_lookup(s->peer, pointers, PROBES) :
			s->len == 16 ? our_lookup(&s->ours, probes, 16) :
				       our_lookup(&s->ours, probes, 40);
		ns += now() - start;
		if (found != (absent ? 0 : PROBES))
			errx(1, "%s gave wrong answers", ours ? "the map" : "DPDK");
	}
	return ns / PASSES / PROBES;
}

static void race(const struct subject *s, bool absent)
{
	double ns[2][ROUNDS], ratio[ROUNDS];

	for (int round = 0; round < ROUNDS; round++) {
		for (int turn = round; turn < round + 2; turn++) {
			/* An untimed sample first, which brings this table back into the cache. */
			sample(s, turn % 2, absent);
			ns[turn % 2][round] = sample(s, turn % 2, absent);
		}
		ratio[round] = ns[0][round] / ns[1][round];
	}
	printf("%11.1f %6.1f %6.2f", median(ns[1], ROUNDS), median(ns[0], ROUNDS),
	       median(ratio, ROUNDS));
}

static void row(size_t len, size_t entries)
{
	u32 size = (entries + TABHASH_LOAD - 1) / TABHASH_LOAD;
	struct subject s = {
		len, entries, zeroed(entries * len),
		{ zeroed(size * sizeof(struct tabhash_bucket)), (void *)&tables, size,
		  zeroed(size * sizeof(u32)) },
	};

	for (size_t i = 0; i < entries; i++) {
		struct splitmix key = SPLITMIX(i);
		u8 *object = s.keys + i * len;

		__tabhash_draw64(object, len, &key.ops);
		__tabhash_place(&s.ours, __tabhash_map_hash(object, len, s.ours.hasher), object);
	}
	s.peer = peer_create(s.keys, entries, len);

	printf("%5zu %9zu", len, entries);
	race(&s, false);
	race(&s, true);
	printf("\n");
	peer_destroy(s.peer);
	free(s.keys);
	free(s.ours.bucket);
	free(s.ours.passed);
}

int main(void)
{
	static const size_t counts[] = { 1000, 100000, 1000000 };

	peer_start();
	__tabhash_draw(&tables, &source.ops);
	tabhash_planes_fill(&planes, &tables);

	printf("\nTHE FLOW MAP AGAINST DPDK, in bursts of %d: ns, and DPDK's time over ours\n",
	       BURST);
	printf("%5s %9s%11s %6s %6s%11s %6s %6s\n", "bytes", "entries", "hit: ours", "DPDK",
	       "ratio", "miss: ours", "DPDK", "ratio");
	for (size_t len = 16; len <= MAX_KEY; len += MAX_KEY - 16)
		for (size_t i = 0; i < ARRAY_SIZE(counts); i++)
			row(len, counts[i]);
	return 0;
}
