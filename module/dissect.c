// SPDX-License-Identifier: GPL-2.0
/* Finding the flow of a packet. */

#include <linux/export.h>
#include <linux/icmp.h>
#include <linux/icmpv6.h>
#include <linux/if_pppox.h>
#include <linux/if_vlan.h>
#include <linux/mpls.h>
#include <linux/ppp_defs.h>
#include <linux/skbuff.h>
#include <linux/tabhash/internal/compat.h>
#include <linux/tabhash/skb.h>
#include <net/dst.h>
#include <net/flow_dissector.h>
#include <net/ip.h>
#include <net/ipv6.h>
#include <net/sock.h>

#include "ports.h"

/* The dissector has the same limit. */
#define MAX_EXTENSIONS 15
/* Tags and labels in front of an IP header. */
#define MAX_TAGS 32

static void read_ports(const struct sk_buff *skb, int offset, u8 proto, struct flow_keys *keys)
{
	keys->basic.ip_proto = proto;
	keys->control.thoff = clamp_t(int, offset, 0, min_t(u32, skb->len, U16_MAX));
	if (skb_copy_bits(skb, offset, &keys->ports, sizeof(keys->ports)))
		keys->ports.ports = 0;
}

/*
 * Whether a fragment is taken for a whole packet. An atomic one is: it has the offset 0 and no
 * more to come (RFC 6946). So is a first fragment that an error quotes, since the error belongs
 * to the flow that sent it.
 */
static bool counts_as_whole(bool later, bool more, bool quoted)
{
	return !later && (!more || quoted);
}

/*
 * Walk IPv6 extension headers as the dissector does, but also past an authentication header
 * (AH) and an atomic fragment. ipv6_skip_exthdr() would not do: it walks past any first fragment.
 */
static void walk_ipv6(const struct sk_buff *skb, int offset, u8 proto, bool quoted,
		      struct flow_keys *keys)
{
	union {
		struct ipv6_opt_hdr any;
		struct frag_hdr fragment;
	} header;
	unsigned int headers;

	keys->control.flags &= ~(FLOW_DIS_IS_FRAGMENT | FLOW_DIS_FIRST_FRAG);
	for (headers = 0; headers < MAX_EXTENSIONS; headers++) {
		if (!ipv6_ext_hdr(proto) || proto == NEXTHDR_NONE ||
		    keys->control.flags & FLOW_DIS_IS_FRAGMENT ||
		    skb_copy_bits(skb, offset, &header,
				  proto == NEXTHDR_FRAGMENT ? sizeof(header) : sizeof(header.any)))
			break;
		if (proto == NEXTHDR_FRAGMENT) {
			u16 field = ntohs(header.fragment.frag_off);

			if (!counts_as_whole(field & IP6_OFFSET, field & IP6_MF, quoted))
				keys->control.flags |= FLOW_DIS_IS_FRAGMENT |
					(field & IP6_OFFSET ? 0 : FLOW_DIS_FIRST_FRAG);
			offset += sizeof(struct frag_hdr);
		} else {
			offset += proto == NEXTHDR_AUTH ? ipv6_authlen(&header.any) :
							  ipv6_optlen(&header.any);
		}
		proto = header.any.nexthdr;
	}
	read_ports(skb, offset, proto, keys);
}

/* Replace @keys with the flow of an IP header at @offset, if a whole one is there. */
static bool dissect_ip_at(const struct sk_buff *skb, int offset, bool quoted,
			  struct flow_keys *keys)
{
	union {
		struct iphdr v4;
		struct ipv6hdr v6;
	} ip;

