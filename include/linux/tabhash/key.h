/* SPDX-License-Identifier: GPL-2.0 */
/* Flow keys without padding, and the order of their endpoints. */
#ifndef _LINUX_TABHASH_KEY_H
#define _LINUX_TABHASH_KEY_H

#include <linux/in6.h>
#include <linux/tabhash/compat.h>
#include <linux/types.h>

/**
 * struct tabhash_key4 - an IPv4 flow: 16 bytes, no padding
 * @saddr: source address
 * @daddr: destination address
 * @sport: source port
 * @dport: destination port
 * @proto: IP protocol, in host order; all 32 bits are hashed
 */
struct tabhash_key4 {
	__be32 saddr;
	__be32 daddr;
	__be16 sport;
	__be16 dport;
	u32 proto;
};

/**
 * struct tabhash_key6 - an IPv6 flow: 40 bytes, no padding
 * @saddr: source address
 * @daddr: destination address
 * @sport: source port
 * @dport: destination port
 * @proto: IP protocol, in host order; all 32 bits are hashed
 */
struct tabhash_key6 {
	struct in6_addr saddr;
	struct in6_addr daddr;
	__be16 sport;
	__be16 dport;
	u32 proto;
};

/*
 * Wire bytes count as little-endian numbers. That is the same on every machine
 * and free on most.
 */
static __always_inline u32 __tabhash_word(__be32 wire)
{
	return le32_to_cpu((__force __le32)wire);
}

static __always_inline u32 __tabhash_port(__be16 wire)
{
	return le16_to_cpu((__force __le16)wire);
}

static __always_inline u32 __tabhash_ports(__be16 sport, __be16 dport)
{
	return __tabhash_port(sport) | __tabhash_port(dport) << 16;
}

/* The direction of a packet is a coin toss, so nothing below branches on it. */
static __always_inline void __tabhash_swap_ports(bool swap, __be16 *sport, __be16 *dport)
{
	__be16 flip = (*sport ^ *dport) & (__force __be16)-(u16)swap;

	*sport ^= flip;
	*dport ^= flip;
}

static __always_inline bool __tabhash_above6(const struct in6_addr *a, __be16 aport,
					     const struct in6_addr *b, __be16 bport)
{
	u64 a0 = get_unaligned_le64(a->s6_addr), a1 = get_unaligned_le64(a->s6_addr + 8);
	u64 b0 = get_unaligned_le64(b->s6_addr), b1 = get_unaligned_le64(b->s6_addr + 8);
	unsigned int above = __tabhash_port(aport) > __tabhash_port(bport);

	above = (a1 > b1) | ((a1 == b1) & above);
	return (a0 > b0) | ((a0 == b0) & above);
}

/**
 * tabhash_key4_order() - make both directions of an IPv4 flow one key
 * @key: the flow; its endpoints, each an address with its port, may be swapped
 */
static __always_inline void tabhash_key4_order(struct tabhash_key4 *key)
{
	bool swap = ((u64)__tabhash_word(key->saddr) << 16 | __tabhash_port(key->sport)) >
		    ((u64)__tabhash_word(key->daddr) << 16 | __tabhash_port(key->dport));
	__be32 flip = (key->saddr ^ key->daddr) & (__force __be32)-(u32)swap;

	key->saddr ^= flip;
	key->daddr ^= flip;
	__tabhash_swap_ports(swap, &key->sport, &key->dport);
}

/**
 * tabhash_key6_order() - make both directions of an IPv6 flow one key
 * @key: the flow; its endpoints, each an address with its port, may be swapped
 */
static inline void tabhash_key6_order(struct tabhash_key6 *key)
{
	bool swap = __tabhash_above6(&key->saddr, key->sport, &key->daddr, key->dport);
	const struct in6_addr addr[2] = { key->saddr, key->daddr };

	key->saddr = addr[swap];
	key->daddr = addr[!swap];
	__tabhash_swap_ports(swap, &key->sport, &key->dport);
}

#endif /* _LINUX_TABHASH_KEY_H */
