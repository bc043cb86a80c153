/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/*
 * Signatures. Not API.
 *
 * Tabulation needs a lookup for each byte, so a long key is first reduced to a 32-bit
 * signature, by multiplying its words with random coefficients. Each __tabhash_sum_*()
 * returns a 64-bit sum, whose top 32 bits are the signature.
 *
 * The "collision bound" of a function is the greatest probability that two different
 * keys get the same signature. The proofs are in
 * signatures.rst, in tabhash's documentation.
 */
#ifndef _LINUX_TABHASH_SIGNATURE_H
#define _LINUX_TABHASH_SIGNATURE_H

#include <linux/tabhash/key.h>

#define TABHASH_CHUNK	16	/* bytes that one wide multiplication takes */
#define TABHASH_BLOCK	512	/* bytes that the chunk coefficients cover */
#define TABHASH_INLINE	64	/* constant lengths up to this are inlined */

/*
 * The random coefficients. Seeds depend on their order, which keeps those that one kind
 * of key needs in as few cache lines as possible.
 */
struct tabhash_coeffs {
	u64 flow4[3], flow4_zone;		/* the first is odd */
	u64 word;				/* odd */
	u64 long_offset, long_scale;		/* the second is odd */
	u64 long_point;				/* below 2^60 */

	u64 flow6[9], flow6_zone;		/* the first is odd */
	u64 pair[TABHASH_CHUNK + 2];
	u64 short_word;				/* odd */
	u64 salt_base, salt_step;		/* odd, even */
	u64 offset, length, fold[2], unused[5];

	u64 chunk[TABHASH_BLOCK / 8];
};

/* The low half of a * b; the high half goes to *high. */
static __always_inline u64 __tabhash_mul(u64 a, u64 b, u64 *high)
{
#if defined(__x86_64__) && !defined(__bpf__)
	/* With __int128, gcc makes needless moves and spills. */
	asm("mulq %3" : "=a" (a), "=d" (*high) : "%0" (a), "r" (b) : "cc");
	return a;
#elif defined(CONFIG_ARCH_SUPPORTS_INT128) && defined(__SIZEOF_INT128__)
	__uint128_t product = (__uint128_t)a * b;

	*high = product >> 64;
	return product;
#else
	u64 low = (u64)(u32)a * (u32)b;
	u64 mid = (a >> 32) * (u32)b + (low >> 32);
	u64 mid2 = (u32)a * (b >> 32) + (u32)mid;

	*high = (a >> 32) * (b >> 32) + (mid >> 32) + (mid2 >> 32);
	return mid2 << 32 | (u32)low;
#endif
}

/* One term of pair-multiply-shift, which hashes two words with one multiplication. */
static __always_inline u64 __tabhash_pair(u32 x, u32 y, const u64 a[2])
{
	return (a[0] + x) * (a[1] + y);
}

static __always_inline u64 __tabhash_pair_at(const u8 *x, const u8 *y, enum tabhash_fields fields,
					     const u64 a[2])
{
	return __tabhash_pair(__tabhash_read32(x, fields), get_unaligned_le32(y), a);
}

/* Multiply-shift. Collision bound: 2^-31. */
static __always_inline u64 __tabhash_sum_u64(u64 key, const struct tabhash_coeffs *c)
{
	return key * c->word;
}

static __always_inline u64 __tabhash_wire_pair(const __be32 w[2], const u64 a[2])
{
	return __tabhash_pair(__tabhash_word(w[0]), __tabhash_word(w[1]), a);
}

/*
 * Flows. Collision bound: 2^-31. The first 8 bytes are multiplied as one number, which
 * is cheaper than a pair; the proof allows only one such term. When the zone is the
 * constant 0, the compiler drops its term.
 */
static __always_inline u64 __tabhash_sum_flow4(__be32 saddr, __be32 daddr, u32 ports, u32 proto,
					       u32 zone, const struct tabhash_coeffs *c)
{
	return c->flow4_zone * zone + c->flow4[0] * __tabhash_quad(saddr, daddr) +
	       __tabhash_pair(ports, proto, c->flow4 + 1);
}