	if (skb_copy_bits(skb, offset, &ip.v4, sizeof(ip.v4)))
		return false;
	if (ip.v4.version == 4 && ip.v4.ihl >= 5) {
		memset(keys, 0, sizeof(*keys));
		keys->basic.n_proto = htons(ETH_P_IP);
		keys->control.addr_type = FLOW_DISSECTOR_KEY_IPV4_ADDRS;
		if (!counts_as_whole(ip.v4.frag_off & htons(IP_OFFSET),
				     ip.v4.frag_off & htons(IP_MF), quoted))
			keys->control.flags = FLOW_DIS_IS_FRAGMENT;
		keys->addrs.v4addrs.src = ip.v4.saddr;
		keys->addrs.v4addrs.dst = ip.v4.daddr;
		read_ports(skb, offset + ip.v4.ihl * 4, ip.v4.protocol, keys);
	} else if (ip.v4.version == 6 && !skb_copy_bits(skb, offset, &ip.v6, sizeof(ip.v6))) {
		memset(keys, 0, sizeof(*keys));
		keys->basic.n_proto = htons(ETH_P_IPV6);
		keys->control.addr_type = FLOW_DISSECTOR_KEY_IPV6_ADDRS;
		keys->addrs.v6addrs.src = ip.v6.saddr;
		keys->addrs.v6addrs.dst = ip.v6.daddr;
		walk_ipv6(skb, offset + sizeof(ip.v6), ip.v6.nexthdr, quoted, keys);
	} else {
		return false;
	}
	return true;
}

/* Step @offset past one tag or label, and return the type of what follows, or 0. */
static u16 skip_tag(const struct sk_buff *skb, u16 type, int *offset)
{
	u8 tag[PPPOE_SES_HLEN];

	/* An IP header has to follow, so these bytes are there even behind a shorter tag. */
	if (skb_copy_bits(skb, *offset, tag, sizeof(tag)))
		return 0;
	switch (type) {
	case ETH_P_8021Q:
	case ETH_P_8021AD:
	case ETH_P_QINQ1:
	case ETH_P_QINQ2:
	case ETH_P_QINQ3:
		*offset += VLAN_HLEN;
		return get_unaligned_be16(tag + 2);
	case ETH_P_PPP_SES:
		*offset += PPPOE_SES_HLEN;
		type = get_unaligned_be16(tag + 6);
		return type == PPP_IP || type == PPP_IPV6 ? ETH_P_IP :
		       type == PPP_MPLS_UC || type == PPP_MPLS_MC ? ETH_P_MPLS_UC : 0;
	case ETH_P_MPLS_UC:
	case ETH_P_MPLS_MC:
		*offset += sizeof(struct mpls_label);
		if (!(get_unaligned_be32(tag) & MPLS_LS_S_MASK))
			return type;
		if (tag[4] >> 4)
			return ETH_P_IP;
		/*
		 * A pseudowire: its control word, and then Ethernet, whose header ends
		 * like a tag.
		 */
		*offset += 4 + ETH_HLEN - VLAN_HLEN;
		return ETH_P_8021Q;
	}
	return 0;
}

/* The dissector stops at MPLS, and at VLAN tags of the types that came before 802.1ad. */
static noinline bool dissect_behind_tags(const struct sk_buff *skb, struct flow_keys *keys)
{
	int offset = skb_network_offset(skb), tags;
	u16 type = ntohs(skb->protocol);

	for (tags = 0; tags < MAX_TAGS; tags++) {
		type = skip_tag(skb, type, &offset);
		if (!type)
			break;
		if (type == ETH_P_IP || type == ETH_P_IPV6)
			return dissect_ip_at(skb, offset, false, keys);
	}
	return false;
}

/* The dissector needs a namespace. Some outgoing packets have no device or socket, only a route. */
static const struct net *net_of(const struct sk_buff *skb)
{
	if (skb->dev)
		return dev_net(skb->dev);
	if (skb->sk)
		return sock_net(skb->sk);
	return skb_dst(skb) ? dev_net(skb_dst(skb)->dev) : &init_net;
}

/**
 * tabhash_skb_dissect() - find the flow that tabhash_skb() hashes
 * @skb: the packet, with its protocol and network header set
 * @keys: filled in
 *
 * The flow is that of the outermost IP header, behind any VLAN tags, PPPoE header,
 * MPLS labels, or Ethernet pseudowire with a control word. Its protocol is
 * the one after the IPv6 extension headers, or after the fragment header. Its
 * ports are those of TCP, UDP and SCTP, and 0 for other protocols, in every
 * fragment but an atomic one, and where they are cut off. A BPF flow dissector,
 * where one is attached, decides instead, and may find a flow within a tunnel.
 *
 * Context: any but NMI.
 * Return: whether the packet has IPv4 or IPv6 addresses; ``control.addr_type`` says which.
 */
