// SPDX-License-Identifier: GPL-2.0
/* Suite "hash": numbers and flows, one at a time. */

#include "peers.h"

BENCH_CASE(u32_ours, "tabhash", 4, tabhash_u32(WORD(0), h));
BENCH_CASE(u32_empty, "empty", 4, WORD(0));
BENCH_CASE(u32_jhash, "jhash_1word", 4, jhash_1word(WORD(0), seed));
BENCH_CASE(u32_hsip, "hsiphash_1u32", 4, hsiphash_1u32(WORD(0), HSIP));
BENCH_CASE(u32_sip, "siphash_1u32", 4, siphash_1u32(WORD(0), SIP));
BENCH_CASE(u32_xxh, "xxh64", 4, bench_xxh64(key, 4, seed));

BENCH_CASE(u64_ours, "tabhash", 8, tabhash_u64(QUAD(0), h));
BENCH_CASE(u64_empty, "empty", 8, WORD(0));
BENCH_CASE(u64_jhash, "jhash_2words", 8, jhash_2words(WORD(0), WORD(1), seed));
BENCH_CASE(u64_hsip, "hsiphash_2u32", 8, hsiphash_2u32(WORD(0), WORD(1), HSIP));
BENCH_CASE(u64_sip, "siphash_1u64", 8, siphash_1u64(QUAD(0), SIP));
BENCH_CASE(u64_xxh, "xxh64", 8, bench_xxh64(key, 8, seed));

/* A control for the mode "written": our hash with the loads that a compiler would choose. */
static __always_inline u32 wide_hash(const void *key, size_t len, const struct tabhash *h)
{
	const struct tabhash_tables *t = __tabhash_tables(h);
	const u64 *a = len == 16 ? t->coeffs->flow4 : t->coeffs->flow6;
	u64 sum = a[0] * QUAD(0);
	size_t i;

#pragma GCC unroll 4
	for (i = 2; i < len / 4; i += 2)
		sum += __tabhash_pair(WORD(i), WORD(i + 1), a + i - 1);
	return __tabhash_finish(sum, t);
}

/*
 * The peers are timed in their fastest forms too. jhash needs one round fewer with the
 * protocol in its seed, and the siphashes one fewer without the last three bytes, which
 * are zero.
 */
BENCH_CASE(flow4_ours, "tabhash", 16, tabhash_flow4_key(key, 0, h));
BENCH_CASE(flow4_wide, "tabhash_wide", 16, wide_hash(key, 16, h));
BENCH_CASE(flow4_empty, "empty", 16, WORD(0));
BENCH_CASE(flow4_jhash2, "jhash2", 16, jhash2(key, 4, seed));
BENCH_CASE(flow4_jhash, "jhash_3words", 16,
	   jhash_3words(WORD(0), WORD(1), PORTS(2), seed ^ WORD(3)));
BENCH_CASE(flow4_hsip, "hsiphash_4u32", 16,
	   hsiphash_4u32(WORD(0), WORD(1), PORTS(2), WORD(3), HSIP));
BENCH_CASE(flow4_hsip13, "hsiphash/13", 16, hsiphash(key, 13, HSIP));
BENCH_CASE(flow4_sip, "siphash_2u64", 16,
	   siphash_2u64(FIELDS(0, TABHASH_WORDS), FIELDS(1, TABHASH_PORTS), SIP));
BENCH_CASE(flow4_sip13, "siphash/13", 16, siphash(key, 13, SIP));
BENCH_CASE(flow4_xxh, "xxh64", 16, bench_xxh64(key, 16, seed));
BENCH_CASE(flow4_both, "tabhash_symmetric", 16,
	   tabhash_flow4_symmetric(KEY4->saddr, KEY4->daddr, KEY4->sport, KEY4->dport,
				   KEY4->proto, h));

BENCH_CASE(flow6_ours, "tabhash", 40, tabhash_flow6_key(key, 0, h));
BENCH_CASE(flow6_wide, "tabhash_wide", 40, wide_hash(key, 40, h));
BENCH_CASE(flow6_empty, "empty", 40, WORD(0));
BENCH_CASE(flow6_jhash2, "jhash2", 40, jhash2(key, 10, seed));
BENCH_CASE(flow6_jhash, "jhash2/36", 40, JHASH2_36(seed ^ WORD(9)));
BENCH_CASE(flow6_hsip, "hsiphash", 40, hsiphash(key, 40, HSIP));
BENCH_CASE(flow6_hsip37, "hsiphash/37", 40, hsiphash(key, 37, HSIP));
BENCH_CASE(flow6_sip37, "siphash/37", 40, siphash(key, 37, SIP));
BENCH_CASE(flow6_xxh, "xxh64", 40, bench_xxh64(key, 40, seed));
BENCH_CASE(flow6_both, "tabhash_symmetric", 40,
	   tabhash_flow6_symmetric(&KEY6->saddr, &KEY6->daddr, KEY6->sport, KEY6->dport,
				   KEY6->proto, h));

/* Each list ends in NULL. */
static const struct {
	const struct bench_case *basic[5], *more[7], *xxh64;
} cases[TABHASH_SHAPES] = {
	{ { &u32_ours, &u32_empty, &u32_jhash }, { &u32_hsip, &u32_sip }, &u32_xxh },
	{ { &u64_ours, &u64_empty, &u64_jhash }, { &u64_hsip, &u64_sip }, &u64_xxh },
	{ { &flow4_ours, &flow4_empty, &flow4_jhash2, &flow4_jhash },
	  { &flow4_hsip, &flow4_hsip13, &flow4_sip, &flow4_sip13, &flow4_both, &flow4_wide },
	  &flow4_xxh },
	{ { &flow6_ours, &flow6_empty, &flow6_jhash2, &flow6_jhash },
	  { &flow6_hsip, &flow6_hsip37, &flow6_sip37, &flow6_both, &flow6_wide }, &flow6_xxh },
};

static void add_all(struct bench_group *g, const struct bench_case * const *list)
{
	for (; *list; list++)
		bench_add(g, *list, NULL);
}

void tabhash_bench_add_jhash(struct bench_group *g)
{
	add_all(g, cases[g->shape].basic);
}

int tabhash_bench_hash(struct bench *b)
{
	int shape, err = 0;

	for (shape = 0; shape < TABHASH_SHAPES && !err; shape++) {
		struct bench_group g = { { "hash" }, shape, BENCH_ALL_MODES };

		if (b->brief && shape < TABHASH_SHAPE_FLOW4)
			continue;
		if (b->brief)
			g.modes = BIT(BENCH_WRITTEN) | BIT(BENCH_THROUGHPUT) | BIT(BENCH_PRESSURE) |
				  BIT(BENCH_COLD_L2);
		strscpy(g.label.key, tabhash_shape_name[shape], sizeof(g.label.key));
		tabhash_bench_add_jhash(&g);
		add_all(&g, cases[shape].more);
		if (HAVE_XXH64)
			bench_add(&g, cases[shape].xxh64, NULL);
		err = tabhash_bench_time(b, &g);
	}
	return err;
}
