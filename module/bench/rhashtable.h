/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASH_BENCH_RHASHTABLE_H
#define TABHASH_BENCH_RHASHTABLE_H

#include "race.h"

/* rhashtable with each hash. All but the last two compare keys inline. */
struct bench_rhashtables {
	const struct bench_contender *tabhash, *jhash2, *hsiphash, *siphash;
	const struct bench_contender *jhash_short;	/* the last word goes into the seed */
	const struct bench_contender *prefetched;	/* jhash2, with prefetched bursts */
	const struct bench_contender *tabhash_memcmp, *jhash2_memcmp;
};

/* For keys of 16, 40 or 64 bytes. */
const struct bench_rhashtables *tabhash_bench_rhashtables(unsigned int key_len);

#endif /* TABHASH_BENCH_RHASHTABLE_H */