static __always_inline u64 __tabhash_sum_key4(const struct tabhash_key4 *key, u32 zone,
					      const struct tabhash_coeffs *c)
{
	return __tabhash_sum_flow4(key->saddr, key->daddr, __tabhash_ports(key->sport, key->dport),
				   key->proto, zone, c);
}

static __always_inline u64 __tabhash_sum_flow6(const struct in6_addr *saddr,
					       const struct in6_addr *daddr, u32 ports, u32 proto,
					       u32 zone, const struct tabhash_coeffs *c)
{
	const __be32 *s = __tabhash_words(saddr), *d = __tabhash_words(daddr);
	const u64 *a = c->flow6;

	return c->flow6_zone * zone + a[0] * __tabhash_quad(s[0], s[1]) +
	       __tabhash_wire_pair(s + 2, a + 1) + __tabhash_wire_pair(d, a + 3) +
	       __tabhash_wire_pair(d + 2, a + 5) + __tabhash_pair(ports, proto, a + 7);
}

static __always_inline u64 __tabhash_sum_key6(const struct tabhash_key6 *key, u32 zone,
					      const struct tabhash_coeffs *c)
{
	return __tabhash_sum_flow6(&key->saddr, &key->daddr,
				   __tabhash_ports(key->sport, key->dport), key->proto, zone, c);
}

/*
 * Up to 16 bytes. Collision bound: 2^-31. The loads may overlap each other, so that none
 * goes past the buffer. The length chooses the coefficients, and so needs no term of its
 * own.
 */
static __always_inline u64 __tabhash_sum_short(const u8 *p, size_t len, enum tabhash_fields fields,
					       const struct tabhash_coeffs *c)
{
	const u64 *a = c->pair + len;

	if (len > 8)
		return c->short_word * __tabhash_read64(p, TABHASH_WORDS) +
		       __tabhash_pair_at(p + len - 8, p + len - 4, fields, a);
	if (len >= 4)
		return __tabhash_pair_at(p, p + len - 4, TABHASH_WORDS, a);
	if (len)
		return __tabhash_pair(p[0] | p[len / 2] << 8, p[len - 1], a);
	return __tabhash_pair(0, 0, a);
}

/*
 * NH, the hash of UMAC, makes a 128-bit product of each 16-byte chunk. We sum the low
 * halves and the high halves separately, which avoids carries.
 */
struct tabhash_nh {
	u64 low, high;
};

static __always_inline void __tabhash_nh_add(struct tabhash_nh *nh, const u8 *p,
					     enum tabhash_fields fields, const u64 k[2])
{
	u64 high;

	nh->low += __tabhash_mul(__tabhash_read64(p, __tabhash_leading(fields)) + k[0],
				 __tabhash_read64(p + 8, fields) + k[1], &high);
	nh->high += high;
	/* Without these, gcc does all multiplications first and runs out of registers. */
	OPTIMIZER_HIDE_VAR(nh->low);
	OPTIMIZER_HIDE_VAR(nh->high);
}

/*
 * Add 1 to 64 bytes to the sums. The last chunk is the 16 bytes that end at @p + @len.
 * It may begin before @p, which is safe because the whole string has at least 16 bytes.
 */
static __always_inline void __tabhash_nh_tail(struct tabhash_nh *nh, const u8 *p, size_t len,
					      enum tabhash_fields fields, const u64 *k)
{
	__tabhash_nh_add(nh, p + len - TABHASH_CHUNK, fields, k);
	fields = __tabhash_leading(fields);
	if (len > 16)
		__tabhash_nh_add(nh, p, fields, k + 2);
	if (len > 32)
		__tabhash_nh_add(nh, p + 16, fields, k + 4);
	if (len > 48)
		__tabhash_nh_add(nh, p + 32, fields, k + 6);
}

static __always_inline u64 __tabhash_nh_fold(const struct tabhash_nh *nh,
					     const struct tabhash_coeffs *c)
{
	return nh->low * c->fold[0] + nh->high * c->fold[1];
}

