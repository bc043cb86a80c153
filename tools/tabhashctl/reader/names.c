// SPDX-License-Identifier: GPL-2.0
/* Which field of a flow the name of a column stands for. */

#include <ctype.h>
#include <limits.h>
#include <string.h>

#include "names.h"

static bool is_among(const char *word, const char *list)
{
	char spaced[40];

	snprintf(spaced, sizeof(spaced), " %s ", word);
	return strcasestr(list, spaced);
}

/* If @text has @word, take that out. */
static bool take_out(char *text, const char *word)
{
	char *at = strstr(text, word);

	return at && memmove(at, at + strlen(word), strlen(at) - strlen(word) + 1);
}

/* Return a field, or -1. Only letters and digits count, so "Src Port" is the same as src_port. */
static int field_of(const char *name, u8 *proto)
{
	static const char * const short_names[DISSECTOR] = {
		" sa saddr sip idorigh ", " da daddr dip idresph ",
		" sp sport spt idorigp ", " dp dport dpt idrespp ",
		" pr pro prot proto protocol ipproto ipprotocol ipv6nxt protocolid protocolidentifier protocolnum protocolname transport iananumber ",
		" pktsrcaddr ", " pktdstaddr ", " zone ctzone ",
	};
	static const char * const sides[] = { "source", "destination", "src", "dest", "dst" };
	char plain[32];
	size_t i, len = 0;

	for (; *name && len < sizeof(plain) - 1; name++)
		if (isalnum(*name))
			plain[len++] = tolower(*name);
	plain[len] = '\0';
	*proto = take_out(plain, "tcp") ? IPPROTO_TCP : take_out(plain, "udp") ? IPPROTO_UDP :
		 take_out(plain, "sctp") ? IPPROTO_SCTP : 0;
	for (i = 0; i < DISSECTOR; i++)
		if (is_among(plain, short_names[i]))
			return !*proto || is_port(i) ? (int)i : -1;
	for (i = 0; !take_out(plain, sides[i]); i++)
		if (i + 1 == ARRAY_SIZE(sides))
			return -1;
	if (is_among(plain, " port l4port transportport endpointport "))
		return sides[i][0] == 's' ? SOURCE_PORT : DESTINATION_PORT;
	if (*plain && !is_among(plain, " ip ipv4 ipv6 addr address ipaddr ipaddress ipv4addr ") &&
	    !is_among(plain, " ipv6addr ipv4address ipv6address wscol wscoldef endpointip "))
		return -1;
	return *proto ? -1 : sides[i][0] == 's' ? SOURCE : DESTINATION;
}

/*
 * A name with dots may be known by its last parts. For each field, the names that lose the fewest
 * parts win, so ip.src hides eth.src.
 */
unsigned int name_columns(struct column *of, char * const *names, int count)
{
	int lost[MAX_COLUMNS], fewest[ALL_FIELDS] = { [0 ... ALL_FIELDS - 1] = INT_MAX }, i;
	unsigned int found = 0;
	bool wireshark = false;

	for (i = 0; i < count; i++) {
		/* Elasticsearch puts this before every name. */
		const char *name = names[i] + (strncmp(names[i], "_source.", 8) ? 0 : 8);

		/* In lower case, the last two are common in other tables. */
		wireshark |= is_among(name, " No. Info _ws.col.Protocol ") ||
			     !strcmp(name, "Source") || !strcmp(name, "Length");
		snprintf(of[i].name, sizeof(of[i].name), "%s", name);
		lost[i] = !strcmp(name, "source");	/* which often names the log itself */
		while ((of[i].field = field_of(name, &of[i].proto)) < 0 && strchr(name, '.')) {
			name = strchr(name, '.') + 1;
			lost[i]++;
		}
		if (of[i].field >= 0 && lost[i] < fewest[of[i].field])
			fewest[of[i].field] = lost[i];
	}
	for (i = 0; i < count; i++) {
		if (of[i].field < 0 || lost[i] > fewest[of[i].field])
			of[i] = (struct column){ .field = -1 };
		else if (of[i].field != ZONE)
			found |= 1 << of[i].field % FLOW_FIELDS;
		/* Only the first: a user who adds ip.proto gets the title "Protocol" again. */
		if (wireshark && is_among(of[i].name, " Protocol _ws.col.Protocol ")) {
			of[i].field = DISSECTOR;
			wireshark = false;
		}
	}
	return found;
}
