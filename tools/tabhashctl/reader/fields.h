/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASHCTL_FIELDS_H
#define TABHASHCTL_FIELDS_H

#include <netinet/in.h>

#include "flows.h"

#define DIGITS	"0123456789"
#define HEX	DIGITS "abcdefABCDEF"
#define BAD_ZONE "a zone must be a number from 0 to 65535"

enum flow_field { SOURCE, DESTINATION, SOURCE_PORT, DESTINATION_PORT, PROTOCOL, FLOW_FIELDS };

static inline bool is_port(int field)
{
	return field == SOURCE_PORT || field == DESTINATION_PORT;
}

static inline bool has_ports(u32 proto)
{
	return proto == IPPROTO_TCP || proto == IPPROTO_UDP || proto == IPPROTO_SCTP;
}

static inline bool is_icmp(u32 proto)
{
	return proto == IPPROTO_ICMP || proto == IPPROTO_ICMPV6;
}

/* In IPv6, another header follows these. */
static inline bool is_extension(u32 proto)
{
	return proto == IPPROTO_HOPOPTS || proto == IPPROTO_ROUTING || proto == IPPROTO_DSTOPTS ||
	       proto == IPPROTO_FRAGMENT || proto == IPPROTO_AH;
}

/* A decimal number of at most @max, and nothing else. */
bool parse_number(const char *text, unsigned long max, unsigned long *number);
/* A name or a number. With @ipv6, "icmp" is ICMPv6, as Zeek and others write it. */
bool parse_protocol(const char *text, bool ipv6, unsigned long *number);
/* What follows the first IP address in @line, or NULL if it has none. */
const char *past_address(const char *line);
/* Has @line two addresses like 10.0.0.1:80, 10.0.0.1.http or ::1[80]? This is slow. */
bool has_joined_ports(const char *line);
/* In five cells without names, the source port comes before the destination or behind it. */
void order_fields(char * const *cell, const char *field[FLOW_FIELDS]);
/* Return NULL, or what is wrong with the fields. */
const char *parse_flow(const char * const field[FLOW_FIELDS], struct any_flow *flow);
/* Return NULL, or what is doubtful about this flow, as a sentence that lacks its count. */
const char *flow_caveat(const struct any_flow *flow);

static inline bool has_address(const char *line)
{
	return past_address(line);
}

#endif /* TABHASHCTL_FIELDS_H */