/* 17 to 64 bytes. Collision bound: 2^-31. */
static __always_inline u64 __tabhash_sum_medium(const u8 *p, size_t len, enum tabhash_fields fields,
						const struct tabhash_coeffs *c)
{
	struct tabhash_nh nh = {};

	__tabhash_nh_tail(&nh, p, len, fields, c->chunk);
	return c->offset + c->length * len + __tabhash_nh_fold(&nh, c);
}

/* NH of 1 to TABHASH_BLOCK bytes, folded to 64 bits. */
static __always_inline u64 __tabhash_fold_block(const u8 *p, size_t len,
						const struct tabhash_coeffs *c)
{
	struct tabhash_nh nh = {};
	const u64 *k = c->chunk;

#ifdef __bpf__
	/*
	 * Without CAP_PERFMON, the verifier assumes that a loop may run past its end. The asm keeps
	 * the unrolled steps apart, or they would overflow the stack.
	 */
#pragma unroll
	for (; len > 64; len -= 64, p += 64, k += 8) {
		__tabhash_nh_tail(&nh, p, 64, TABHASH_BUFFER, k);
		asm volatile("" : "+r" (nh.low), "+r" (nh.high) : : "memory");
	}
#else
	for (; len > 64; len -= 64, p += 64, k += 8)
		__tabhash_nh_tail(&nh, p, 64, TABHASH_BUFFER, k);
#endif
	__tabhash_nh_tail(&nh, p, len, TABHASH_BUFFER, k);
	return __tabhash_nh_fold(&nh, c);
}

/* 17 to 512 bytes. Collision bound: 2^-31. */
static __always_inline u64 __tabhash_sum_block(const u8 *p, size_t len,
					       const struct tabhash_coeffs *c)
{
	return c->offset + c->length * len + __tabhash_fold_block(p, len, c);
}

/* Any length above 16 bytes; in module/signature.c. */
u64 __tabhash_sum_long(const u8 *p, size_t len, const struct tabhash_coeffs *c);

static __always_inline u64 __tabhash_sum_fields(const void *data, size_t len,
						enum tabhash_fields fields,
						const struct tabhash_coeffs *c)
{
	const u8 *p = (const u8 *)data;

	if (len <= TABHASH_CHUNK)
		return __tabhash_sum_short(p, len, fields, c);
	if (__builtin_constant_p(len) && len <= TABHASH_INLINE)
		return __tabhash_sum_medium(p, len, fields, c);
	return __tabhash_sum_long(p, len, c);
}

static __always_inline u64 __tabhash_sum_bytes(const void *data, size_t len,
					       const struct tabhash_coeffs *c)
{
	return __tabhash_sum_fields(data, len, TABHASH_WORDS, c);
}

/*
 * Signatures for the schemes other than the everyday hash. With @n = 2, a second set of
 * coefficients adds 32 high bits, which squares the collision bound.
 */
static __always_inline u64 __tabhash_sign4(const struct tabhash_key4 *key, u32 zone,
					   const struct tabhash_coeffs *c, unsigned int n)
{
	return __tabhash_sum_key4(key, zone, c) >> 32 |
	       (n > 1 ? __tabhash_sum_key4(key, zone, c + 1) >> 32 << 32 : 0);
}

static __always_inline u64 __tabhash_sign6(const struct tabhash_key6 *key, u32 zone,
					   const struct tabhash_coeffs *c, unsigned int n)
{
	return __tabhash_sum_key6(key, zone, c) >> 32 |
	       (n > 1 ? __tabhash_sum_key6(key, zone, c + 1) >> 32 << 32 : 0);
}

static __always_inline u64 __tabhash_sign(const void *data, size_t len,
					  const struct tabhash_coeffs *c, unsigned int n)
{
	return __tabhash_sum_bytes(data, len, c) >> 32 |
	       (n > 1 ? __tabhash_sum_bytes(data, len, c + 1) >> 32 << 32 : 0);
}

#endif /* _LINUX_TABHASH_SIGNATURE_H */
