// SPDX-License-Identifier: GPL-2.0
/* The chances that Documentation/constructions.rst quotes, computed from its formulas. */

#include <linux/tabhash/uniform.h>
#include <math.h>
#include <stdlib.h>

#include "quality.h"

#define GROUP_TABLES	ARRAY_SIZE(((struct tabhash_uniform64_group *)NULL)->value)
#define GROUP_BINS	ARRAY_SIZE(((struct tabhash_uniform64_group *)NULL)->value[0])
#define MAX_K		24
#define MAX_CHARS	49

/* S(s, t): the ways to cut @s things into @t blocks of two or more. */
static double cuttings(int s, int t)
{
	if (!t || s < 2 * t)
		return !s && !t;
	return t * cuttings(s - 1, t) + (s - 1) * cuttings(s - 2, t - 1);
}

double poisson_moment(int k, double mean)
{
	double sum = 0;

	for (int t = 1; t <= k / 2; t++)
		sum += cuttings(k, t) * pow(mean, t);
	return sum;
}

static double log_choose(double n, double k)
{
	return lgamma(n + 1) - lgamma(k + 1) - lgamma(n - k + 1);
}

/* W. At our loads, which are below 1/3, the terms that are left out are below 1e-30. */
static double walks(double load)
{
	double sum = 0, power = load;

	for (int l = 2; l < 100; l++) {
		power *= load;
		sum += ((double)l * l * l * l - 1 + 81.0 * ((1ULL << l / 2) - 1)) * power;
	}
	return sum;
}

double double_failure(int keys, int characters, int bits)
{
	double sum = 0;

	for (int t = 1; t <= keys; t++)
		sum += pow(walks(ldexp(t, -bits)) / t, characters / 2);
	return sum;
}

/* The expected number of nonempty sets of keys that read each value an even number of times. */
static double dependent_sets(int keys)
{
	double log_weight[GROUP_BINS / 2], log_step[GROUP_BINS / 2], term[GROUP_BINS / 2], sum = 0;
	size_t j;

	/* Odd sizes give 0. For even ones, the terms j and m - j are equal, and m/2 gives 0. */
	for (j = 0; j < GROUP_BINS / 2; j++) {
		log_weight[j] = log_choose(GROUP_BINS, j) - (GROUP_BINS - 1) * M_LN2;
		log_step[j] = log1p(-2.0 * j / GROUP_BINS);
	}
	for (int s = 2; s <= keys; s += 2) {
		double top = -INFINITY, scaled = 0;

		for (j = 0; j < GROUP_BINS / 2; j++) {
			term[j] = log_weight[j] + s * log_step[j];
			top = term[j] > top ? term[j] : top;
		}
		for (j = 0; j < GROUP_BINS / 2; j++)
			scaled += term[j] > top - 40 ? exp(term[j] - top) : 0;
		sum += exp(log_choose(keys, s) + GROUP_TABLES * (top + log(scaled)));
	}
	return sum;
}

/* The chance that exactly @u of @s balls land alone, in @m bins. */
static double lone_balls(int s, int u, double m)
{
	double sum = 0;

	for (int t = 0; t <= (s - u) / 2; t++)
		sum += cuttings(s - u, t) * exp(lgamma(m + 1) - lgamma(m - u - t + 1));
	return exp(log_choose(s, u)) * sum / pow(m, s);
}

/* The chance that a level of the halving scheme leaves some set of up to @k keys no majority. */
static double level_failure(int k, int key_bits, int chars, int bits)
{
	double sum = 0, sets = exp2(key_bits);

	for (int s = 2; s <= k; s++) {
		/* chance[i] is that of i lone balls in all positions so far. */
		double chance[MAX_K * MAX_CHARS / 2 + 1] = { 1 }, one[MAX_K + 1];
		int most = s * (chars / 2), i, u;

		for (u = 0; u <= s; u++)
			one[u] = lone_balls(s, u, exp2(bits));
		for (int position = 0; position < chars; position++) {
			for (i = most; i >= 0; i--) {
				chance[i] *= one[0];
				for (u = 1; u <= s && u <= i; u++)
					chance[i] += one[u] * chance[i - u];
			}
		}
		sets *= (exp2(key_bits) - s + 1) / s;
		for (i = 0; i <= most; i++)
			sum += sets * chance[i];
	}
	return sum;
}

static double halving_failure(int k)
{
	return level_failure(k, 16, 39, 7) + level_failure(k, 32, 49, 8);
}

/* The manual rounds up, to two digits. */
static bool quoted(const char *what, const char *figure, double value)
{
	return check(what, value, 0.9 * atof(figure), atof(figure));
}

static bool run_bounds(void)
{
	double mean = __TABHASH_GROUP_KEYS + 1, bias = 1 / 32.0;
	double large = poisson_moment(16, mean) / pow(GROUP_LIMIT + 1 - mean, 16);
	double stuck = double_failure(GROUP_LIMIT, 8, 16), dependent = dependent_sets(GROUP_LIMIT);
	double group = large + stuck + dependent, groups = ceil(exp2(24) / __TABHASH_GROUP_KEYS);

	say("the chances of bad tables, in our own constructions");
	return quoted("polygen: mean 64, D = 16", "1.3e-11",
		      exp2(40) * pow(64 / 256.0, 16) / tgamma(17)) &
	       quoted("polygen: mean 2^20, r = 1,200", "4.3e-12",
		      exp2(40) * poisson_moment(32, exp2(12) + bias) / pow(1200 - bias, 32)) &
	       quoted("uniform64: a group is too large", "1.9e-9", large) &
	       quoted("uniform64: its places are not random", "4.0e-9", stuck) &
	       quoted("uniform64: its keys are dependent", "1.8e-10", dependent) &
	       quoted("uniform64: any of these", "6.0e-9", group) &
	       quoted("uniform64: 2^24 keys", "5.3e-6", groups * group) &
	       check_fails("more keys in a group than values", dependent_sets(20500), 0, 1) &
	       quoted("halving: 16 keys", "8.3e-17", halving_failure(16)) &
	       check_fails("24 keys", halving_failure(MAX_K), 0, 1);
}

const struct study bounds = { "bounds", run_bounds };
