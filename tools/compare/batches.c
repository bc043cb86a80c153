// SPDX-License-Identifier: GPL-2.0
/* Batches: scalar code, two designs for AVX2, and the module's AVX-512. */

#include <err.h>
#include <immintrin.h>
#include <string.h>

#include "compare.h"

#define avx2 __attribute__((__target__("avx2")))

/* In user space the batch calls find no vector path. */
size_t __tabhash_vector(enum tabhash_shape shape, const void *keys, u32 *hashes, size_t n,
			u32 zone, const struct tabhash *h)
{
	return 0;
}

static __always_inline void scalar(int shape, const void *keys, u32 *hashes, size_t n,
				   const void *h)
{
	if (shape == TABHASH_SHAPE_U32)
		tabhash_u32_batch(keys, hashes, n, h);
	else if (shape == TABHASH_SHAPE_U64)
		tabhash_u64_batch(keys, hashes, n, h);
	else if (shape == TABHASH_SHAPE_FLOW4)
		tabhash_flow4_batch(keys, hashes, n, 0, h);
	else
		tabhash_flow6_batch(keys, hashes, n, 0, h);
}

typedef u64 quads __attribute__((__vector_size__(32), __aligned__(1)));

/* Quad @i and the next of each of four keys of @size quads. */
static avx2 __always_inline void two_columns(const u64 *k, int size, int i, quads *column)
{
	__m256i a = _mm256_loadu2_m128i((const void *)(k + 2 * size + i), (const void *)(k + i));
	__m256i b = _mm256_loadu2_m128i((const void *)(k + 3 * size + i),
					(const void *)(k + size + i));

	column[i] = (quads)_mm256_unpacklo_epi64(a, b);
	column[i + 1] = (quads)_mm256_unpackhi_epi64(a, b);
}

/* The sums of four keys. AVX2 has no 64-bit multiplication: each takes three of 32 bits. */
static avx2 __always_inline quads sums(int shape, const u64 *k, const struct tabhash_coeffs *c)
{
	int size = shape == TABHASH_SHAPE_FLOW4 ? 2 : 5;
	const u64 *a = size == 2 ? c->flow4 : c->flow6;
	quads column[5], sum = {};

	if (shape == TABHASH_SHAPE_U64)
		return *(const quads *)k * c->word;
	two_columns(k, size, 0, column);
	if (size == 5) {
		two_columns(k, size, 3, column);
		two_columns(k, size, 2, column);
		sum += c->flow6_offset;
	}
#pragma GCC unroll 5
	for (int i = 0; i < size; i++)
		sum += ((column[i] & 0xffffffff) + a[2 * i]) * ((column[i] >> 32) + a[2 * i + 1]);
	return sum;
}

static avx2 __always_inline __m256i signatures(int shape, const void *keys, size_t i,
					       const struct tabhash_coeffs *c)
{
	int size = shape == TABHASH_SHAPE_U64 ? 1 : shape == TABHASH_SHAPE_FLOW4 ? 2 : 5;
	const u64 *k = (const u64 *)keys + i * size;

	if (shape == TABHASH_SHAPE_U32)
		return _mm256_loadu_si256(keys + 4 * i);
	return _mm256_permute4x64_epi64((__m256i)_mm256_shuffle_ps((__m256)sums(shape, k, c),
					(__m256)sums(shape, k + 4 * size, c), 0xdd), 0xd8);
}

static avx2 __always_inline void gather(int shape, const void *keys, u32 *restrict hashes,
					size_t n, const struct hasher *h)
{
	for (size_t i = 0; i < n; i += 8) {
		__m256i key = signatures(shape, keys, i, h->tables.coeffs), hash = {};

#pragma GCC unroll 4
		for (int pos = 0; pos < 4; pos++, key = _mm256_srli_epi32(key, 8))
			hash ^= _mm256_i32gather_epi32((const int *)h->tables.entry[pos],
						       key & _mm256_set1_epi32(255), 4);
		_mm256_storeu_si256((void *)(hashes + i), hash);
	}
}

static avx2 __always_inline void hybrid(int shape, const void *keys, u32 *restrict hashes,
					size_t n, const struct hasher *h)
{
	for (size_t i = 0; i < n; i += 8)
		_mm256_storeu_si256((void *)(hashes + i),
				    signatures(shape, keys, i, h->tables.coeffs));
	tabhash_u32_batch(hashes, hashes, n, (const void *)h);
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
	BATCH(id, shape, gather, "AVX2, gathers", avx2);				\
	BATCH(id, shape, hybrid, "AVX2, scalar lookups", avx2);				\
	BATCH(id, shape, avx512, "AVX-512", noinline)
#define BATCH_RACE(name, id, keys)							\
	{ name, keys, 0, MAX_BATCH, MAX_BATCH,						\
	  { &id##_scalar, &id##_gather, &id##_hybrid, &id##_avx512 } }

BATCH_CASES(word, TABHASH_SHAPE_U32);
BATCH_CASES(quad, TABHASH_SHAPE_U64);
BATCH_CASES(flow4, TABHASH_SHAPE_FLOW4);
BATCH_CASES(flow6, TABHASH_SHAPE_FLOW6);

const struct race batch_races[TABHASH_SHAPES] = {
	BATCH_RACE("u32", word, random_keys),
	BATCH_RACE("u64", quad, random_keys),
	BATCH_RACE("flow4", flow4, flow4_keys),
	BATCH_RACE("flow6", flow6, random_keys),
};

static void check_hashes(const struct race *race)
{
	u32 hashes[2][MAX_BATCH];

	for (int i = 0; race->of[i]; i++) {
		race->of[i]->throughput(&(struct bench_input){ race->keys, MAX_BATCH, hashers,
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
		print_race(&race, THROUGHPUT);
	}
}
