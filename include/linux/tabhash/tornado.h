/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/*
 * Tornado tabulation (Bercea et al., arXiv 2308.14134), with 4 derived bytes.
 * Keys that are near each other in hash order get fully random hashes, with
 * high probability. See Documentation/schemes.rst.
 */
#ifndef _LINUX_TABHASH_TORNADO_H
#define _LINUX_TABHASH_TORNADO_H

#include <linux/tabhash/draw.h>
#include <linux/tabhash/lookup.h>

struct tabhash_tornado32;

struct tabhash_tornado32 *tabhash_tornado32_create(const char *name);
struct tabhash_tornado32 *tabhash_tornado32_create_seeded(const char *name,
							  const u8 seed[TABHASH_SEED_SIZE]);
struct tabhash_tornado32 *tabhash_tornado32_get(const char *name);
void tabhash_tornado32_put(struct tabhash_tornado32 *h);
void tabhash_tornado32_destroy(struct tabhash_tornado32 *h);

/*
 * An entry of the first three tables needs 72 bits: a twist, 4 derived bytes and the
 * hash. The twist has its own array, since the proof needs all those bits to be
 * independent.
 */
struct tabhash_tornado32_tables {
	struct tabhash_coeffs coeffs[1];
	u64 entry[8][256];
	u8 twist[3][256];
};

static inline void __tabhash_tornado32_draw(struct tabhash_tornado32_tables *t,
					    struct tabhash_source *src)
{
	unsigned int i;

	__tabhash_draw64(t->entry, sizeof(t->entry), src);
	for (i = 0; i < 3 * 256; i++)
		t->twist[i / 256][i % 256] = src->next(src);
	__tabhash_draw_coeffs(t->coeffs, 1, src);
}

/**
 * tabhash_tornado32() - tornado tabulation of a 32-bit key, in 8 lookups
 * @key: the key
 * @h: the hasher
 *
 * Return: the hash.
 */
static __always_inline u32 tabhash_tornado32(u32 key, const struct tabhash_tornado32 *h)
{
	const struct tabhash_tornado32_tables *t =
		__tabhash_replica(struct tabhash_tornado32_tables, h);
	u8 a = key, b = key >> 8, c = key >> 16;
	u8 last = key >> 24 ^ t->twist[0][a] ^ t->twist[1][b] ^ t->twist[2][c];
	u64 state = t->entry[0][a] ^ t->entry[1][b] ^ t->entry[2][c] ^ t->entry[3][last];
	int i;

	/*
	 * The low byte of the state is the next derived byte: a simple tabulation of all
	 * bytes so far. It is looked up, and then shifted out.
	 */
#pragma GCC unroll 4
	for (i = 4; i < 8; i++)
		state = state >> 8 ^ t->entry[i][(u8)state];
	return state;
}

static inline u32 tabhash_tornado32_flow4_key(const struct tabhash_key4 *key, u32 zone,
					      const struct tabhash_tornado32 *h)
{
	return tabhash_tornado32(__tabhash_sign4(key, zone, __tabhash_coeffs(h), 1), h);
}

static inline u32 tabhash_tornado32_flow6_key(const struct tabhash_key6 *key, u32 zone,
					      const struct tabhash_tornado32 *h)
{
	return tabhash_tornado32(__tabhash_sign6(key, zone, __tabhash_coeffs(h), 1), h);
}

static inline u32 tabhash_tornado32_bytes(const void *data, size_t len,
					  const struct tabhash_tornado32 *h)
{
	return tabhash_tornado32(__tabhash_sign(data, len, __tabhash_coeffs(h), 1), h);
}

#endif /* _LINUX_TABHASH_TORNADO_H */
