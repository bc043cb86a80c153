// SPDX-License-Identifier: GPL-2.0
/* From packets and dissected keys to flows. */

#include <linux/export.h>
#include <linux/skbuff.h>
#include <linux/tabhash/skb.h>
#include <net/flow_dissector.h>
#include <net/ipv6.h>

/* Above every IP protocol, so that other packets share a key with no flow. */
#define PROTO_NOT_IP 0x10000

/*
 * The dissector also puts an IPsec SPI here, which differs by direction, and on
 * request the ports of a first fragment, which the later ones lack.
 */
static struct flow_dissector_key_ports flow_ports(const struct flow_keys *keys)
{
	u8 proto = keys->basic.ip_proto;

	if (!(keys->control.flags & FLOW_DIS_IS_FRAGMENT) &&
	    (proto == IPPROTO_TCP || proto == IPPROTO_UDP || proto == IPPROTO_SCTP))
		return keys->ports;
	return (struct flow_dissector_key_ports){};
}

/* The dissector stops at AH, which in IPv6 is one more extension header. */
static void skip_ipv6_ah(const struct sk_buff *skb, struct flow_keys *keys)
{
	u8 proto = NEXTHDR_AUTH;
	__be16 fragment;
	int offset;

	offset = ipv6_skip_exthdr(skb, keys->control.thoff, &proto, &fragment);
	if (offset < 0)
		return;
	keys->basic.ip_proto = proto;
	keys->ports.ports = 0;
	if (fragment & htons(IP6_OFFSET | IP6_MF))
		keys->control.flags |= FLOW_DIS_IS_FRAGMENT;
	else if (skb_copy_bits(skb, offset, &keys->ports, sizeof(keys->ports)))
		keys->ports.ports = 0;
}

/**
 * tabhash_skb_dissect() - find the flow that tabhash_skb() hashes
 * @skb: the packet, with its protocol and network header set, and a device or a socket
 * @keys: filled in
 *
 * The flow is that of the outermost IP header, behind any VLAN tags. Its protocol
 * is the one after the IPv6 extension headers. Its ports are those of TCP, UDP and
 * SCTP, and 0 for other protocols, in every fragment, and where they are cut off.
 *
 * Context: any but NMI.
 * Return: whether the packet has a whole IPv4 or IPv6 header.
 */
bool tabhash_skb_dissect(const struct sk_buff *skb, struct flow_keys *keys)
{
	bool ipv6;

	/* On failure the keys hold what came before the damage, which is what we want. */
	skb_flow_dissect_flow_keys(skb, keys, FLOW_DISSECTOR_F_STOP_BEFORE_ENCAP);
	ipv6 = keys->control.addr_type == FLOW_DISSECTOR_KEY_IPV6_ADDRS;
	if (ipv6 && keys->basic.ip_proto == NEXTHDR_AUTH &&
	    !(keys->control.flags & FLOW_DIS_IS_FRAGMENT))
		skip_ipv6_ah(skb, keys);
	keys->ports = flow_ports(keys);
	return ipv6 || keys->control.addr_type == FLOW_DISSECTOR_KEY_IPV4_ADDRS;
}
EXPORT_SYMBOL_GPL(tabhash_skb_dissect);

static __always_inline u32 hash_keys(const struct flow_keys *keys, u32 zone, bool symmetric,
				     const struct tabhash *h)
{
	const struct flow_dissector_key_ports ports = flow_ports(keys);
	struct tabhash_key4 key4 = { .proto = PROTO_NOT_IP | ntohs(keys->basic.n_proto) };

	if (keys->control.addr_type == FLOW_DISSECTOR_KEY_IPV6_ADDRS) {
		struct tabhash_key6 key6 = { keys->addrs.v6addrs.src, keys->addrs.v6addrs.dst,
					     ports.src, ports.dst, keys->basic.ip_proto };

		if (symmetric)
			tabhash_key6_order(&key6);
		return tabhash_flow6_key(&key6, zone, h);
	}
	if (keys->control.addr_type == FLOW_DISSECTOR_KEY_IPV4_ADDRS)
		key4 = (struct tabhash_key4){ keys->addrs.v4addrs.src, keys->addrs.v4addrs.dst,
					      ports.src, ports.dst, keys->basic.ip_proto };
	if (symmetric)
		tabhash_key4_order(&key4);
	return tabhash_flow4_key(&key4, zone, h);
}

/**
 * tabhash_flow_keys() - hash a dissected packet
 * @keys: from the flow dissector, and not changed
 * @zone: a tenant, zone or namespace id, or 0
 * @h: the hasher
 *
 * Addresses, protocol and ports count, the last as for tabhash_skb_dissect().
 * VLAN ids, flow labels and tunnel keys do not.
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
