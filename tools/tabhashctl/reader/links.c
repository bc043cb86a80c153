// SPDX-License-Identifier: GPL-2.0
/* Link types, by their numbers in tcpdump.org's list. A new one is a row of the table below. */

#include <linux/if_ether.h>

#include "decode.h"

#define IP		NEXT(INNER, ANY_IP)
#define LINK_PPP	9
#define LINK_HDLC	104
#define LINK_WIFI	105
#define LINK_RELAY	107
#define LINK_RADIOTAP	127

static struct next ethernet(struct bytes *b)
{
	const u8 *p = b->p;

	/* Cisco's ISL wraps a whole frame in 26 bytes, and is known by its destination. */
	if ((p[0] | 2) == 3 && !memcmp(p + 1, "\0\x0c\0\0", 4) && p[5] < 16 &&
	    get_unaligned_be16(p + 12) <= ETH_FRAME_LEN + 16)
		return skip(b, 26, ETHERNET);
	return ethertype_at(b, ETH_HLEN, 12);
}

/* IPv6 has another number on each system. */
static struct next address_family(u32 family)
{
	if (family == 2 || family == 10 || family == 23 || family == 24 || family == 26 ||
	    family == 28 || family == 30)
		return IP;
	return unknown("address family", family);
}

/* The family is in the byte order of whichever machine wrote it. */
static struct next loopback(struct bytes *b)
{
	const u8 *p = take(b, 4);

	return address_family(p[0] | p[1] | p[2] | p[3]);
}

static struct next cooked(struct bytes *b, size_t size, size_t device_at, size_t type_at)
{
	const u8 *p = take(b, size);
	u16 type = get_unaligned_be16(p + type_at);

	switch (get_unaligned_be16(p + device_at)) {
	case 770:
		return NEXT(LINK, LINK_RELAY);
	case 801:
		return NEXT(LINK, LINK_WIFI);
	case 803:
		return NEXT(LINK, LINK_RADIOTAP);
	case 824:
		return END(NOT_IP, "netlink");
	}
	if (type >= ETH_P_802_3_MIN || type == ETH_P_802_2)
		return NEXT(ETHER, type);
	if (type == ETH_P_802_3 || type == ETH_P_CAN || type == ETH_P_CANFD)
		return END(NOT_IP, "IPX or CAN");
	return unknown("Linux protocol", type);
}

static struct next cooked1(struct bytes *b)
{
	return cooked(b, 16, 2, 14);
}

static struct next cooked2(struct bytes *b)
{
	return cooked(b, 20, 8, 0);
}

/* Under this link type, some write PPP without its address and control, and some Cisco's HDLC. */
static struct next ppp_link(struct bytes *b)
{
	if ((b->p[0] & 0x7f) == 0x0f && !b->p[1])
		return NEXT(LINK, LINK_HDLC);
	if (b->p[0] == 0xff)
		take(b, 2);
	return NEXT(INNER, PPP_PROTOCOL);
}

static struct next pppoe_link(struct bytes *b)
{
	return b->p[1] ? END(NOT_IP, "PPPoE discovery") : NEXT(ETHER, ETH_P_PPP_SES);
}

static struct next atm(struct bytes *b)
{
	return b->p[0] == 0xaa ? NEXT(INNER, LLC) : IP;
}

/* RFC 2427. The address ends at the first odd byte. Cisco puts an EtherType behind it. */
static struct next frame_relay(struct bytes *b)
{
	const u8 *p;

	do
		p = take(b, 1);
	while (p && !(*p & 1));
	if (!peek(b, 3))
		return MALFORMED;
	if (b->p[0] != 3)
		return ethertype_at(b, 2, 0);
	take(b, b->p[1] ? 1 : 2);
	switch (*take(b, 1)) {
	case 0xcc:
	case 0x8e:
		return IP;
	case 0x80:
		return decode_snap(b, 0);
	case 0xcf:
		return NEXT(INNER, PPP_PROTOCOL);
	case 0x08 ... 0x09:
	case 0x81 ... 0x83:
		return END(NOT_IP, "Frame Relay signalling, or OSI");
	default:
		return unknown("NLPID", b->p[-1]);
	}
}

