// SPDX-License-Identifier: GPL-2.0
/*
 * From a captured packet to its flow. The decoders lead to the outermost IP header, which is
 * read by the rules of tabhash_skb_dissect().
 */

#include <linux/if_ether.h>
#include <netinet/ip.h>

#include "fields.h"
#include "links.h"
#include "packet.h"
#include "tags.h"

#define IPV6_HEADER	40
#define MAX_HEADERS	32	/* before IP */

struct packet {
	struct flows *flows;
	struct causes *causes;
	int headers;
};

static int give_up(struct packet *p, enum cause_kind kind, const char *name, u32 number)
{
	causes_count(p->causes, kind, name, number);
	return 0;
}

/* ERSPAN is in GRE. The ports are those of GTP, VXLAN, its GPE, Geneve, Linux's VXLAN and TZSP. */
static bool is_tunnel(u8 proto, u16 port)
{
	if (proto != IPPROTO_UDP)
		return proto == IPPROTO_GRE || proto == IPPROTO_IPIP || proto == IPPROTO_IPV6;
	return port == 2152 || port == 4789 || port == 4790 || port == 6081 || port == 8472 ||
	       port == 37008;
}

static void read_ports(struct packet *p, struct bytes *b, u8 proto, __be16 *sport, __be16 *dport)
{
	const u8 *ports = take(b, 4);

	p->causes->tunnelled += is_tunnel(proto, ports ? get_unaligned_be16(ports + 2) : 0);
	if (!has_ports(proto))
		return;
	if (ports) {
		memcpy(sport, ports, 2);
		memcpy(dport, ports + 2, 2);
	} else {
		causes_count(p->causes, CAUSE_NO_PORTS, "TCP, UDP or SCTP", 0);
	}
}

static int add_ipv4(struct packet *p, struct bytes *b)
{
	const u8 *ip = take(b, sizeof(struct iphdr));
	struct tabhash_key4 key = {};

	if (!ip || ip[0] >> 4 != 4 || (ip[0] & 15) < 5)
		return give_up(p, CAUSE_BROKEN, "IPv4", 0);
	take(b, (ip[0] & 15) * 4 - sizeof(struct iphdr));
	key.proto = ip[9];
	memcpy(&key.saddr, ip + 12, 4);
	memcpy(&key.daddr, ip + 16, 4);
	if (!(get_unaligned_be16(ip + 6) & (IP_MF | IP_OFFMASK)))
		read_ports(p, b, key.proto, &key.sport, &key.dport);
	return flows_add4(p->flows, &key);
}

/* A fragment with the offset 0 and no more to come is a whole packet. */
static bool is_atomic(const struct bytes *header)
{
	return header->len >= 4 && !(get_unaligned_be16(header->p + 2) & 0xfff9);
}

static int add_ipv6(struct packet *p, struct bytes *b)
{
	const u8 *ip = take(b, IPV6_HEADER);
	struct tabhash_key6 key = {};

	if (!ip || ip[0] >> 4 != 6)
		return give_up(p, CAUSE_BROKEN, "IPv6", 0);
	key.proto = ip[6];
	memcpy(&key.saddr, ip + 8, 16);
	memcpy(&key.daddr, ip + 24, 16);

	while (is_extension(key.proto) && b->len >= 2) {
		u8 kind = key.proto, length = b->p[1];

		key.proto = b->p[0];
		/* Only the first fragment has ports. Ignore them, so that all are one flow. */
		if (kind == IPPROTO_FRAGMENT && !is_atomic(b))
			return flows_add6(p->flows, &key);
		take(b, kind == IPPROTO_FRAGMENT ? 8 : kind == IPPROTO_AH ? (length + 2) * 4 :
									    (length + 1) * 8);
	}
	if (is_extension(key.proto))
		causes_count(p->causes, CAUSE_NO_PORTS, "IPv6 payload's", 0);
	read_ports(p, b, key.proto, &key.sport, &key.dport);
	return flows_add6(p->flows, &key);
}

static struct next run_decoder(const struct decoder *d, struct bytes *b)
{
	if (d->decode)
		return d->decode(b);
	if (d->then.space)
		return skip(b, d->size, d->then);
	return d->size ? ethertype_at(b, d->size, d->size - 2) : END(NOT_IP, d->name);
}

static int follow(struct packet *p, struct next next, struct bytes b);

/* An 802.11 frame may hold several packets, each behind two addresses and a length. */
static int add_aggregate(struct packet *p, struct bytes b)
{
	const u8 *header = take(&b, ETH_HLEN);
	int headers = p->headers, err = 0;

	if (!header)
		return give_up(p, CAUSE_BROKEN, "A-MSDU", 0);
	for (; header && !err; header = take(&b, ETH_HLEN)) {
		size_t len = get_unaligned_be16(header + 12);

		p->headers = headers;
		err = follow(p, NEXT(INNER, LLC), (struct bytes){ b.p, len < b.len ? len : b.len });
		take(&b, len + (-(len + ETH_HLEN) & 3));
	}
	return err;
}

static int follow(struct packet *p, struct next next, struct bytes b)
{
	static const struct decoder * const tables[] = {
		[LINK] = link_decoders, ether_decoders, ppp_decoders, inner_decoders,
	};
	const struct decoder *d = NULL;

	for (; next.space <= INNER; next = run_decoder(d, &b)) {
		if (next.space == INNER && next.number == ANY_IP)
			next = NEXT(ETHER, b.len && b.p[0] >> 4 == 6 ? ETH_P_IPV6 : ETH_P_IP);
		if (next.space == ETHER && next.number == ETH_P_IP)
			return add_ipv4(p, &b);
		if (next.space == ETHER && next.number == ETH_P_IPV6)
			return add_ipv6(p, &b);
		if (next.space == ETHER && next.number <= ETH_DATA_LEN)
			next = NEXT(INNER, LLC);
		if (next.space == INNER && next.number == AMSDU)
			return add_aggregate(p, b);
		if (next.space == PPP && next.number >= 0x8000)
			return give_up(p, CAUSE_NOT_IP, "PPP's control protocols", 0);

		d = find_decoder(tables[next.space], next.number);
		if (!d)
			return give_up(p, next.space == LINK ? CAUSE_UNKNOWN_LINK : CAUSE_UNKNOWN,
				       next.space == PPP ? "PPP protocol" : "EtherType",
				       next.number);
		if (++p->headers > MAX_HEADERS)
			return give_up(p, CAUSE_TOO_DEEP, d->name, 0);
	}
	if (next.space == BROKEN)
		return give_up(p, CAUSE_BROKEN, d->name, 0);
	return give_up(p, next.space == NOT_IP ? CAUSE_NOT_IP :
			  next.space == UNKNOWN ? CAUSE_UNKNOWN : CAUSE_UNREADABLE,
		       next.name, next.number);
}

int packet_add(struct flows *flows, struct causes *causes, int link, const u8 *data, size_t len)
{
	struct packet packet = { flows, causes };

	return follow(&packet, NEXT(LINK, link), (struct bytes){ data, len });
}
