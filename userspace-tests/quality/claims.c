// SPDX-License-Identifier: GPL-2.0
/*
 * What the theory claims. A bound that a theorem gives as O(f) is taken as f itself,
 * without its logarithms. Documentation/quality.rst leads from the paper's claims to these rows.
 */

#include <math.h>

#include "quality.h"

#define ONLY(kind)	(1 << (kind))
#define NUMBERS		(ONLY(RANDOM_KEYS) | ONLY(INTERVAL) | ONLY(HYPERCUBE))
#define CONTROL(kind)	.only = ONLY(kind), .control = true

/* Chernoff's bound for 5 where 1 is expected, and Hoeffding's for 4 deviations. */
static double chernoff(double n) { return exp(4) / pow(5, 5); }
static double hoeffding(double n) { return 2 * exp(-8); }
static double cube_root(double n) { return pow(n, -1 / 3.0); }
static double fourth_root(double n) { return pow(n, -1 / 4.0); }
static double one_in_sigma(double n) { return 1 / 256.0; }
static double depth_over_sigma(double n) { return treap.stat[0].ideal(n) / 256; }
static double two(double n) { return 2; }

/* Chernoff's bounds for half more, and for half less, than the n/64 that are expected. */
static double off_by_half(double n)
{
	return pow(exp(0.5) / pow(1.5, 1.5), n / 64) + pow(exp(-0.5) / pow(0.5, 0.5), n / 64);
}

/* Four keys cancel only if each of 4 derived bytes pairs up, which it can in 3 ways. */
static double derived_rectangle(double n) { return pow(3 / 256.0, 4); }