static struct next fddi(struct bytes *b)
{
	return (*take(b, 13) & 0x30) == 0x10 ? NEXT(INNER, LLC) : END(NOT_IP, "FDDI management");
}

static struct next token_ring(struct bytes *b)
{
	const u8 *p = take(b, 14);

	if (p[1] >> 6 != 1)
		return END(NOT_IP, "Token Ring management");
	/* The top bit of the source announces a route. */
	return skip(b, p[8] & 0x80 ? b->p[0] & 0x1f : 0, NEXT(INNER, LLC));
}

static bool snap_at(const struct bytes *b, size_t at)
{
	return peek(b, at + 3) && !memcmp(b->p + at, "\xaa\xaa\3", 3);
}

static struct next wifi(struct bytes *b)
{
	const u8 *p = b->p;
	size_t size, mesh;
	bool qos;

	if ((p[0] & 0x0c) != 0x08 || p[0] & 0x40)
		return END(NOT_IP, "802.11 without data");
	if (p[1] & 0x40)
		return END(UNREADABLE, "encrypted 802.11 frames");
	qos = p[0] & 0x80;
	size = (p[1] & 3) == 3 ? 30 : 24;
	if (!peek(b, size + 2))
		return MALFORMED;
	if (p[22] & 15)
		return END(UNREADABLE, "later fragments of 802.11 frames");
	if (qos && p[size] & 0x80)
		return skip(b, size + (p[1] & 0x80 ? 6 : 2), NEXT(INNER, AMSDU));
	size += !qos ? 0 : p[1] & 0x80 ? 6 : 2;

	/* Some drivers pad the header to a multiple of 4, and a mesh adds a header of its own. */
	mesh = peek(b, size + 1) ? 6 + 6 * (p[size] & 3) : 0;
	if (!snap_at(b, size))
		size += snap_at(b, size + size % 4) ? size % 4 : snap_at(b, size + mesh) ? mesh : 0;
	return skip(b, size, NEXT(INNER, LLC));
}

/* Step past a header that says it has @size bytes, which must be at least @least. */
static struct next sized(struct bytes *b, size_t size, size_t least, struct next next)
{
	return size < least ? MALFORMED : skip(b, size, next);
}

static struct next radiotap(struct bytes *b)
{
	return sized(b, get_unaligned_le16(b->p + 2), 8, NEXT(LINK, LINK_WIFI));
}

static struct next avs(struct bytes *b)
{
	return sized(b, get_unaligned_be32(b->p + 4), 8, NEXT(LINK, LINK_WIFI));
}

/* Some drivers write an AVS header under this link type. */
static struct next prism(struct bytes *b)
{
	return memcmp(b->p, "\x80\x21\x10", 3) ? skip(b, 144, NEXT(LINK, LINK_WIFI)) : avs(b);
}

static struct next ppi(struct bytes *b)
{
	return sized(b, get_unaligned_le16(b->p + 2), 8, NEXT(LINK, get_unaligned_le32(b->p + 4)));
}

static struct next pktap(struct bytes *b)
{
	return sized(b, get_unaligned_le32(b->p), 12, NEXT(LINK, get_unaligned_le32(b->p + 8)));
}

static struct next pflog(struct bytes *b)
{
	return sized(b, (b->p[0] + 3) & ~3, 4, address_family(b->p[1]));
}

/* Attributes are in the writer's byte order. Their types are small, which tells which that is. */
static struct next nflog(struct bytes *b)
{
	const u8 *p = take(b, 4), *attribute;
	u16 ethertype = 0;

	while ((attribute = take(b, 4))) {
		bool big = !(attribute[2] & 0x3f);
		size_t size = big ? get_unaligned_be16(attribute) : get_unaligned_le16(attribute);
		u8 type = attribute[big ? 3 : 2];

		if (size < 4)
			break;
		if (type == 9)
			return p[0] == 3 ? NEXT(ETHER, ETH_P_ARP) :
			       p[0] == 2 || p[0] == 10 || !ethertype ? IP : NEXT(ETHER, ethertype);
		if (type == 1 && peek(b, 2))
			ethertype = get_unaligned_be16(b->p);
		take(b, (size - 1) & ~3);
	}
	return END(UNREADABLE, "NFLOG records without the packet");
}

