// SPDX-License-Identifier: GPL-2.0
/* Hashing packets and dissected keys. */

#include <linux/export.h>
#include <linux/skbuff.h>
#include <linux/tabhash/skb.h>

#include "ports.h"

/* For packets that are not IP: above every protocol number, so it equals no real flow. */
#define PROTO_NOT_IP 0x10000

static __always_inline u32 hash_keys(const struct flow_keys *keys, u32 zone, bool symmetric,
				     const struct tabhash *h)
{
	const struct flow_dissector_key_ports ports = flow_ports(keys);
	const struct tabhash_tables *t = __tabhash_tables(h);
	struct tabhash_key4 key4 = { .proto = PROTO_NOT_IP | ntohs(keys->basic.n_proto) };

	/* The addresses are hashed where they lie. A copy would read them in wider loads. */
	if (keys->control.addr_type == FLOW_DISSECTOR_KEY_IPV6_ADDRS) {
		const struct in6_addr *saddr = &keys->addrs.v6addrs.src;
		const struct in6_addr *daddr = &keys->addrs.v6addrs.dst;
		u32 both = __tabhash_ports(ports.src, ports.dst);
		u8 proto = keys->control.flags & FLOW_DIS_IS_FRAGMENT ? IPPROTO_UDP :
									keys->basic.ip_proto;

		if (symmetric)
			both = __tabhash_order6(&saddr, &daddr, both);
		return __tabhash_finish(__tabhash_sum_flow6(saddr, daddr, both, proto, zone,
							    t->coeffs), t);
	}
	if (keys->control.addr_type == FLOW_DISSECTOR_KEY_IPV4_ADDRS)
		key4 = (struct tabhash_key4){ keys->addrs.v4addrs.src, keys->addrs.v4addrs.dst,
					      ports.src, ports.dst, keys->basic.ip_proto };
	if (symmetric)
		tabhash_key4_order(&key4);
	return __tabhash_finish(__tabhash_sum_key4(&key4, zone, t->coeffs), t);
}

/**
 * tabhash_flow_keys() - hash a dissected packet
 * @keys: from the flow dissector, and not changed
 * @zone: a tenant, zone or namespace id, or 0
 * @h: the hasher
 *
 * Addresses, protocol and ports count, the last as for tabhash_skb_dissect().
 * VLAN ids, flow labels and tunnel keys do not. The fragments of an IPv6
 * datagram may name different protocols (RFC 8200), so all are hashed as UDP.
 *
 * Return: in zone 0, tabhash_flow4() or tabhash_flow6() of the same fields.
 * Without IP addresses, a hash of the EtherType and the zone.
 */
u32 tabhash_flow_keys(const struct flow_keys *keys, u32 zone, const struct tabhash *h)
{
	return hash_keys(keys, zone, false, h);
}
EXPORT_SYMBOL_GPL(tabhash_flow_keys);

/**
 * tabhash_flow_keys_symmetric() - tabhash_flow_keys(), the same in both directions
 * @keys: from the flow dissector, and not changed
 * @zone: a tenant, zone or namespace id, or 0
 * @h: the hasher
 *
 * Return: in zone 0, tabhash_flow4_symmetric() or tabhash_flow6_symmetric().
 */
u32 tabhash_flow_keys_symmetric(const struct flow_keys *keys, u32 zone, const struct tabhash *h)
{
	return hash_keys(keys, zone, true, h);
}
EXPORT_SYMBOL_GPL(tabhash_flow_keys_symmetric);

/**
 * tabhash_skb() - hash the flow of a packet
 * @skb: as for tabhash_skb_dissect(); it may be non-linear, and is not changed
 * @zone: a tenant, zone or namespace id, or 0
 * @h: the hasher
 *
 * Return: tabhash_flow_keys() of its flow. Do not store that in ``skb->hash``.
 */
u32 tabhash_skb(const struct sk_buff *skb, u32 zone, const struct tabhash *h)
{
	struct flow_keys keys;

	tabhash_skb_dissect(skb, &keys);
	return tabhash_flow_keys(&keys, zone, h);
}
EXPORT_SYMBOL_GPL(tabhash_skb);

/**
 * tabhash_skb_symmetric() - tabhash_skb(), the same in both directions
 * @skb: as for tabhash_skb()
 * @zone: a tenant, zone or namespace id, or 0
 * @h: the hasher
 *
 * Return: tabhash_flow_keys_symmetric() of its flow.
 */
u32 tabhash_skb_symmetric(const struct sk_buff *skb, u32 zone, const struct tabhash *h)
{
	struct flow_keys keys;

	tabhash_skb_dissect(skb, &keys);
	return tabhash_flow_keys_symmetric(&keys, zone, h);
}
EXPORT_SYMBOL_GPL(tabhash_skb_symmetric);