const struct claim claims[] = {
	{ &chaining, 0, "everyday", 65536, 2000, ORDER },
	{ &chaining, 0, "simple64", 65536, 2000, ORDER },
	{ &chaining, 0, "double4", 16384, 2000, EXACT },
	{ &chaining, 0, "uniform64", 65536, 2000, EXACT, .only = ONLY(HYPERCUBE) },
	{ &chaining, 1, "everyday", 65536, 2000, BOUND, chernoff },
	{ &chaining, 2, "everyday", 65536, 2000, ORDER },

	{ &moments, 0, "everyday", 65536, 1000, ORDER },
	{ &moments, 0, "clumsy", 65536, 1000, ORDER, CONTROL(HYPERCUBE) },
	{ &moments, 1, "everyday", 65536, 1000, ORDER },
	{ &moments, 1, "clumsy", 65536, 1000, ORDER, CONTROL(HYPERCUBE) },
	{ &moments, 2, "everyday", 65536, 1000, ORDER },
	{ &moments, 2, "clumsy", 65536, 1000, ORDER, CONTROL(HYPERCUBE) },

	{ &windows, 0, "everyday", 65536, 1000, NONE },
	{ &windows, 0, "twisted32", 65536, 1000, ORDER },
	{ &windows, 0, "clumsy", 65536, 1000, ORDER, CONTROL(HYPERCUBE) },

	{ &fks, 0, "everyday", 4096, 2000, BOUND, two },
	{ &fks, 0, "clumsy", 4096, 2000, BOUND, two, CONTROL(HYPERCUBE) },
	{ &fks, 1, "everyday", 4096, 2000, BOUND, two },
	{ &fks, 1, "clumsy", 4096, 2000, BOUND, two, CONTROL(HYPERCUBE) },

	{ &sampling, 0, "everyday", 4096, 40000, NONE },
	{ &sampling, 0, "twisted32", 4096, 40000, BOUND, off_by_half },
	{ &sampling, 0, "mixed32", 4096, 40000, BOUND, off_by_half },
	{ &sampling, 0, "clumsy", 4096, 40000, BOUND, off_by_half, CONTROL(HYPERCUBE) },
	{ &sampling, 1, "twisted32", 4096, 40000, BOUND, off_by_half },
	{ &sampling, 1, "clumsy", 4096, 40000, BOUND, off_by_half, CONTROL(HYPERCUBE) },

	{ &two_bins, 0, "everyday", 256, 400000, WEAK, .only = ONLY(HYPERCUBE) },
	{ &two_bins, 0, "twisted32", 256, 400000, BOUND, hoeffding },
	{ &two_bins, 0, "twisted64", 256, 400000, BOUND, hoeffding },
	{ &two_bins, 0, "mixed32", 256, 400000, BOUND, hoeffding },
	{ &two_bins, 0, "everyday", 16384, 100000, NONE },
	{ &two_bins, 0, "twisted32", 16384, 100000, NONE },
	{ &two_bins, 0, "mixed32", 16384, 100000, NONE },
	{ &two_bins, 0, "perm32", 16384, 100000, BOUND, hoeffding },

	{ &probing, 0, "everyday", 65536, 4000, ORDER },
	{ &probing, 0, "tornado32", 65536, 4000, ORDER },
	{ &probing, 1, "everyday", 65536, 4000, ORDER },
	{ &probing, 2, "everyday", 65536, 4000, NONE },
	{ &probing, 2, "tornado32", 65536, 4000, NONE },
	{ &probing, 3, "everyday", 65536, 4000, ORDER },
	{ &probing, 3, "mul-shift", 65536, 20000, WEAK, .only = ONLY(INTERVAL) },
	{ &probing, 4, "everyday", 65536, 4000, NONE },
	{ &probing, 4, "twisted32", 65536, 4000, ORDER },

	{ &cuckoo, 0, "pair", 4096, 20000, BOUND, cube_root, .known_miss = 0.303 },
	{ &cuckoo, 0, "pair", 65536, 2000, BOUND, cube_root, .known_miss = 0.0825 },
	{ &cuckoo, 0, "mixed32", 4096, 20000, BOUND, cube_root },
	{ &cuckoo, 1, "pair", 4096, 20000, BOUND, cube_root },
	{ &cuckoo, 1, "pair", 65536, 2000, BOUND, cube_root },
	{ &cuckoo, 1, "twisted32", 4096, 20000, BOUND, cube_root, ONLY(HYPERCUBE) },
	{ &two_choices, 0, "pair", 65536, 1000, ORDER },
	{ &two_choices, 0, "twisted32", 65536, 1000, ORDER, .only = ONLY(HYPERCUBE) },
	{ &bloom, 0, "simple32", 128, 100000, BOUND, one_in_sigma },
	{ &bloom, 0, "simple32", 512, 100000, NONE },

	{ &minwise, 0, "everyday", 4096, 100000, BOUND, fourth_root },
	{ &minwise, 0, "twisted32", 4096, 100000, BOUND, one_in_sigma },
	{ &minwise, 0, "everyday", 16, 1000000, WEAK, .only = ONLY(HYPERCUBE) },
	{ &minwise, 0, "twisted32", 16, 1000000, BOUND, one_in_sigma },
	{ &jaccard, 0, "everyday", 4096, 600, BOUND, fourth_root },
	{ &jaccard, 0, "twisted32", 16, 6000, BOUND, one_in_sigma },
	{ &jaccard, 0, "everyday", 16, 6000, BOUND, one_in_sigma, CONTROL(HYPERCUBE) },
	{ &jaccard, 1, "everyday", 4096, 600, ORDER },
	{ &jaccard, 1, "twisted32", 16, 6000, ORDER },

	{ &treap, 0, "stream", 65536, 10000, BOUND, depth_over_sigma, ONLY(INTERVAL) },
	{ &treap, 0, "polyfill", 65536, 10000, NONE, .only = ONLY(INTERVAL) },
	{ &permutations, 0, "stream", 4096, 40000, ORDER, .only = ONLY(INTERVAL) },
	{ &permutations, 0, "clumsy", 4096, 40000, ORDER, CONTROL(HYPERCUBE) },
	{ &permutations, 1, "stream", 4096, 40000, BOUND, one_in_sigma, ONLY(INTERVAL) },
	{ &permutations, 1, "polyfill", 4096, 40000, NONE, .only = ONLY(INTERVAL) },
	{ &permutations, 1, "clumsy", 4096, 40000, BOUND, one_in_sigma, CONTROL(HYPERCUBE) },

	{ &partitions, 0, "everyday", 65536, 4000, NONE },
	{ &partitions, 0, "mixed32", 65536, 4000, ORDER, .only = NUMBERS },
	{ &partitions, 0, "mixed64", 65536, 4000, ORDER },
	{ &partitions, 0, "tornado32", 65536, 4000, ORDER },
	{ &partitions, 1, "everyday", 65536, 4000, NONE },
	{ &partitions, 1, "mixed32", 65536, 4000, ORDER, .only = NUMBERS },
	{ &partitions, 1, "mixed64", 65536, 4000, ORDER },
	{ &partitions, 2, "everyday", 65536, 4000, NONE },
	{ &partitions, 2, "mixed32", 65536, 4000, ORDER, .only = NUMBERS },
	{ &partitions, 2, "mixed64", 65536, 4000, ORDER },

	{ &three_keys, 0, "everyday", 16, 1000, EXACT },
	{ &three_keys, 0, "twisted32", 16, 1000, EXACT },
	{ &four_keys, 0, "everyday", 16, 2000, WEAK, .only = ONLY(HYPERCUBE) },
	{ &four_keys, 0, "twisted32", 16, 2000, NONE, .only = ONLY(HYPERCUBE) },
	{ &four_keys, 0, "mixed32", 16, 2000, BOUND, derived_rectangle, ONLY(HYPERCUBE) },
	{ &four_keys, 0, "tornado32", 16, 2000, BOUND, derived_rectangle, ONLY(HYPERCUBE) },
	{ &four_keys, 0, "double4", 16, 2000, EXACT, .only = ONLY(HYPERCUBE) },
	{ &four_keys, 0, "double20", 16, 2000, EXACT, .only = ONLY(HYPERCUBE) },
	{ &four_keys, 0, "recursive32", 16, 2000, EXACT, .only = ONLY(HYPERCUBE) },
	{ &four_keys, 0, "uniform64", 16, 2000, EXACT, .only = ONLY(HYPERCUBE) },
	{}
};
