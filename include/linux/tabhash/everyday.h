/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/*
 * The everyday hash, which is the one that replaces jhash. It reduces a key to a
 * 32-bit signature, looks up each byte of that in a table of its own, and XORs the
 * four entries. A 32-bit key is its own signature.
 */
#ifndef _LINUX_TABHASH_EVERYDAY_H
#define _LINUX_TABHASH_EVERYDAY_H

#include <linux/tabhash/draw.h>
#include <linux/tabhash/lookup.h>
#include <linux/tabhash/score.h>

/* A hasher: one set of random tables. The pointer is a handle; do not dereference it. */
struct tabhash;

struct tabhash_tables {
	struct tabhash_coeffs coeffs[1];
	u32 entry[4][256];
};

static inline void __tabhash_draw(struct tabhash_tables *t, struct tabhash_source *src)
{
	__tabhash_draw32(t->entry, sizeof(t->entry), src);
	__tabhash_draw_coeffs(t->coeffs, 1, src);
}

static __always_inline const struct tabhash_tables *__tabhash_tables(const struct tabhash *h)
{
	return __tabhash_replica(struct tabhash_tables, h);
}

/* __tabhash_lookup32() of the signature, which is the top half of @sum. */
static __always_inline u32 __tabhash_finish(u64 sum, const struct tabhash_tables *t)
{
#ifdef __bpf__
	/*
	 * BPF has neither indexed loads nor byte registers. Each byte is shifted straight to its
	 * offset, and the base is added in place, which saves six instructions.
	 */
	u32 hash = 0;
	int i;

#pragma unroll
	for (i = 0; i < 4; i++) {
		unsigned long at;

		if (i % 2 == 0) {
			sum >>= i ? 16 : 30;
			OPTIMIZER_HIDE_VAR(sum);
		}
		at = sum >> i % 2 * 8 & 255 * sizeof(u32);
		asm("%0 += %1" : "+r" (at) : "r" (t));
		hash ^= ((const struct tabhash_tables *)at)->entry[i][0];
	}
	return __tabhash_joined(hash);
#else
	/* One chain of XORs takes the fewest instructions. The compiler must not rearrange it. */
	unsigned long signature = sum >> 32;
	u32 hash = t->entry[3][sum >> 56];

	OPTIMIZER_HIDE_VAR(signature);
	OPTIMIZER_HIDE_VAR(hash);
	hash ^= t->entry[0][(u8)signature];
	OPTIMIZER_HIDE_VAR(hash);
	hash ^= t->entry[1][(u8)(signature >> 8)];
	OPTIMIZER_HIDE_VAR(hash);
	return hash ^ t->entry[2][(u8)(signature >> 16)];
#endif
}

static __always_inline u32 __tabhash_u64(u64 key, const struct tabhash_tables *t)
{
	return __tabhash_finish(__tabhash_sum_u64(key, t->coeffs), t);
}

/**
 * tabhash_u32() - hash a 32-bit key
 * @key: the key
 * @h: the hasher
 *
 * Return: the hash. Its low and its high bits are equally good.
 */
static __always_inline u32 tabhash_u32(u32 key, const struct tabhash *h)
{
	return __tabhash_lookup32(key, __tabhash_tables(h)->entry);
}

/**
 * tabhash_u64() - hash a 64-bit key
 * @key: the key
 * @h: the hasher
 *
 * Return: the hash.
 */
static __always_inline u32 tabhash_u64(u64 key, const struct tabhash *h)
{
	return __tabhash_u64(key, __tabhash_tables(h));
}

/**
 * tabhash() - hash a string of bytes
 * @data: the bytes, at any alignment; none outside them is read
 * @len: the number of bytes; the code is fastest when this is a constant
 * @h: the hasher
 *
 * The padding of a struct is hashed like any other byte: zero it, or have none. A struct that
 * you have just filled is hashed fastest if no store to it was narrower than 4 bytes.
 *
 * Return: the hash. Two different strings of up to n bytes get the same hash
 * with a probability of at most 5 * 2^-32 + n * 2^-68.
 */
static __always_inline u32 tabhash(const void *data, size_t len, const struct tabhash *h)
{
	const struct tabhash_tables *t = __tabhash_tables(h);

	return __tabhash_finish(__tabhash_sum_bytes(data, len, t->coeffs), t);
}

/**
 * tabhash_flow4_key() - hash an IPv4 flow within a zone
 * @key: the flow; for one hash in both directions, call tabhash_key4_order() first
 * @zone: a number that keeps equal flows apart, such as a tenant's id; or 0
 * @h: the hasher
 *
 * Return: the hash. With a @zone of 0 it equals tabhash_flow4() of the fields.
 */
static __always_inline u32 tabhash_flow4_key(const struct tabhash_key4 *key, u32 zone,
					     const struct tabhash *h)
{
	const struct tabhash_tables *t = __tabhash_tables(h);

	return __tabhash_finish(__tabhash_sum_key4(key, zone, t->coeffs), t);
}

