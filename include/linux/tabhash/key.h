/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/* Flow keys without padding, and the order of their endpoints. */
#ifndef _LINUX_TABHASH_KEY_H
#define _LINUX_TABHASH_KEY_H

#include <linux/bitops.h>
#include <linux/in6.h>
#include <linux/tabhash/load.h>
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
 * Addresses and ports are hashed as if their bytes were little-endian numbers. That
 * gives the same hash on every machine, and needs no byte swap on most.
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
	return __tabhash_join16(__tabhash_port(sport), __tabhash_port(dport));
}

static __always_inline u64 __tabhash_quad(__be32 low, __be32 high)
{
	return __tabhash_join32(__tabhash_word(low), __tabhash_word(high));
}

/* Outside the kernel, the member s6_addr32 does not always exist. */
static __always_inline const __be32 *__tabhash_words(const struct in6_addr *address)
{
	return (const __be32 *)address;
}

static __always_inline __be32 __tabhash_wire(u32 word)
{
	return (__force __be32)cpu_to_le32(word);
}

static __always_inline void __tabhash_set_ports(u32 ports, __be16 *sport, __be16 *dport)
{
	*sport = (__force __be16)cpu_to_le16(ports);
	*dport = (__force __be16)cpu_to_le16(ports >> 16);
}

/*
 * These two functions put the lesser endpoint first, and return the two ports as one
 * word. They do not branch on the order, because the CPU cannot predict a packet's
 * direction.
 */
static __always_inline u32 __tabhash_order4(__be32 *saddr, __be32 *daddr, u32 ports)
{
	u64 source = __tabhash_join32(rol32(ports, 16), __tabhash_word(*saddr));
	u64 dest = __tabhash_join32(ports, __tabhash_word(*daddr));
	u64 lesser = source < dest ? source : dest, greater = source < dest ? dest : source;

	*saddr = __tabhash_wire(lesser >> 32);
	*daddr = __tabhash_wire(greater >> 32);
	return greater;
}

static __always_inline u32 __tabhash_order6(const struct in6_addr **saddr,
					    const struct in6_addr **daddr, u32 ports)
{
	const struct in6_addr *from = *saddr, *to = *daddr;
	const __be32 *s = __tabhash_words(from), *d = __tabhash_words(to);
	u64 source = __tabhash_word(s[1]), dest = __tabhash_word(d[1]);
	unsigned long swap;

	/* Each half of an address counts as one number, so its second word comes first. */
	if (source == dest) {
		source = __tabhash_word(s[0]);
		dest = __tabhash_word(d[0]);
	}
	if (source == dest) {
		source = __tabhash_quad(s[2], s[3]);
		dest = __tabhash_quad(d[2], d[3]);
	}
	swap = -(unsigned long)(source > dest);
	if (unlikely(source == dest))
		swap = -(unsigned long)((u16)ports > ports >> 16);
	OPTIMIZER_HIDE_VAR(swap);

#ifdef __bpf__
	/* The verifier allows no bit operations on pointers. */
	*saddr = swap ? to : from;
	*daddr = swap ? from : to;
#else
	{
		unsigned long flip = ((unsigned long)from ^ (unsigned long)to) & swap;

		*saddr = (const struct in6_addr *)((unsigned long)from ^ flip);
		*daddr = (const struct in6_addr *)((unsigned long)to ^ flip);
	}
#endif
	return rol32(ports, 16 & swap);
}

/**
 * tabhash_key4_order() - make both directions of an IPv4 flow one key
 * @key: the flow; its endpoints, each an address with its port, may be swapped
 */
static __always_inline void tabhash_key4_order(struct tabhash_key4 *key)
{
	u32 ports = __tabhash_ports(key->sport, key->dport);

	ports = __tabhash_order4(&key->saddr, &key->daddr, ports);
	__tabhash_set_ports(ports, &key->sport, &key->dport);
}

/**
 * tabhash_key6_order() - make both directions of an IPv6 flow one key
 * @key: the flow; its endpoints, each an address with its port, may be swapped
 */
static __always_inline void tabhash_key6_order(struct tabhash_key6 *key)
{
	const struct in6_addr *saddr = &key->saddr, *daddr = &key->daddr;
	u32 ports = __tabhash_order6(&saddr, &daddr, __tabhash_ports(key->sport, key->dport));
	__be32 *source = (__be32 *)&key->saddr, *dest = (__be32 *)&key->daddr;
	int i;

	/* Word by word, since a copy of a whole address would use wider loads. */
#pragma GCC unroll 4
	for (i = 0; i < 4; i++) {
		u32 lesser = __tabhash_apart(__tabhash_word(__tabhash_words(saddr)[i]));
		u32 greater = __tabhash_apart(__tabhash_word(__tabhash_words(daddr)[i]));

		source[i] = __tabhash_wire(lesser);
		dest[i] = __tabhash_wire(greater);
	}
	__tabhash_set_ports(ports, &key->sport, &key->dport);
}

#endif /* _LINUX_TABHASH_KEY_H */
