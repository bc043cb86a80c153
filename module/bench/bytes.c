// SPDX-License-Identifier: GPL-2.0
/* Suite "bytes": strings, of lengths that the compiler knows and that it does not. */

#include "peers.h"

#define STRING_CASE(id, label, length, expr) \
	BENCH_CASE_WRITING(id, label, BENCH_STRING_STRIDE, \
			   bench_write_words(to, from, length), expr)

struct string_cases {
	const struct bench_case *ours, *empty, *jhash, *jhash2, *hsiphash, *siphash;
};

#define STRING_CASES(id, length)							\
	STRING_CASE(id##_ours, "tabhash", length, tabhash(key, length, h));		\
	STRING_CASE(id##_empty, "empty", length, WORD(0));				\
	STRING_CASE(id##_jhash, "jhash", length, jhash(key, length, seed));		\
	STRING_CASE(id##_jhash2, "jhash2", length, jhash2(key, (length) / 4, seed));	\
	STRING_CASE(id##_hsip, "hsiphash", length, hsiphash(key, length, HSIP));	\
	STRING_CASE(id##_sip, "siphash", length, siphash(key, length, SIP));		\
	static const struct string_cases id = {						\
		&id##_ours, &id##_empty, &id##_jhash, &id##_jhash2, &id##_hsip,		\
		&id##_sip								\
	}

STRING_CASES(any, len);
STRING_CASES(const8, 8);
STRING_CASES(const12, 12);
STRING_CASES(const40, 40);
STRING_CASES(const64, 64);
STRING_CASE(xxh, "xxh64", len, bench_xxh64(key, len, seed));

static const struct {
	const struct string_cases *cases;
	unsigned int len;
} rows[] = {
	{ &const8, 8 }, { &const12, 12 }, { &const40, 40 }, { &const64, 64 },
	{ &any, 3 }, { &any, 8 }, { &any, 12 }, { &any, 17 }, { &any, 24 }, { &any, 40 },
	{ &any, 64 }, { &any, 96 }, { &any, 128 }, { &any, 256 }, { &any, 576 }, { &any, 1500 },
};

static int row(struct bench *b, const struct string_cases *c, unsigned int len)
{
	struct bench_group g = { { "bytes" }, BENCH_STRINGS, BENCH_ALL_MODES, len };

	if (len > TABHASH_WRITTEN_MAX)
		g.modes &= ~BIT(BENCH_WRITTEN);
	snprintf(g.label.key, sizeof(g.label.key), "%s/%u", c == &any ? "bytes" : "const", len);
	bench_add(&g, c->ours, NULL);
	bench_add(&g, c->empty, NULL);
	bench_add(&g, c->jhash, NULL);
	if (len % 4 == 0)
		bench_add(&g, c->jhash2, NULL);
	bench_add(&g, c->hsiphash, NULL);
	bench_add(&g, c->siphash, NULL);
	if (HAVE_XXH64)
		bench_add(&g, &xxh, NULL);
	return tabhash_bench_time(b, &g);
}

int tabhash_bench_bytes(struct bench *b)
{
	unsigned int own = b->params->key_len;
	int i, err = 0;

	for (i = 0; i < ARRAY_SIZE(rows) && !err; i++)
		if (!own || (rows[i].len == own && rows[i].cases != &any))
			err = row(b, rows[i].cases, rows[i].len);
	return err || !own ? err : row(b, &any, own);
}
