/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASH_BENCH_MAP_H
#define TABHASH_BENCH_MAP_H

#include "race.h"

/* A flow map for keys of 16 bytes, which begins small. */
extern const struct bench_contender * const tabhash_bench_growing_map;

#endif /* TABHASH_BENCH_MAP_H */
