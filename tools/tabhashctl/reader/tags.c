// SPDX-License-Identifier: GPL-2.0
/* What lies between a link header and IP: tags, labels, LLC and PPP. A new one is a row. */

#include <linux/if_ether.h>

#include "decode.h"

#define MAX_LABELS 32

static struct next ppp(struct bytes *b)
{
	/* An odd first byte is a protocol number without its leading zero. */
	const u8 *p = take(b, peek(b, 1) && b->p[0] & 1 ? 1 : 2);

	return p ? NEXT(PPP, *p & 1 ? *p : get_unaligned_be16(p)) : MALFORMED;
}

/* RFC 3518 */
static struct next ppp_bridged(struct bytes *b)
{
	const u8 *p = take(b, 2);

	return p[1] == 1 ? ETHERNET : unknown("bridged MAC type", p[1]);
}

/* RFC 1990, with long sequence numbers. Only a first fragment has the IP header. */
static struct next ppp_multilink(struct bytes *b)
{
	return *take(b, 4) & 0x80 ? NEXT(INNER, PPP_PROTOCOL) :
				    END(UNREADABLE, "later fragments of multilink PPP");
}

struct next decode_snap(struct bytes *b, size_t bridge_padding)
{
	const u8 *p = take(b, 5);
	u32 vendor, type;

	if (!p)
		return MALFORMED;
	vendor = get_unaligned_be32(p) >> 8;
	type = get_unaligned_be16(p + 3);
	if (vendor == 0 || vendor == 0xf8)
		return NEXT(ETHER, type);
	if (vendor == 0x0080c2 && (type == 1 || type == 7))
		return skip(b, bridge_padding, ETHERNET);
	if ((vendor == 0x0080c2 && type == 0x0e) || vendor == 0x080007)
		return END(NOT_IP, "spanning tree, or AppleTalk");
	if (vendor == 0x00000c)
		return type == ETH_P_IP ? NEXT(ETHER, type) : END(NOT_IP, "Cisco's link protocols");
	return unknown("SNAP vendor", vendor);
}

static struct next llc(struct bytes *b)
{
	const u8 *p = take(b, 3);

	switch (p[0] & 0xfe) {
	case 0xaa:
		return decode_snap(b, 2);
	case 0x06:
		return NEXT(INNER, ANY_IP);
	case 0x42:
		return END(NOT_IP, "spanning tree");
	case 0x00 ... 0x04:
	case 0x98:
	case 0xe0:
	case 0xf0:
	case 0xfe:
		return END(NOT_IP, "OSI, IPX, NetBIOS, SNA or LLC itself");
	default:
		return unknown("LLC service", p[0]);
	}
}

bool looks_like_ip(const struct bytes *b)
{
	const u8 *p = peek(b, 20);
	u32 sum = 0;

	if (p && p[0] >> 4 == 6)
		return get_unaligned_be16(p + 4) + 40U <= b->len &&
		       get_unaligned_be16(p + 4) + 40U + 8 >= b->len;
	if (!p || p[0] < 0x45 || p[0] > 0x4f || !peek(b, (p[0] & 15) * 4))
		return false;
	for (int i = 0; i < (p[0] & 15) * 4; i += 2)
		sum += get_unaligned_be16(p + i);
	return sum % 0xffff == 0 || get_unaligned_be16(p + 2) == b->len;
}

/* Does an Ethernet frame with a known EtherType begin @at bytes on? */
static bool looks_like_ethernet(const struct bytes *b, size_t at)
{
	const u8 *p = peek(b, at + ETH_HLEN + 1);
	u16 type = p ? get_unaligned_be16(p + at + 12) : 0;

	if (type == ETH_P_IP || type == ETH_P_IPV6)
		return p[at + ETH_HLEN] >> 4 == (type == ETH_P_IP ? 4 : 6);
	return find_decoder(ether_decoders, type);
}

/* Nothing says what follows the last label, so try the likely things, the surest first. */
static struct next mpls(struct bytes *b)
{
	int labels = 0, nibble;
	const u8 *label;

	do
		label = take(b, 4);
	while (label && !(label[2] & 1) && ++labels < MAX_LABELS);
	if (!label || !(label[2] & 1) || !peek(b, 4))
		return MALFORMED;

	nibble = b->p[0] >> 4;
	if (looks_like_ip(b))
		return NEXT(INNER, ANY_IP);
	if (nibble == 0 && looks_like_ethernet(b, 4))	/* with the control word of RFC 4385 */
		return skip(b, 4, ETHERNET);
	if (looks_like_ethernet(b, 0))
		return ETHERNET;
	if (nibble == 4 || nibble == 6)
		return NEXT(INNER, ANY_IP);
	if (nibble == 1 && !b->p[2] && (b->p[3] == 0x21 || b->p[3] == 0x57))
		return skip(b, 4, NEXT(INNER, ANY_IP));
	if (nibble == 1)
		return END(NOT_IP, "MPLS OAM");
	return END(UNREADABLE, "MPLS with neither IP nor a known Ethernet type inside");
}

/* RFC 8300 */
static struct next nsh(struct bytes *b)
{
	static const struct next payloads[] = {
		[1] = { ETHER, ETH_P_IP }, { ETHER, ETH_P_IPV6 }, { LINK, 1 }, { ETHER, ETH_P_NSH },
		{ ETHER, ETH_P_MPLS_UC },
	};
	const u8 *p = b->p;