/**
 * tabhash_flow6_key() - hash an IPv6 flow within a zone
 * @key: the flow; for one hash in both directions, call tabhash_key6_order() first
 * @zone: a number that keeps equal flows apart, such as a tenant's id; or 0
 * @h: the hasher
 *
 * Return: the hash. With a @zone of 0 it equals tabhash_flow6() of the fields.
 */
static __always_inline u32 tabhash_flow6_key(const struct tabhash_key6 *key, u32 zone,
					     const struct tabhash *h)
{
	const struct tabhash_tables *t = __tabhash_tables(h);

	return __tabhash_finish(__tabhash_sum_key6(key, zone, t->coeffs), t);
}

/**
 * tabhash_flow4() - hash an IPv4 flow
 * @saddr: source address
 * @daddr: destination address
 * @sport: source port; 0 where there is none, and in every fragment
 * @dport: destination port, likewise
 * @proto: IP protocol
 * @h: the hasher
 *
 * Return: the hash.
 */
static __always_inline u32 tabhash_flow4(__be32 saddr, __be32 daddr, __be16 sport, __be16 dport,
					 u8 proto, const struct tabhash *h)
{
	const struct tabhash_key4 key = { saddr, daddr, sport, dport, proto };

	return tabhash_flow4_key(&key, 0, h);
}

/**
 * tabhash_flow6() - hash an IPv6 flow
 * @saddr: source address
 * @daddr: destination address
 * @sport: source port; 0 where there is none, and in every fragment
 * @dport: destination port, likewise
 * @proto: the protocol after the extension headers
 * @h: the hasher
 *
 * Return: the hash.
 */
static __always_inline u32 tabhash_flow6(const struct in6_addr *saddr, const struct in6_addr *daddr,
					 __be16 sport, __be16 dport, u8 proto,
					 const struct tabhash *h)
{
	const struct tabhash_tables *t = __tabhash_tables(h);

	return __tabhash_finish(__tabhash_sum_flow6(saddr, daddr, __tabhash_ports(sport, dport),
						    proto, 0, t->coeffs), t);
}

/**
 * tabhash_flow4_symmetric() - hash an IPv4 flow, the same in both directions
 * @saddr: one address
 * @daddr: the other address
 * @sport: the port at @saddr
 * @dport: the port at @daddr
 * @proto: IP protocol
 * @h: the hasher
 *
 * Return: tabhash_flow4() of one of the two directions.
 */
static __always_inline u32 tabhash_flow4_symmetric(__be32 saddr, __be32 daddr, __be16 sport,
						   __be16 dport, u8 proto, const struct tabhash *h)
{
	const struct tabhash_tables *t = __tabhash_tables(h);
	u32 ports = __tabhash_order4(&saddr, &daddr, __tabhash_ports(sport, dport));

	return __tabhash_finish(__tabhash_sum_flow4(saddr, daddr, ports, proto, 0, t->coeffs), t);
}

/**
 * tabhash_flow6_symmetric() - hash an IPv6 flow, the same in both directions
 * @saddr: one address
 * @daddr: the other address
 * @sport: the port at @saddr
 * @dport: the port at @daddr
 * @proto: the protocol after the extension headers
 * @h: the hasher
 *
 * Return: tabhash_flow6() of one of the two directions.
 */
static __always_inline u32 tabhash_flow6_symmetric(const struct in6_addr *saddr,
						   const struct in6_addr *daddr, __be16 sport,
						   __be16 dport, u8 proto, const struct tabhash *h)
{
	const struct tabhash_tables *t = __tabhash_tables(h);
	u32 ports = __tabhash_order6(&saddr, &daddr, __tabhash_ports(sport, dport));

	return __tabhash_finish(__tabhash_sum_flow6(saddr, daddr, ports, proto, 0, t->coeffs), t);
}

/* A random 64-bit number for each of a table's seeds. */
static __always_inline u64 __tabhash_salt(u32 seed, const struct tabhash_coeffs *c)
{
	return c->salt_base + c->salt_step * seed;
}

/**
 * tabhash_salted() - hash a string of bytes under a seed that can change
 * @data: the bytes
 * @len: the number of bytes
 * @seed: any number; keys that collide under one seed are spread out by the next
 * @h: the hasher
 *
 * This is for the ``hashfn`` of an rhashtable that has a hasher of its own.
 *
 * Return: the hash.
 */
static __always_inline u32 tabhash_salted(const void *data, u32 len, u32 seed,
					  const struct tabhash *h)
{
	const struct tabhash_tables *t = __tabhash_tables(h);
	const struct tabhash_coeffs *c = t->coeffs;

	/*
	 * The seed chooses the multiplier that turns the 64-bit sum into the signature.
	 * So a new seed separates even keys that had the same signature.
	 */
	return __tabhash_finish(__tabhash_sum_fields(data, len, __tabhash_fields_of(len), c) *
				__tabhash_salt(seed, c), t);
}

#endif /* _LINUX_TABHASH_EVERYDAY_H */
