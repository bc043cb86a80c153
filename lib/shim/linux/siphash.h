/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/* SipHash-2-4, under the kernel's names. It only expands seeds, so libtabhash needs no library. */
#ifndef TABHASH_SHIM_SIPHASH_H
#define TABHASH_SHIM_SIPHASH_H

#include <linux/unaligned.h>

typedef struct {
	u64 key[2];
} siphash_key_t;

static inline u64 sip_rotate(u64 word, int bits)
{
	return word << bits | word >> (64 - bits);
}

static inline void sip_half_round(u64 *a, u64 *b, u64 *c, u64 *d, int b_bits, int d_bits)
{
	*a += *b;
	*c += *d;
	*b = sip_rotate(*b, b_bits) ^ *a;
	*d = sip_rotate(*d, d_bits) ^ *c;
	*a = sip_rotate(*a, 32);
}

static inline void sip_rounds(u64 *v, int rounds)
{
	while (rounds--) {
		sip_half_round(&v[0], &v[1], &v[2], &v[3], 13, 16);
		sip_half_round(&v[2], &v[1], &v[0], &v[3], 17, 21);
	}
}

static inline u64 siphash(const void *data, size_t len, const siphash_key_t *key)
{
	const char *start = "somepseudorandomlygeneratedbytes";
	u64 v[4], word;

	for (int i = 0; i < 4; i++)
		v[i] = __builtin_bswap64(get_unaligned_le64(start + 8 * i)) ^ key->key[i % 2];
	/* The last word has the bytes that are left over, and the length in its top byte. */
	for (size_t at = 0; at <= len; at += 8) {
		u8 bytes[8] = { [7] = len };

		memcpy(bytes, (const u8 *)data + at, len - at < 8 ? len - at : 8);
		word = get_unaligned_le64(bytes);
		v[3] ^= word;
		sip_rounds(v, 2);
		v[0] ^= word;
	}
	v[2] ^= 0xff;
	sip_rounds(v, 4);
	return v[0] ^ v[1] ^ v[2] ^ v[3];
}

static inline u64 siphash_1u64(u64 a, const siphash_key_t *key)
{
	const u64 word = htole64(a);

	return siphash(&word, sizeof(word), key);
}

static inline u64 siphash_4u64(u64 a, u64 b, u64 c, u64 d, const siphash_key_t *key)
{
	const u64 words[] = { htole64(a), htole64(b), htole64(c), htole64(d) };

	return siphash(words, sizeof(words), key);
}

#endif /* TABHASH_SHIM_SIPHASH_H */