bool tabhash_skb_dissect(const struct sk_buff *skb, struct flow_keys *keys)
{
	bool is_ip = true;

	memset(keys, 0, sizeof(*keys));
	/*
	 * The result is ignored: a damaged packet keeps the fields that were found before
	 * the damage.
	 */
	__skb_flow_dissect(net_of(skb), skb, &flow_keys_dissector, keys, NULL, 0, 0, 0,
			   TABHASH_STOP_AT_TUNNELS);
	if (keys->control.addr_type == FLOW_DISSECTOR_KEY_IPV6_ADDRS) {
		keys->basic.n_proto = htons(ETH_P_IPV6);
		/* The dissector stops behind a fragment header, which may be an atomic one. */
		if (keys->control.flags & FLOW_DIS_FIRST_FRAG)
			walk_ipv6(skb, keys->control.thoff - sizeof(struct frag_hdr),
				  NEXTHDR_FRAGMENT, false, keys);
		else if (keys->basic.ip_proto == NEXTHDR_AUTH &&
			 !(keys->control.flags & FLOW_DIS_IS_FRAGMENT))
			walk_ipv6(skb, keys->control.thoff, NEXTHDR_AUTH, false, keys);
	} else if (keys->control.addr_type == FLOW_DISSECTOR_KEY_IPV4_ADDRS) {
		keys->basic.n_proto = htons(ETH_P_IP);
	} else {
		is_ip = dissect_behind_tags(skb, keys);
	}
	keys->ports = flow_ports(keys);
	return is_ip;
}
EXPORT_SYMBOL_GPL(tabhash_skb_dissect);

static bool is_icmp_error(const struct sk_buff *skb, const struct flow_keys *keys)
{
	bool ipv6 = keys->control.addr_type == FLOW_DISSECTOR_KEY_IPV6_ADDRS;
	u8 type;

	if (keys->basic.ip_proto != (ipv6 ? IPPROTO_ICMPV6 : IPPROTO_ICMP) ||
	    keys->control.flags & FLOW_DIS_IS_FRAGMENT ||
	    skb_copy_bits(skb, keys->control.thoff, &type, 1))
		return false;
	if (ipv6)
		return !(type & ICMPV6_INFOMSG_MASK);
	return type == ICMP_DEST_UNREACH || type == ICMP_SOURCE_QUENCH || type == ICMP_REDIRECT ||
	       type == ICMP_TIME_EXCEEDED || type == ICMP_PARAMETERPROB;
}

/**
 * tabhash_skb_dissect_quoted() - find a packet's flow or, in an ICMP error, the flow it quotes
 * @skb: as for tabhash_skb_dissect()
 * @keys: filled in; pass them to tabhash_flow_keys()
 * @reverse: whether to swap the endpoints of a quoted flow
 *
 * An ICMP or ICMPv6 error quotes a packet that went the other way. A load balancer sets
 * @reverse, so that an error about a server's reply hashes like the client's packets. Any other
 * packet, and an error without a whole quoted IP header, gives its own flow. A quoted first
 * fragment keeps its ports.
 *
 * Context: any but NMI.
 * Return: as tabhash_skb_dissect().
 */
bool tabhash_skb_dissect_quoted(const struct sk_buff *skb, struct flow_keys *keys, bool reverse)
{
	if (!tabhash_skb_dissect(skb, keys))
		return false;
	if (!is_icmp_error(skb, keys) ||
	    !dissect_ip_at(skb, keys->control.thoff + sizeof(struct icmphdr), true, keys))
		return true;

	keys->ports = flow_ports(keys);
	if (reverse) {
		swap(keys->ports.src, keys->ports.dst);
		if (keys->control.addr_type == FLOW_DISSECTOR_KEY_IPV6_ADDRS)
			swap(keys->addrs.v6addrs.src, keys->addrs.v6addrs.dst);
		else
			swap(keys->addrs.v4addrs.src, keys->addrs.v4addrs.dst);
	}
	return true;
}
EXPORT_SYMBOL_GPL(tabhash_skb_dissect_quoted);
