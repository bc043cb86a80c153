// SPDX-License-Identifier: GPL-2.0
/* The fields of a flow, from text. */

#include <arpa/inet.h>
#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "fields.h"

bool parse_number(const char *text, unsigned long max, unsigned long *number)
{
	char *end;

	errno = 0;
	*number = strtoul(text, &end, 10);
	return *text >= '0' && *text <= '9' && !*end && !errno && *number <= max;
}

bool parse_protocol(const char *text, bool ipv6, unsigned long *number)
{
	static const struct {
		const char *name;
		u8 number;
	} names[] = {
		{ "tcp", 6 }, { "udp", 17 }, { "icmp", 1 }, { "igmp", 2 }, { "ipip", 4 },
		{ "dccp", 33 }, { "ipv6", 41 }, { "rsvp", 46 }, { "gre", 47 }, { "esp", 50 },
		{ "ah", 51 }, { "icmpv6", 58 }, { "icmp6", 58 }, { "ipv6-icmp", 58 },
		{ "eigrp", 88 }, { "ospf", 89 }, { "pim", 103 }, { "vrrp", 112 }, { "l2tp", 115 },
		{ "sctp", 132 }, { "udplite", 136 },
	};

	if (parse_number(text, 255, number))
		return true;
	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		*number = ipv6 && names[i].number == IPPROTO_ICMP ? IPPROTO_ICMPV6 :
								    names[i].number;
		if (!strcasecmp(text, names[i].name))
			return true;
	}
	return false;
}

/* Unlike inet_pton(), this takes leading zeroes, as the module does. They do not mean octal. */
static bool parse_ipv4(const char *text, __be32 *address)
{
	u32 value = 0;

	for (int i = 0; i < 4; i++) {
		char *end;
		unsigned long byte = strtoul(text, &end, 10);

		if (*text < '0' || *text > '9' || byte > 255 || *end != (i < 3 ? '.' : '\0'))
			return false;
		value = value << 8 | byte;
		text = end + 1;
	}
	*address = htonl(value);
	return true;
}

/* Are the first @len characters of @text an IP address? */
static bool is_address(const char *text, size_t len)
{
	char word[INET6_ADDRSTRLEN + 8];
	struct in6_addr v6;
	__be32 v4;

	if (len < 3 || len >= sizeof(word))
		return false;
	*(char *)mempcpy(word, text, len) = '\0';
	return parse_ipv4(word, &v4) || inet_pton(AF_INET6, word, &v6) == 1;
}

const char *past_address(const char *line)
{
	for (size_t len; (line = strpbrk(line, HEX ".:")); line += len) {
		len = strspn(line, HEX ".:");
		/* A colon and a port may follow. */
		if (is_address(line, len) || is_address(line, strcspn(line, ":")))
			return line + len;
	}
	return NULL;
}

bool has_joined_ports(const char *line)
{
	int joined = 0, prefixes = 0;

	while (*line) {
		size_t len = strspn(line, HEX ".:"), marks;

		/* Find the longest address that begins here, and ends with a word. */
		while (len && (isalnum(line[len]) || !is_address(line, len)))
			len--;
		line += len ?: strspn(line, HEX) ?: 1;
		marks = len ? strspn(line, ".:/#@%_-[](") : 0;
		joined += marks && (isalnum(line[marks]) || line[marks] == '*');
		prefixes += marks && *line == '/' && atoi(line + 1) <= 128;
	}
	return joined >= 2 && joined > prefixes;
}

void order_fields(char * const *cell, const char *field[FLOW_FIELDS])
{
	memcpy(field, cell, FLOW_FIELDS * sizeof(*field));
	if (has_address(cell[2]) && !has_address(cell[1])) {
		field[DESTINATION] = cell[2];
		field[SOURCE_PORT] = cell[1];
	}
}

const char *parse_flow(const char * const field[FLOW_FIELDS], struct any_flow *flow)
{
	unsigned long sport, dport, proto;
	struct in6_addr v6[2];
	__be32 v4[2];

	flow->zone = 0;
	flow->ipv6 = !parse_ipv4(field[0], &v4[0]) || !parse_ipv4(field[1], &v4[1]);
	if (flow->ipv6 && (inet_pton(AF_INET6, field[0], &v6[0]) != 1 ||
			   inet_pton(AF_INET6, field[1], &v6[1]) != 1))
		return "addresses must both be IPv4 or IPv6, not host names, prefixes or lists";
	if (!parse_number(field[2], 65535, &sport) || !parse_number(field[3], 65535, &dport))
		return "a port must be a number from 0 to 65535, in digits only";
	if (!parse_protocol(field[4], flow->ipv6, &proto))
		return "the protocol must be a number up to 255, or a name such as tcp or icmpv6";
	if (flow->ipv6)
		flow->v6 = (struct tabhash_key6){ v6[0], v6[1], htons(sport), htons(dport), proto };
	else
		flow->v4 = (struct tabhash_key4){ v4[0], v4[1], htons(sport), htons(dport), proto };
	return NULL;
}

const char *flow_caveat(const struct any_flow *flow)
{
	const struct tabhash_key4 *v4 = &flow->v4;
	const struct tabhash_key6 *v6 = &flow->v6;
	__be16 sport = flow->ipv6 ? v6->sport : v4->sport;
	__be16 dport = flow->ipv6 ? v6->dport : v4->dport;
	u32 proto = flow->ipv6 ? v6->proto : v4->proto;

	if (flow->ipv6 && (IN6_IS_ADDR_V4MAPPED(&v6->saddr) || IN6_IS_ADDR_V4MAPPED(&v6->daddr)))
		return "flows are IPv4-mapped, and hash unlike their packets; take away ::ffff:";
	if (has_ports(proto) && (!sport || !dport))
		return "flows of TCP, UDP or SCTP have port 0, like fragments or templates of IPVS";
	if (has_ports(proto) || (!sport && !dport))
		return NULL;
	return "flows are not TCP, UDP or SCTP, so give 0 for their ports, and no ICMP type";
}
