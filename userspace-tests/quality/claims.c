// SPDX-License-Identifier: GPL-2.0
/*
 * What the theory claims. A bound that a theorem gives as O(f) is taken as f itself,
 * without its logarithms.
 */

/*
 * Some claims of the paper have no experiment. Quicksort and planar partitions rest on the min-wise
 * bias alone, as treaps do. Succinct dictionaries are a use of double4, and no hash of their own.
 * The generator without tables for its upper bytes needs a second generator with a proof. Siegel's
 * lower bound on space cannot be tested.
 */

#include <math.h>

#include "quality.h"

#define ONLY(kind)	(1 << (kind))
#define NUMBERS		(ONLY(RANDOM_KEYS) | ONLY(INTERVAL) | ONLY(HYPERCUBE))

/* Chernoff's bound for 5 where 1 is expected, and Hoeffding's for 4 deviations. */
static double chernoff(double n) { return exp(4) / pow(5, 5); }
static double hoeffding(double n) { return 2 * exp(-8); }
static double cube_root(double n) { return pow(n, -1 / 3.0); }
static double fourth_root(double n) { return pow(n, -1 / 4.0); }
static double one_in_sigma(double n) { return 1 / 256.0; }
static double depth_over_sigma(double n) { return treap.stat[0].ideal(n) / 256; }

/* Four keys cancel only if each of 4 derived bytes pairs up, which it can in 3 ways. */
static double derived_rectangle(double n) { return pow(3 / 256.0, 4); }

const struct claim claims[] = {
	{ &chaining, 0, "everyday", 65536, 2000, ORDER },
	{ &chaining, 0, "simple64", 65536, 2000, ORDER },
	{ &chaining, 0, "double4", 16384, 2000, EXACT },
	{ &chaining, 1, "everyday", 65536, 2000, BOUND, chernoff },
	{ &chaining, 2, "everyday", 65536, 2000, ORDER },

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
	{ &two_choices, 0, "pair", 65536, 1000, ORDER },
	{ &bloom, 0, "simple32", 128, 100000, BOUND, one_in_sigma },
	{ &bloom, 0, "simple32", 512, 100000, NONE },

	{ &minwise, 0, "everyday", 4096, 100000, BOUND, fourth_root },
	{ &minwise, 0, "twisted32", 4096, 100000, BOUND, one_in_sigma },
	{ &minwise, 0, "everyday", 16, 1000000, WEAK, .only = ONLY(HYPERCUBE) },
	{ &minwise, 0, "twisted32", 16, 1000000, BOUND, one_in_sigma },
	{ &treap, 0, "stream", 65536, 10000, BOUND, depth_over_sigma, ONLY(INTERVAL) },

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
	{}
};
