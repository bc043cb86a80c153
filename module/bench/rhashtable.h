/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASH_BENCH_RHASHTABLE_H
#define TABHASH_BENCH_RHASHTABLE_H

#include "race.h"

/*
 * rhashtable with each hash. All but the last two compare keys inline. Where a key is not a whole
 * number of words, jhash takes the place of jhash2.
 */
struct bench_rhashtables {
	const struct bench_contender *tabhash, *jhash2, *hsiphash, *siphash;
	const struct bench_contender *jhash_short;	/* the last word is in the seed; or NULL */
	const struct bench_contender *prefetched;	/* jhash2, prefetched in bursts; or NULL */
	const struct bench_contender *tabhash_memcmp, *jhash2_memcmp;
};

const struct bench_rhashtables *tabhash_bench_rhashtables(unsigned int key_len);

#endif /* TABHASH_BENCH_RHASHTABLE_H */
