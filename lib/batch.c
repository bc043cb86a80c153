// SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause
/* Choosing scalar, AVX2 or AVX-512 code for a batch. */

#include <linux/tabhash/batch.h>

#include "hasher.h"

#ifdef __x86_64__
#include <linux/tabhash/internal/avx2.h>
#include <linux/tabhash/internal/ymm.h>
#include <stdlib.h>
#include <string.h>

static enum batch_path widest_path(void)
{
	/* A constructor of the program may call us before the compiler's own has run. */
	__builtin_cpu_init();
	if (!__builtin_cpu_supports("avx2"))
		return PATH_SCALAR;
	if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
	    __builtin_cpu_supports("avx512vbmi"))
		return PATH_AVX512;
	return PATH_AVX2;
}

void tabhash_prepare_batches(struct hasher *h)
{
	const char *wish = secure_getenv("TABHASH_BATCH_PATH") ?: "auto";
	enum batch_path limit = PATH_AVX512;

	if (!strcmp(wish, "scalar"))
		limit = PATH_SCALAR;
	else if (!strcmp(wish, "avx2") || (strcmp(wish, "avx512") && tabhash_prefer_ymm()))
		limit = PATH_AVX2;
	h->path = widest_path() < limit ? widest_path() : limit;
	if (h->path == PATH_AVX512)
		tabhash_planes_fill(&h->planes, &h->tables);
}

size_t __tabhash_vector(enum tabhash_shape shape, const void *keys, u32 *hashes, size_t n,
			u32 zone, const struct tabhash *handle)
{
	const struct hasher *h = (const struct hasher *)handle;

	if (h->path == PATH_AVX512) {
		n = tabhash_avx512_share(n);
		tabhash_avx512(shape, keys, hashes, n, zone, h->tables.coeffs, &h->planes);
		return n;
	}
	if (h->path == PATH_SCALAR || shape == TABHASH_SHAPE_U32)
		return 0;
	n -= n % AVX2_KEYS;
	tabhash_avx2(shape, keys, hashes, n, zone, &h->tables);
	return n;
}
#else
void tabhash_prepare_batches(struct hasher *h)
{
	h->path = PATH_SCALAR;
}

size_t __tabhash_vector(enum tabhash_shape shape, const void *keys, u32 *hashes, size_t n,
			u32 zone, const struct tabhash *handle)
{
	return 0;
}
#endif
