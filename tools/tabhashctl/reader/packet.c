// SPDX-License-Identifier: GPL-2.0
/*
 * From a captured packet to its flow. The decoders lead to the outermost IP header, which is
 * read by the rules of tabhash_skb_dissect().
 */

#include <linux/if_ether.h>
#include <netinet/ip.h>
#include <pcap/pcap.h>

#include "decode.h"
#include "fields.h"
#include "packet.h"

#define IPV6_HEADER	40
#define MAX_HEADERS	32	/* before IP */
/* Zeroes read as packets of no length. So many are a hole in the file, not a capture. */
#define MAX_EMPTY_RUN	1000000

#define NO_FLOW		"packets give no flow: "
#define NO_PORTS	"packets are cut off before their %s ports, which count as 0"

/* How well a packet fits a link type. Its IP header may be unsound just because it is cut off. */
enum { NO_IP, ANNOUNCED_IP, SOUND_IP };

static int give_up(struct capture *c, struct next end)
{
	static const char * const formats[] = {
		[NOT_IP] = NOT_IP_FORMAT,
		[UNKNOWN] = NO_FLOW "tabhashctl cannot read their %s (the first is 0x%04llx)",
		[UNKNOWN_LINK] = NO_FLOW "tabhashctl cannot read their %s (the first is %llu, %s)",
		[UNREADABLE] = NO_FLOW "they are %s",
		[BROKEN] = NO_FLOW "their %s header is cut off or malformed",
		[TOO_DEEP] = NO_FLOW "their headers nest too deep, up to %s",
		[WRONG_LINK] = NO_FLOW "their link type is wrong, and they fit %s FILE NEW",
	};
	const char *link = c && end.space == UNKNOWN_LINK ?
			   pcap_datalink_val_to_description(end.number) : NULL;

	if (c)
		capture_count(c, formats[end.space], end.name, end.number, link ?: "nameless");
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

static void read_ports(struct capture *c, struct bytes *b, u8 proto, __be16 *sport, __be16 *dport)
{
	const u8 *ports = take(b, 4);

	c->tunnelled += is_tunnel(proto, ports ? get_unaligned_be16(ports + 2) : 0);
	if (!has_ports(proto))
		return;
	if (ports) {
		memcpy(sport, ports, 2);
		memcpy(dport, ports + 2, 2);
	} else {
		capture_count(c, NO_PORTS, "TCP, UDP or SCTP", 0, NULL);
	}
}

static int add_ipv4(struct capture *c, struct bytes *b)
{
	const u8 *ip = take(b, sizeof(struct iphdr));
	struct tabhash_key4 key = {};

	if (!ip || ip[0] >> 4 != 4 || (ip[0] & 15) < 5)
		return give_up(c, END(BROKEN, "IPv4"));
	take(b, (ip[0] & 15) * 4 - sizeof(struct iphdr));
	key.proto = ip[9];
	memcpy(&key.saddr, ip + 12, 4);
	memcpy(&key.daddr, ip + 16, 4);
	if (!(get_unaligned_be16(ip + 6) & (IP_MF | IP_OFFMASK)))
		read_ports(c, b, key.proto, &key.sport, &key.dport);
	return flows_add4(&c->flows, &key);
}

/* A fragment with the offset 0 and no more to come is a whole packet. */
static bool is_atomic(const struct bytes *header)
{
	return header->len >= 4 && !(get_unaligned_be16(header->p + 2) & 0xfff9);
}

static int add_ipv6(struct capture *c, struct bytes *b)
{
	const u8 *ip = take(b, IPV6_HEADER);
	struct any_flow flow = { .ipv6 = true };
	struct tabhash_key6 *key = &flow.v6;

	if (!ip || ip[0] >> 4 != 6)
		return give_up(c, END(BROKEN, "IPv6"));
	key->proto = ip[6];
	memcpy(&key->saddr, ip + 8, 16);
	memcpy(&key->daddr, ip + 24, 16);

	while (is_extension(key->proto) && b->len >= 2) {
		u8 kind = key->proto, length = b->p[1];

		key->proto = b->p[0];
		/* Only the first fragment has ports. Ignore them, so that all are one flow. */
		if (kind == IPPROTO_FRAGMENT && !is_atomic(b))
			return flows_add(&c->flows, flow);
		take(b, kind == IPPROTO_FRAGMENT ? 8 : kind == IPPROTO_AH ? (length + 2) * 4 :
									    (length + 1) * 8);
	}
	if (is_extension(key->proto))
		capture_count(c, NO_PORTS, "IPv6 payload's", 0, NULL);
	read_ports(c, b, key->proto, &key->sport, &key->dport);
	return flows_add(&c->flows, flow);
}

static struct next run_decoder(const struct decoder *d, struct bytes *b)
{
	if (d->decode)
		return peek(b, d->size) ? d->decode(b) : MALFORMED;
	if (d->then.space)
		return skip(b, d->size, d->then);
	return d->size ? ethertype_at(b, d->size, d->size - 2) : END(NOT_IP, d->name);
}

static int follow(struct capture *c, struct next next, struct bytes b, int headers);

/* An 802.11 frame may hold several packets, each behind two addresses and a length. */
static int add_aggregate(struct capture *c, struct bytes b, int headers)
{
	const u8 *header = take(&b, ETH_HLEN);
	int err = 0;

	if (!header)
		return give_up(c, END(BROKEN, "A-MSDU"));
	for (; header && !err; header = take(&b, ETH_HLEN)) {
		size_t len = get_unaligned_be16(header + 12);
		struct bytes packet = { b.p, len < b.len ? len : b.len };

		err = follow(c, NEXT(INNER, LLC), packet, headers);
		take(&b, len + (-(len + ETH_HLEN) & 3));
	}
	return err;
}

/* Return as flows_add() does. Without @c, count nothing, and return how well the packet fits. */
static int follow(struct capture *c, struct next next, struct bytes b, int headers)
{
	static const struct decoder * const tables[] = {
		[LINK] = link_decoders, ether_decoders, ppp_decoders, inner_decoders,
	};
	const struct decoder *d = NULL;

	for (; next.space <= INNER; next = run_decoder(d, &b)) {
		bool bare = next.space == INNER && next.number == ANY_IP;

		if (bare)
			next = NEXT(ETHER, b.len && b.p[0] >> 4 == 6 ? ETH_P_IPV6 : ETH_P_IP);
		if (next.space == ETHER && (next.number == ETH_P_IP || next.number == ETH_P_IPV6)) {
			if (!c)
				return looks_like_ip(&b) ? SOUND_IP : bare ? NO_IP : ANNOUNCED_IP;
			return next.number == ETH_P_IP ? add_ipv4(c, &b) : add_ipv6(c, &b);
		}
		if (next.space == ETHER && next.number <= ETH_DATA_LEN)
			next = NEXT(INNER, LLC);
		if (next.space == INNER && next.number == AMSDU)
			return add_aggregate(c, b, headers);
		if (next.space == PPP && next.number >= 0x8000)
			return give_up(c, END(NOT_IP, "PPP's control protocols"));

		d = find_decoder(tables[next.space], next.number);
		if (!d && next.space == LINK)
			return give_up(c, (struct next){ UNKNOWN_LINK, next.number, "link type" });
		if (!d)
			return give_up(c, unknown(next.space == PPP ? "PPP protocol" : "EtherType",
						  next.number));
		if (++headers > MAX_HEADERS)
			return give_up(c, END(TOO_DEEP, d->name));
	}
	return give_up(c, next.space == BROKEN ? END(BROKEN, d->name) : next);
}

/* Some programs write frames of one link type under the number of another. */
static int add_frame(struct capture *c, int link, struct bytes b)
{
	static const struct decoder common[] = {
		{ 1, "Ethernet; run editcap -T ether" },
		{ 101, "raw IP; run editcap -T rawip" },
		{ 113, "Linux cooked; run editcap -T linux-sll" },
		{ 276, "Linux cooked v2; run editcap -T linux-sll2" },
		{ 105, "802.11; run editcap -T ieee-802-11" },
		{ 127, "802.11 with radiotap; run editcap -T ieee-802-11-radiotap" },
		{ 9, "PPP; run editcap -T ppp" },
		{ 0, "BSD loopback; run editcap -T null" },
	};

	if (follow(NULL, NEXT(LINK, link), b, 0) == NO_IP)
		for (size_t i = 0; i < ARRAY_SIZE(common); i++)
			if (follow(NULL, NEXT(LINK, common[i].number), b, 0) == SOUND_IP)
				return give_up(c, END(WRONG_LINK, common[i].name));
	return follow(c, NEXT(LINK, link), b, 0);
}

enum capture_end packet_add(struct capture *c, int link, const u8 *data, size_t len)
{
	int err = add_frame(c, link, (struct bytes){ data, len });

	c->packets++;
	c->empty_run = len ? 0 : c->empty_run + 1;
	if (c->empty_run == MAX_EMPTY_RUN)
		return capture_damaged(c, "a million empty packets in a row");
	return err ? capture_refuse(c, err, "packet", c->packets - c->packets_before) :
		     CAPTURE_WHOLE;
}
