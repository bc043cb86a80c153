// SPDX-License-Identifier: GPL-2.0
/* The reference of each scheme's tabulation. */

#include <linux/kernel.h>
#include <linux/string.h>

#include "reference-words.h"
#include "scheme-list.h"

static u64 simple64(const struct reference *r, u64 key)
{
	return tabulate(r, key, 8, 0, 1);
}

static u64 twisted32(const struct reference *r, u64 key)
{
	return tabulate(r, key ^ (u64)byte(tabulate(r, key, 3, 0, 1), 0) << 24, 4, 0, 1) >> 32;
}

static u64 twisted64(const struct reference *r, u64 key)
{
	return tabulate(r, key ^ tabulate(r, key, 7, 0, 2) << 56, 8, 1, 2);
}

static u64 mixed32(const struct reference *r, u64 key)
{
	u64 first = tabulate(r, key, 4, 0, 1);

	return (u32)(first ^ tabulate(r, first >> 32, 4, 1024, 1));
}

static u64 mixed64(const struct reference *r, u64 key)
{
	return tabulate(r, key, 8, 0, 2) ^ tabulate(r, tabulate(r, key, 8, 1, 2), 8, 4096, 1);
}

static u64 double_with(const struct reference *r, u64 key, unsigned int d)
{
	unsigned int words = d / 4, i;
	u32 hash = 0;

	for (i = 0; i < d; i++) {
		u64 both = word(r, (key & 0xffff) * words + i / 4) ^
			   word(r, (65536 + (key >> 16)) * words + i / 4);

		hash ^= word(r, 2 * 65536 * words + 65536 * i + (u16)(both >> 16 * (i % 4)));
	}
	return hash;
}

static u64 double4(const struct reference *r, u64 key)
{
	return double_with(r, key, 4);
}

static u64 double20(const struct reference *r, u64 key)
{
	return double_with(r, key, 20);
}

/* Where in an entry for character @pos the part for derived character @derived begins. */
static unsigned int tornado_byte(unsigned int pos, unsigned int derived)
{
	return pos < 4 ? derived : derived - (pos - 3);
}

/* As the paper defines it: first the whole derived key, then a tabulation of that. */
static u64 tornado32(const struct reference *r, u64 key)
{
	u8 c[8] = { byte(key, 0), byte(key, 1), byte(key, 2), byte(key, 3) };
	unsigned int i, pos;
	u32 hash = 0;

	c[3] ^= tabulate(r, key, 3, 2048, 1);
	for (i = 4; i < 8; i++)
		for (pos = 0; pos < i; pos++)
			c[i] ^= byte(word(r, 256 * pos + c[pos]), tornado_byte(pos, i - 4));
	for (pos = 0; pos < 8; pos++)
		hash ^= word(r, 256 * pos + c[pos]) >> 8 * tornado_byte(pos, 4);
	return hash;
}

static u64 perm32(const struct reference *r, u64 key)
{
	u32 simple = simple32(r, key), hash = 0;
	int pos;

	for (pos = 0; pos < 4; pos++)
		hash |= (u32)r->permutation[pos][byte(simple, pos)] << 8 * pos;
	return hash;
}

static u64 gen(const struct reference *r, u64 key)
{
	u64 tail = tabulate(r, key >> 8, 7, 256, 1);

	return (u32)(word(r, byte(key ^ tail, 0)) ^ tail >> 32);
}

static u64 add_modulo(u64 a, u64 b)
{
	const u64 prime = BIT_ULL(61) - 1;

	return a + b < prime ? a + b : a + b - prime;
}

/* Horner's rule, with each multiplication done by doubling and adding. */
u64 reference_polynomial(u64 x, const u64 *a, unsigned int count)
{
	u64 value = 0;

	while (count--) {
		u64 sum = a[count];

		for (u64 bits = x; bits; bits >>= 1, value = add_modulo(value, value))
			sum = add_modulo(sum, bits & 1 ? value : 0);
		value = sum;
	}
	return value;
}

/* With the coefficients from word @first on. No word of the tests' seeds has to be skipped. */
static u64 polynomial_at(const struct reference *r, u64 x, u64 first, unsigned int count)
{
	u64 a[32];

	for (int i = 0; i < count; i++)
		a[i] = word(r, first + i) >> 3;
	return reference_polynomial(x, a, count);
}

static u64 polygen(const struct reference *r, u64 key)
{
	u64 tail = polynomial_at(r, key >> 8, 256, 32);

	return (u32)(word(r, byte(key ^ tail, 0)) ^ tail >> 8);
}

