// SPDX-License-Identifier: GPL-2.0
/*
 * bound K KEY_BITS,CHARACTERS,CHARACTER_BITS...: the chance that recursive tabulation with those
 * levels is not K-independent, by the formula in recursive.h, in exact arithmetic.
 * It prints the term of each level, and their sum. With just K, the levels are recursive32's.
 */

#include <err.h>
#include <gmp.h>
#include <linux/tabhash/recursive.h>
#include <stdio.h>
#include <stdlib.h>

#define MAX_K 2000

struct level {
	unsigned int key_bits, chars, char_bits;
};

/* partitions[s][t]: the ways to cut s things into t blocks of two or more. */
static mpz_t partitions[MAX_K + 1][MAX_K / 2 + 1];

static void count_partitions(int k)
{
	for (int s = 0; s <= k; s++) {
		for (int t = 0; t <= k / 2; t++) {
			mpz_init_set_ui(partitions[s][t], !s && !t);
			if (!t || s < 2 * t)
				continue;
			mpz_mul_ui(partitions[s][t], partitions[s - 1][t], t);
			mpz_addmul_ui(partitions[s][t], partitions[s - 2][t - 1], s - 1);
		}
	}
}

/* The sum over s of C(2^@prefix_bits, s) q(s, m)^d. */
static void level_term(mpq_t term, int k, unsigned int prefix_bits, const struct level *l)
{
	unsigned long bins = 1UL << l->char_bits;
	mpz_t sum, throws, sets;

	mpz_inits(sum, throws, sets, NULL);
	for (int s = 2; s <= k; s++) {
		/* The throws of s balls in which none lands alone, by Horner's rule. */
		mpz_set_ui(throws, 0);
		for (unsigned long t = s / 2; t >= 1; t--) {
			mpz_add(throws, throws, partitions[s][t]);
			mpz_mul_ui(throws, throws, t <= bins ? bins - t + 1 : 0);
		}
		mpz_pow_ui(throws, throws, l->chars);
		mpz_bin_uiui(sets, 1UL << prefix_bits, s);
		/* All terms are over the common denominator m^(k d). */
		mpz_mul_2exp(sum, sum, l->char_bits * l->chars);
		mpz_addmul(sum, throws, sets);
	}
	mpq_set_z(term, sum);
	mpq_div_2exp(term, term, l->char_bits * l->chars * k);
	mpz_clears(sum, throws, sets, NULL);
}

#define TABLES		((struct tabhash_recursive32_tables *)NULL)
#define BITS(array)	__builtin_ctzl(ARRAY_SIZE(TABLES->array))
/* What a level gives is what the next one's tables take. */
#define LEVEL(own, next) { BITS(own), ARRAY_SIZE(TABLES->next[0]), BITS(next[0][0]) }

int main(int argc, char **argv)
{
	struct level levels[16] = {
		LEVEL(level1, level2), LEVEL(level2, level3), LEVEL(level3, level4),
		LEVEL(level4, level5),
	};
	int k = argc > 1 ? atoi(argv[1]) : 0, count = argc > 2 ? argc - 2 : 4;
	unsigned int prefix_bits = 0;
	mpq_t term, total;

	if (k < 2 || k > MAX_K || count > 16)
		errx(2, "usage: see the top of bound.c");
	count_partitions(k);
	mpq_inits(term, total, NULL);
	for (int i = 0; i < count; i++) {
		struct level *l = &levels[i];

		if (argc > 2 &&
		    sscanf(argv[i + 2], "%u,%u,%u", &l->key_bits, &l->chars, &l->char_bits) != 3)
			errx(2, "%s is no level", argv[i + 2]);
		prefix_bits += l->key_bits;
		level_term(term, k, prefix_bits, l);
		mpq_add(total, total, term);
		printf("%.3g ", mpq_get_d(term));
	}
	printf("sum %.3g\n", mpq_get_d(total));
	return 0;
}