	if ((p[1] & 63) < 2)
		return MALFORMED;
	if (!p[3] || p[3] >= ARRAY_SIZE(payloads))
		return unknown("NSH payload", p[3]);
	return skip(b, (p[1] & 63) * 4, payloads[p[3]]);
}

/* RFC 6325 */
static struct next trill(struct bytes *b)
{
	return skip(b, 6 + (get_unaligned_be16(b->p) >> 6 & 31) * 4, ETHERNET);
}

static struct next cisco_metadata(struct bytes *b)
{
	return ethertype_at(b, 4 + 4 * b->p[1], 2 + 4 * b->p[1]);
}

static struct next macsec(struct bytes *b)
{
	size_t size = b->p[0] & 0x20 ? 14 : 6;

	if (b->p[0] & 0x0c)
		return END(UNREADABLE, "encrypted by MACsec");
	return ethertype_at(b, size + 2, size);
}

static struct next arista_timestamp(struct bytes *b)
{
	size_t size = b->p[3] >> 4 == 2 ? 10 : 12;

	return ethertype_at(b, size + 2, size);
}

static struct next erspan3(struct bytes *b)
{
	return skip(b, b->p[11] & 1 ? 20 : 12, ETHERNET);
}

/* packet.c reads IP itself, before it looks here. */
const struct decoder ether_decoders[] = {
	{ ETH_P_8021Q, "VLAN", .size = 4 },
	{ ETH_P_8021AD, "VLAN", .size = 4 },
	{ ETH_P_QINQ1, "VLAN", .size = 4 },
	{ ETH_P_QINQ2, "VLAN", .size = 4 },
	{ ETH_P_QINQ3, "VLAN", .size = 4 },
	{ ETH_P_MPLS_UC, "MPLS", mpls },
	{ ETH_P_MPLS_MC, "MPLS", mpls },
	{ ETH_P_PPP_SES, "PPPoE", .size = 6, .then = { INNER, PPP_PROTOCOL } },
	{ 0x22eb, "ERSPAN", erspan3, 12 },
	{ 0x22f3, "TRILL", trill, 2 },
	{ 0x6558, "bridged Ethernet", .then = { LINK, 1 } },
	{ 0x880b, "PPP", ppp },
	{ 0x8870, "LLC", llc, 3 },
	{ 0x88be, "ERSPAN", .size = 8, .then = { LINK, 1 } },
	{ 0x88e5, "MACsec", macsec, 1 },
	{ 0x88e7, "802.1ah", .size = 4, .then = { LINK, 1 } },
	{ 0x8903, "FabricPath", .size = 2, .then = { LINK, 1 } },
	{ 0x8909, "Cisco metadata", cisco_metadata, 2 },
	{ 0x8926, "VN-Tag", .size = 6 },
	{ 0x892f, "HSR", .size = 6 },
	{ 0x893f, "802.1BR", .size = 8 },
	{ 0x894f, "NSH", nsh, 8 },
	{ 0xd28b, "Arista timestamp", arista_timestamp, 4 },
	{ 0xdada, "Marvell EDSA", .size = 8 },
	{ 0xf1c1, "802.1CB", .size = 6 },

	{ 0x0806, "ARP" }, { 0x0842, "Wake-on-LAN" }, { 0x2000, "CDP" }, { 0x22f0, "AVTP" },
	{ 0x22f4, "IS-IS" }, { 0x6002, "DEC MOP" }, { 0x6003, "DECnet" },
	{ 0x8035, "RARP or SLARP" }, { 0x809b, "AppleTalk" }, { 0x80f3, "AppleTalk" },
	{ 0x8137, "IPX" }, { 0x8808, "pause frames" }, { 0x8809, "LACP" },
	{ 0x8863, "PPPoE discovery" }, { 0x888e, "EAPOL" }, { 0x8892, "PROFINET" },
	{ 0x88a2, "ATA over Ethernet" }, { 0x88b8, "GOOSE" }, { 0x88ba, "sampled values" },
	{ 0x88cc, "LLDP" }, { 0x88e1, "HomePlug" }, { 0x88e3, "MRP" }, { 0x88f5, "MVRP" },
	{ 0x88f7, "PTP" }, { 0x88fb, "PRP supervision" }, { 0x8902, "CFM" }, { 0x8906, "FCoE" },
	{ 0x8914, "FCoE" }, { 0x893a, "IEEE 1905" }, { 0x9000, "loopback tests" },
	{ 0xfefe, "OSI" },
	{}
};

const struct decoder ppp_decoders[] = {
	{ 0x0021, "IP", .then = { INNER, ANY_IP } },
	{ 0x0057, "IP", .then = { INNER, ANY_IP } },
	{ 0x0031, "bridged PPP", ppp_bridged, 2 },
	{ 0x003d, "multilink PPP", ppp_multilink, 4 },
	{ 0x0281, "MPLS", mpls },
	{ 0x0283, "MPLS", mpls },
	{ 0x0023, "OSI" }, { 0x0029, "AppleTalk" }, { 0x002b, "IPX" }, { 0x0207, "CDP" },
	{}
};

const struct decoder inner_decoders[] = {
	{ LLC, "LLC", llc, 3 },
	{ PPP_PROTOCOL, "PPP", ppp },
	{}
};