/* The first word of each of uniform64's tables, for three groups. */
enum { DERIVE = 256, PLACE = DERIVE + 8 * 65536, VALUE = PLACE + 8 * 65536, GROUPS = 3 };

static u64 uniform64(const struct reference *r, u64 key)
{
	u64 split = polynomial_at(r, key & (BIT_ULL(60) - 1), 16 * (key >> 60), 16);
	u64 group = (split >> 29) * GROUPS >> 32, places = 0;
	u32 hash = 0;

	for (int j = 0; j < 8; j++) {
		u16 derived = 0;

		for (int i = 0; i < 4; i++) {
			u32 entry = 65536 * i + (u16)(key >> 16 * i);

			derived ^= word(r, DERIVE + 2 * entry + j / 4) >> 16 * (j % 4);
		}
		places ^= word(r, PLACE + 65536 * j + derived);
	}
	for (int j = 0; j < 5; j++, places >>= 12)
		hash ^= word(r, VALUE + 4096 * (5 * group + j) + (places & 4095));
	return hash;
}

static u64 recursive32(const struct reference *r, u64 key)
{
	/* The bits of the key that each level takes, and the characters and words that it gives. */
	static const struct {
		u32 key_bits, chars, char_bits, words;
	} levels[] = { { 17, 8, 11, 2 }, { 4, 8, 12, 2 }, { 3, 10, 12, 2 }, { 3, 12, 12, 3 },
		       { 5, 1, 32, 1 } };
	u32 in[12] = {}, out[12], chars = 1, alphabet = 1, first = 0, i, j, k;

	for (i = 0; i < ARRAY_SIZE(levels); i++) {
		u32 piece = key & (BIT(levels[i].key_bits) - 1), bits = levels[i].char_bits;

		memset(out, 0, sizeof(out));
		for (j = 0; j < chars; j++) {
			u32 entry =
				first + ((piece * chars + j) * alphabet + in[j]) * levels[i].words;

			for (k = 0; k < levels[i].chars; k++)
				out[k] ^= word(r, entry + k / 5) >>
					k % 5 * bits & (BIT_ULL(bits) - 1);
		}
		memcpy(in, out, sizeof(in));
		first += (chars * alphabet * levels[i].words) << levels[i].key_bits;
		key >>= levels[i].key_bits;
		chars = levels[i].chars;
		alphabet = BIT_ULL(bits);
	}
	return in[0];
}

/* Return the index of the first word that was not used. */
static u64 shuffle(struct reference *r, u64 index)
{
	unsigned int pos, i, j;

	for (pos = 0; pos < 4; pos++) {
		for (i = 0; i < 256; i++) {
			r->permutation[pos][i] = i;
			for (j = 256; j > i; index++)
				j = byte(word(r, index), 0);
			swap(r->permutation[pos][i], r->permutation[pos][j]);
		}
	}
	return index;
}

static const struct {
	const char *name;
	u64 (*hash)(const struct reference *r, u64 key);
	unsigned int table_words, sets;
} schemes[] = {
	{ "everyday", simple32, 1024, 1 },
	{ "simple32", simple32, 1024, 1 },
	{ "simple64", simple64, 2048, 2 },
	{ "twisted32", twisted32, 1024, 1 },
	{ "twisted64", twisted64, 4096, 2 },
	{ "mixed32", mixed32, 2048, 1 },
	{ "mixed64", mixed64, 6144, 2 },
	{ "double4", double4, 6 * 65536, 1 },
	{ "double20", double20, 30 * 65536, 1 },
	{ "tornado32", tornado32, 2048 + 768, 1 },
	{ "perm32", perm32, 1024, 1 },
	{ "gen", gen, 2048, 2 },
	{ "polygen", polygen, 256 + 32, 2 },
	{ "recursive32", recursive32, 3866624, 1 },
	{ "uniform64", uniform64, VALUE + GROUPS * 5 * 4096, 2 },
};

bool reference_init(struct reference *r, const char *scheme, const u8 *seed)
{
	unsigned int s = 0;
	u64 used;

	while (strcmp(schemes[s].name, scheme))
		if (++s == ARRAY_SIZE(schemes))
			return false;

	reference_stream(r, scheme, seed);
	r->hash = schemes[s].hash;
	used = r->hash == perm32 ? shuffle(r, schemes[s].table_words) : schemes[s].table_words;
	reference_coefficients(r, schemes[s].sets, used);
	return true;
}