static struct next ipoib(struct bytes *b)
{
	return ethertype_at(b, 44, 40);
}

static struct next mpacket(struct bytes *b)
{
	const u8 *p;

	do
		p = take(b, 1);
	while (p && *p == 0x55);
	return !p ? MALFORMED : *p == 0xd5 ? ETHERNET :
	       END(UNREADABLE, "preempted Ethernet frames");
}

const struct decoder link_decoders[] = {
	{ 1, "Ethernet", ethernet, ETH_HLEN },
	{ 0, "loopback", loopback, 4 },
	{ 6, "Token Ring", token_ring, 15 },
	{ 8, "SLIP", .size = 16, .then = { INNER, ANY_IP } },
	{ LINK_PPP, "PPP", ppp_link, 2 },
	{ 10, "FDDI", fddi, 13 },
	{ 11, "ATM", atm, 1 },		/* libpcap's number for 100 */
	{ 12, "raw IP", .then = { INNER, ANY_IP } },	/* libpcap's number for 101 */
	{ 14, "raw IP", .then = { INNER, ANY_IP } },	/* OpenBSD's */
	{ 19, "ATM", atm, 1 },		/* libpcap's number for 106 */
	{ 50, "PPP", ppp_link, 2 },
	{ 51, "PPPoE", pppoe_link, 2 },
	{ 100, "ATM", atm, 1 },
	{ 101, "raw IP", .then = { INNER, ANY_IP } },
	{ LINK_HDLC, "Cisco HDLC", .size = 4 },
	{ LINK_WIFI, "802.11", wifi, 2 },
	{ 106, "ATM", atm, 1 },
	{ LINK_RELAY, "Frame Relay", frame_relay },
	{ 108, "loopback", loopback, 4 },
	{ 109, "IPsec enc", .size = 12, .then = { INNER, ANY_IP } },
	{ 112, "Cisco HDLC", .size = 4 },
	{ 113, "Linux cooked", cooked1, 16 },
	{ 117, "pflog", pflog, 2 },
	{ 119, "Prism", prism, 8 },
	{ LINK_RADIOTAP, "radiotap", radiotap, 8 },
	{ 138, "IP over FireWire", .size = 18 },
	{ 149, "pktap", pktap, 12 },	/* as macOS itself writes it */
	{ 163, "AVS", avs, 8 },
	{ 166, "PPP", .size = 2, .then = { INNER, PPP_PROTOCOL } },
	{ 192, "PPI", ppi, 8 },
	{ 204, "PPP", .size = 1, .then = { LINK, LINK_PPP } },	/* these three give the direction */
	{ 205, "Cisco HDLC", .size = 1, .then = { LINK, LINK_HDLC } },
	{ 206, "Frame Relay", .size = 1, .then = { LINK, LINK_RELAY } },
	{ 219, "MPLS", .then = { ETHER, ETH_P_MPLS_UC } },
	{ 226, "ipnet", .size = 24, .then = { INNER, ANY_IP } },
	{ 228, "raw IP", .then = { INNER, ANY_IP } },
	{ 229, "raw IP", .then = { INNER, ANY_IP } },
	{ 239, "NFLOG", nflog, 4 },
	{ 240, "netANALYZER", .size = 4, .then = { LINK, 1 } },
	{ 241, "netANALYZER", .size = 12, .then = { LINK, 1 } },
	{ 242, "IP over InfiniBand", ipoib },
	{ 258, "pktap", pktap, 12 },
	{ 274, "Ethernet mPacket", mpacket },
	{ 276, "Linux cooked", cooked2, 20 },
	{ 281, "Broadcom switch tag", .size = 18 },
	{ 282, "Broadcom switch tag", .size = 4, .then = { LINK, 1 } },
	{ 284, "Marvell DSA", .size = 18 },
	{ 285, "Marvell EDSA", .size = 22 },

	{ 227, "CAN" },
	{ 231, "D-Bus" },
	{ 253, "netlink" },
	{}
};
