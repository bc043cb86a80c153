// SPDX-License-Identifier: GPL-2.0
/* The reference of the signatures, and of the everyday hasher. */

#include <linux/kernel.h>
#include <linux/string.h>

#include "reference-words.h"

/* Positions in a set of coefficients. */
enum {
	FLOW4 = 0, FLOW4_ZONE = 3, WORD, LONG_OFFSET, LONG_SCALE, LONG_POINT,
	FLOW6 = 8, FLOW6_ZONE = 17, PAIR,
	SHORT_WORD = 36, SALT_BASE, SALT_STEP, OFFSET, LENGTH, FOLD, CHUNK = 48,
};

static u64 little(const void *data, unsigned int len)
{
	u64 value = 0;

	while (len--)
		value = value << 8 | ((const u8 *)data)[len];
	return value;
}

void reference_stream(struct reference *r, const char *scheme, const u8 *seed)
{
	siphash_key_t outer = { { little(seed, 8), little(seed + 8, 8) } };
	u8 message[32];

	memcpy(message, seed + 16, 16);
	put_unaligned_le64(siphash(scheme, strlen(scheme), &outer), message + 16);
	for (int i = 0; i < 2; i++) {
		put_unaligned_le64(i, message + 24);
		r->key.key[i] = siphash(message, sizeof(message), &outer);
	}
}

void reference_coefficients(struct reference *r, unsigned int sets, u64 first)
{
	r->sets = sets;
	for (int i = 0; i < sets * COEFF_WORDS; i++)
		r->coeff[i / COEFF_WORDS][i % COEFF_WORDS] = word(r, first + i);
}

void reference_everyday(struct reference *r, const u8 *seed)
{
	reference_stream(r, "everyday", seed);
	r->hash = simple32;
	reference_coefficients(r, 1, 4 * 256);
}

/* Schoolbook multiplication, a byte at a time. */
static void multiply(u64 a, u64 b, u64 *low, u64 *high)
{
	u32 column[17] = {};
	u8 product[16];
	int i, j;

	for (i = 0; i < 8; i++)
		for (j = 0; j < 8; j++)
			column[i + j] += byte(a, i) * byte(b, j);
	for (i = 0; i < 16; i++) {
		product[i] = column[i];
		column[i + 1] += column[i] >> 8;
	}
	*low = little(product, 8);
	*high = little(product + 8, 8);
}

static u64 pairs(const u64 *a, const u32 *x, unsigned int words)
{
	u64 sum = 0;

	for (; words; words -= 2, a += 2, x += 2)
		sum += (a[0] + x[0]) * (a[1] + x[1]);
	return sum;
}

static u64 short_sum(const u64 *c, const u8 *p, size_t len)
{
	u32 x[2] = {};
	u64 first = 0;

	if (len > 8) {
		first = little(p, 8);
		x[0] = little(p + len - 8, 4);
		x[1] = little(p + len - 4, 4);
	} else if (len >= 4) {
		x[0] = little(p, 4);
		x[1] = little(p + len - 4, 4);
	} else if (len) {
		x[0] = p[0] + 256 * p[len / 2];
		x[1] = p[len - 1];
	}
	return (c[SHORT_WORD] | 1) * first + pairs(c + PAIR + len, x, 2);
}

/* In each group of up to 64 bytes the last chunk takes the first coefficients. */
static u64 block_sum(const u64 *c, const u8 *p, size_t len)
{
	u64 lows = 0, highs = 0, low, high;
	size_t at;

	for (at = 0; at < len; at += 16) {
		bool last = at % 64 == 48 || at + 16 >= len;
		const u64 *k = c + CHUNK + (last ? at / 64 * 8 : at / 8 + 2);
		const u8 *chunk = at + 16 > len ? p + len - 16 : p + at;

		multiply(little(chunk, 8) + k[0], little(chunk + 8, 8) + k[1], &low, &high);
		lows += low;
		highs += high;
	}
	return lows * c[FOLD] + highs * c[FOLD + 1];
}

static u64 string_sum(const u64 *c, const u8 *p, size_t len)
{
	u64 value = len, low, high;
	size_t at;

	if (len <= 16)
		return short_sum(c, p, len);
	if (len <= 512)
		return c[OFFSET] + c[LENGTH] * len + block_sum(c, p, len);

	for (at = 0; at < len; at += 512) {
		multiply(value, c[LONG_POINT] >> 4, &low, &high);
		value = low % BIT_ULL(61) + low / BIT_ULL(61) + high * 8 +
			block_sum(c, p + at, min_t(size_t, len - at, 512)) / 16;
	}
	return c[LONG_OFFSET] + (c[LONG_SCALE] | 1) * value;
}

static u64 finish(const struct reference *r, const u64 sum[2])
{
	return r->hash(r, (sum[0] >> 32) + (r->sets > 1 ? sum[1] >> 32 << 32 : 0));
}

/* A key's words are its bytes, but for the last, the protocol, which is a number. */
static u64 flow_sum(const u64 *a, const void *key, unsigned int words, u32 proto)
{
	unsigned int i;
	u32 x[10];

	for (i = 0; i < words - 1; i++)
		x[i] = little(key + 4 * i, 4);
	x[i] = proto;
	return (a[0] | 1) * little(key, 8) + pairs(a + 1, x + 2, words - 2);
}

u64 reference_flow4(const struct reference *r, const struct tabhash_key4 *key, u32 zone)
{
	u64 sum[2] = {};

	for (int i = 0; i < r->sets; i++)
		sum[i] = flow_sum(r->coeff[i] + FLOW4, key, 4, key->proto) +
			 r->coeff[i][FLOW4_ZONE] * zone;
	return finish(r, sum);
}

u64 reference_flow6(const struct reference *r, const struct tabhash_key6 *key, u32 zone)
{
	u64 sum[2] = {};

	for (int i = 0; i < r->sets; i++)
		sum[i] = flow_sum(r->coeff[i] + FLOW6, key, 10, key->proto) +
			 r->coeff[i][FLOW6_ZONE] * zone;
	return finish(r, sum);
}

u64 reference_bytes(const struct reference *r, const u8 *data, size_t len)
{
	u64 sum[2] = {};

	for (int i = 0; i < r->sets; i++)
		sum[i] = string_sum(r->coeff[i], data, len);
	return finish(r, sum);
}

u32 reference_u64(const struct reference *r, u64 key)
{
	return r->hash(r, key * (r->coeff[0][WORD] | 1) >> 32);
}

u32 reference_salted(const struct reference *r, const u8 *data, size_t len, u32 seed)
{
	const u64 *c = r->coeff[0];
	u64 odd = (c[SALT_BASE] | 1) + c[SALT_STEP] / 2 * 2 * seed;

	return r->hash(r, string_sum(c, data, len) * odd >> 32);
}
