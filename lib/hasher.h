/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
#ifndef LIBTABHASH_HASHER_H
#define LIBTABHASH_HASHER_H

#include <linux/tabhash/everyday.h>
#ifdef __x86_64__
#include <linux/tabhash/internal/avx512.h>
#endif

enum batch_path { PATH_SCALAR, PATH_AVX2, PATH_AVX512 };

/* What a struct tabhash * points to. Installed headers rely on the tables coming first. */
struct hasher {
	struct tabhash_tables tables;
	enum batch_path path;
#ifdef __x86_64__
	struct tabhash_planes planes __aligned(64);
#endif
};

/* Choose the path of a hasher whose tables are filled. */
__attribute__((__visibility__("hidden"))) void tabhash_prepare_batches(struct hasher *h);

#endif /* LIBTABHASH_HASHER_H */
