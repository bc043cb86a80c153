// SPDX-License-Identifier: GPL-2.0
/* jhash, XXH3 and CRC32C, each in its fastest form. None has a bound on collisions. */

#pragma GCC target("avx2")
#define XXH_INLINE_ALL
#include <immintrin.h>
#include <xxhash.h>
/* This comes later, since its macros clash with attributes that xxhash.h uses. */
#include <linux/jhash.h>

#include "compare.h"

#define flatten __attribute__((__flatten__))
#undef bench_loop
#define bench_loop static noinline flatten __aligned(64) void

/* @fields says how wide the loads may be. */
static __always_inline u32 crc32c(const u8 *p, size_t len, enum tabhash_fields fields, u32 seed)
{
	u64 crc = seed;

#pragma GCC unroll 8
	for (; len >= 8; len -= 8, p += 8)
		crc = _mm_crc32_u64(crc, __tabhash_read64(p, len > 8 ? __tabhash_leading(fields) :
								       fields));
	return len ? _mm_crc32_u32(crc, get_unaligned_le32(p)) : crc;
}

/*
 * A secret is XXH3's counterpart of a hasher: keyed, with no work on a seed. XXH3 has no way to
 * read a key but its own.
 */
#define PEER_CASES(id, stride, size, write, fields, ours, jhash)				\
	PEER(id##_ours, "tabhash", stride, size, write, ours);					\
	PEER(id##_empty, "empty", stride, size, write, WORD(0));				\
	PEER(id##_jhash, "jhash, fastest form", stride, size, write, jhash);			\
	PEER(id##_seed, "XXH3, seed", stride, size, write, XXH3_64bits_withSeed(key, size, seed));\
	PEER(id##_secret, "XXH3, secret", stride, size, write,					\
	     XXH3_64bits_withSecret(key, size, h, XXH3_SECRET_DEFAULT_SIZE));			\
	PEER(id##_plain, "XXH3, no key", stride, size, write, XXH3_64bits(key, size));		\
	PEER(id##_crc, "CRC32C", stride, size, write,						\
	     crc32c(key, size, written ? fields : TABHASH_BUFFER, seed))
#define PEER(id, label, stride, size, write, expr) \
	BENCH_CASE_WRITING(id, label, stride, bench_write_##write(to, from, size), expr)
#define PEERS(id) \
	{ &id##_ours, &id##_empty, &id##_jhash, &id##_seed, &id##_secret, &id##_plain, &id##_crc }

PEER_CASES(word, 4, 4, fields, TABHASH_BUFFER, tabhash_u32(WORD(0), h), jhash_1word(WORD(0), seed));
PEER_CASES(quad, 8, 8, fields, TABHASH_BUFFER, tabhash_u64(QUAD(0), h),
	   jhash_2words(WORD(0), WORD(1), seed));
PEER_CASES(flow4, 16, 16, fields, TABHASH_PORTS, tabhash_flow4_key(key, 0, h),
	   jhash_3words(WORD(0), WORD(1), PORTS(2), seed ^ WORD(3)));
PEER_CASES(flow6, 40, 40, fields, TABHASH_PORTS, tabhash_flow6_key(key, 0, h),
	   JHASH2_36(seed ^ WORD(9)));
PEER_CASES(words, 40, 40, words, TABHASH_WORDS, tabhash(key, 40, h), jhash2(key, 10, seed));
PEER_CASES(bytes, 40, len, words, TABHASH_WORDS, tabhash(key, len, h), jhash2(key, len / 4, seed));

const struct race peer_races[] = {
	{ "u32", random_keys, 4, .of = PEERS(word) },
	{ "u64", random_keys, 8, .of = PEERS(quad) },
	{ "flow4", flow4_keys, 16, .of = PEERS(flow4) },
	{ "flow6", random_keys, 40, .of = PEERS(flow6) },
	{ "1500 bytes", random_keys, 40, 1500, .of = PEERS(bytes) },
	{ "256 bytes", random_keys, 40, 256, .of = PEERS(bytes) },
	{ "64 bytes", random_keys, 40, 64, .of = PEERS(bytes) },
	{ "10 words", random_keys, 40, .of = PEERS(words) },
};

void compare_peers(void)
{
	printf("\nOTHER HASHES\n");
	for (size_t i = 0; i < ARRAY_SIZE(peer_races); i++)
		print_race(&peer_races[i],
			   peer_races[i].len > TABHASH_WRITTEN_MAX ? THROUGHPUT : WRITTEN, LATENCY);
}
