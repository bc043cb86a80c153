// SPDX-License-Identifier: GPL-2.0
/* Batches: the module's paths, and lookups by AVX2's gathers. */

#include <err.h>
#include <immintrin.h>
#include <string.h>

#include "compare.h"

#define with_avx2 __attribute__((__target__("avx2")))

/* In user space the batch calls find no vector path. */
size_t __tabhash_vector(enum tabhash_shape shape, const void *keys, u32 *hashes, size_t n,
			u32 zone, const struct tabhash *h)
{
	return 0;
}

static __always_inline void scalar(int shape, const void *keys, u32 *hashes, size_t n,
				   const void *h)
{
	__tabhash_batch(shape, keys, hashes, n, 0, h);
}

static with_avx2 __always_inline void gather(int shape, const u32 *words, u32 *hashes, size_t n,
					     const struct hasher *h)
{
	for (size_t i = 0; i < n; i += 8) {
		__m256i key = _mm256_loadu_si256((const void *)(words + i)), hash = {};

#pragma GCC unroll 4
		for (int pos = 0; pos < 4; pos++, key = _mm256_srli_epi32(key, 8))
			hash ^= _mm256_i32gather_epi32((const int *)h->tables.entry[pos],
						       key & _mm256_set1_epi32(255), 4);
		_mm256_storeu_si256((void *)(hashes + i), hash);
	}
}

static __always_inline void avx2(int shape, const void *keys, u32 *hashes, size_t n,
				 const struct hasher *h)
{
	tabhash_avx2(shape, keys, hashes, n, 0, &h->tables);
}

static __always_inline void avx512(int shape, const void *keys, u32 *hashes, size_t n,
				   const struct hasher *h)
{
	tabhash_avx512(shape, keys, hashes, n, 0, h->tables.coeffs, &h->planes);
}

#define BATCH(id, shape, path, label, target)						\
static target void id##_##path##_loop(const struct bench_input *in, unsigned int reps)	\
{											\
	while (reps--) {								\
		path(shape, in->keys, in->hashes, in->len, in->hasher);			\
		bench_use(0);								\
	}										\
}											\
											\
static const struct bench_case id##_##path = { label, id##_##path##_loop }

#define BATCH_CASES(id, shape)								\
	BATCH(id, shape, scalar, "scalar", noinline);					\
	BATCH(id, shape, avx512, "AVX-512", noinline)
#define SIGNED_CASES(id, shape)								\
	BATCH_CASES(id, shape);								\
	BATCH(id, shape, avx2, "AVX2, scalar lookups", noinline)
#define BATCH_RACE(name, id, keys, avx2)						\
	{ name, keys, 0, MAX_BATCH, MAX_BATCH, { &id##_scalar, &id##_##avx2, &id##_avx512 } }

/* A 32-bit key needs only the lookups, so it shows what gathers do for them. */
BATCH_CASES(word, TABHASH_SHAPE_U32);
BATCH(word, TABHASH_SHAPE_U32, gather, "AVX2, gathers", with_avx2);
SIGNED_CASES(quad, TABHASH_SHAPE_U64);
SIGNED_CASES(flow4, TABHASH_SHAPE_FLOW4);
SIGNED_CASES(flow6, TABHASH_SHAPE_FLOW6);

const struct race batch_races[TABHASH_SHAPES] = {
	BATCH_RACE("u32", word, random_keys, gather),
	BATCH_RACE("u64", quad, random_keys, avx2),
	BATCH_RACE("flow4", flow4, flow4_keys, avx2),
	BATCH_RACE("flow6", flow6, random_keys, avx2),
};

static void check_hashes(const struct race *race)
{
	u32 hashes[2][MAX_BATCH];

	for (int i = 0; race->of[i]; i++) {
		race->of[i]->throughput(&(struct bench_input){ race->keys, MAX_BATCH, &hasher,
							       .hashes = hashes[!!i] }, 1);
		if (i && memcmp(hashes[0], hashes[1], sizeof(hashes[0])))
			errx(1, "%s: %s gives other hashes", race->name, race->of[i]->name);
	}
}

void compare_batches(void)
{
	printf("\nBATCHES OF %d\n", MAX_BATCH);
	for (int shape = 0; shape < TABHASH_SHAPES; shape++) {
		struct race race = batch_races[shape];

		if (!has_vbmi())
			race.of[AVX512] = NULL;
		check_hashes(&race);
		print_race(&race, THROUGHPUT, THROUGHPUT);
	}
}
