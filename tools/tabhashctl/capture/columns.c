// SPDX-License-Identifier: GPL-2.0
/* A table of flows: one with a header that names its columns, or five bare columns. */

#include <ctype.h>
#include <stdarg.h>
#include <string.h>

#include "columns.h"
#include "text.h"

#define SEPARATORS	"\t;,| "
#define NOT_ZERO	"123456789"
#define DIGITS		"0123456789"
#define THE_FIVE	"src, dst, sport, dport and proto"

/* AWS has the packet's own addresses beside srcaddr and dstaddr, which may be a gateway's. */
enum { PACKET_SOURCE = FLOW_FIELDS, PACKET_DESTINATION, ALL_FIELDS };

struct cells {
	int count;
	char *of[MAX_COLUMNS];
	char text[MAX_LINE + 2];
};

static const char * const field_names[FLOW_FIELDS] = {
	"source address", "destination address", "source port", "destination port", "protocol",
};

static const char no_protocol[] =
	"rows give no flow: their protocol is missing, unknown, or not one of IP, such as arp";
static const char extension_header[] =
	"rows give no flow: their protocol is an IPv6 extension header, as in tshark's ipv6.nxt; "
	"read the capture itself, with tabhashctl flows --list FILE";

static enum row __attribute__((format(printf, 2, 3)))
refuse(struct columns *t, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(t->why, sizeof(t->why), format, args);
	va_end(args);
	return ROW_WRONG;
}

static enum row skip(struct columns *t, const char *note)
{
	t->note = note;
	return ROW_SKIPPED;
}

/* The cells lose their quotes and the blanks around them. Empty ones at the end are not counted. */
static void split(struct cells *c, const char *line, char separator)
{
	const char *blanks = separator == '\t' ? " " : " \t";
	char *to = c->text;

	c->count = 0;
	for (int n = 0; *line && n < MAX_COLUMNS; n++) {
		char quote = 0;

		c->of[n] = to;
		line += strspn(line, blanks);
		/* A spreadsheet keeps ="443" and '443 as text. */
		line += !strncmp(line, "=\"", 2) || *line == '\'';
		if (*line == '"')
			quote = *line++;
		for (; *line && (quote || *line != separator); line++) {
			if (*line == '"' && quote && *++line != '"') {
				quote = 0;
				line--;
			} else {
				*to++ = *line;
			}
		}
		while (to > c->of[n] && strchr(" \t'", to[-1]))
			to--;
		*to++ = '\0';
		line += !!*line;
		if (*c->of[n])
			c->count = n + 1;
	}
}

static bool is_among(const char *word, const char *list)
{
	char spaced[40];

	snprintf(spaced, sizeof(spaced), " %s ", word);
	return strstr(list, spaced);
}

/* Return a field, or -1. Only letters and digits count, so "Src Port" is the same as src_port. */
static int field_of(const char *name)
{
	static const char * const short_names[ALL_FIELDS] = {
		" sa saddr sip idorigh ", " da daddr dip idresph ",
		" sp sport spt idorigp ", " dp dport dpt idrespp ",
		" pr pro prot proto protocol ipproto ipprotocol ipv6nxt protocolidentifier ",
		" pktsrcaddr ", " pktdstaddr ",
	};
	static const char * const sides[] = { "source", "destination", "src", "dest", "dst" };
	char plain[32], *side = NULL;
	size_t i, len = 0;

	for (; *name && len < sizeof(plain) - 1; name++)
		if (isalnum(*name))
			plain[len++] = tolower(*name);
	plain[len] = '\0';
	for (i = 0; i < ALL_FIELDS; i++)
		if (is_among(plain, short_names[i]))
			return i;
	for (i = 0; i < ARRAY_SIZE(sides) && !side; i++)
		side = strstr(plain, sides[i]);
	if (!side)
		return -1;
	len = strlen(sides[--i]);
	memmove(side, side + len, strlen(side + len) + 1);
	if (is_among(plain, " port tcpport udpport sctpport l4port transportport "))
		return sides[i][0] == 's' ? SOURCE_PORT : DESTINATION_PORT;
	if (!*plain || is_among(plain, " ip ipv4 ipv6 addr address ipaddr ipaddress ipv4addr ") ||
	    is_among(plain, " ipv6addr ipv4address ipv6address wscol wscoldef "))
		return sides[i][0] == 's' ? SOURCE : DESTINATION;
	return -1;
}

/* The name of a port's column gives the protocol too if it begins with "tcp." or "udp.". */
static bool names_protocol(const char *name)
{
	return !strncasecmp(name, "tcp.", 4) || !strncasecmp(name, "udp.", 4);
}

static enum row take_header(struct columns *t, const struct cells *c, char separator)
{
	int field[MAX_COLUMNS], found[FLOW_FIELDS] = {}, known = 0, i;

	for (i = 0; i < c->count; i++) {
		field[i] = field_of(c->of[i]);
		if (field[i] >= 0)
			known += !found[field[i] % FLOW_FIELDS]++;
		if (field[i] == SOURCE_PORT && names_protocol(c->of[i]))
			found[PROTOCOL]++;
	}
	if (known < (separator == ' ' ? 3 : 2))
		return ROW_TEXT;
	for (i = 0; i < FLOW_FIELDS; i++)
		if (!found[i])
			return refuse(t, "no column of this header is the %s; name one \"%s\"",
				      field_names[i], field_names[i]);
	t->separator = separator;
	t->count = c->count;
	for (i = 0; i < c->count; i++) {
		t->field[i] = field[i];
		snprintf(t->name[i], sizeof(t->name[i]), "%s", c->of[i]);
	}
	return ROW_HEADER;
}

/*
 * A spreadsheet may write 4010 as 4010.0, 4 010, 4,010 or 4.010E+03. Two kinds stay as they are,
 * to be refused: 4.000 might be 4, and 4.01E+03 might have been rounded.
 */
static void whole_number(char *cell)
{
	char *mark = cell + strspn(cell, DIGITS), *end;
	size_t digits;

	if (mark != cell && !strcasecmp(mark, "E+00"))
		*mark = '\0';
	if (mark == cell || !*mark || !strchr("., '", *mark))
		return;
	digits = strspn(mark + 1, DIGITS);
	end = mark + 1 + digits;
	if (!*end && digits < 3 && digits == strspn(mark + 1, "0")) {
		*mark = '\0';
	} else if (*end ? !strncasecmp(end, "E+0", 3) && end[3] == '0' + (int)digits && !end[4] :
			  digits == 3 && (!strchr(".,", *mark) || strcmp(mark + 1, "000"))) {
		memmove(mark, mark + 1, digits);
		mark[digits] = '\0';
	}
}

static enum row take_fields(struct columns *t, const char **field, struct any_flow *flow)
{
	const char *wrong = parse_flow(field, flow);

	return wrong ? refuse(t, "%s: \"%.60s\" \"%.60s\" \"%.60s\" \"%.60s\" \"%.60s\"", wrong,
			      field[0], field[1], field[2], field[3], field[4]) : ROW_FLOW;
}

static enum row refuse_both(struct columns *t, int one, int other)
{
	return refuse(t, "both %s and %s could be the %s; remove or rename one", t->name[one],
		      t->name[other], field_names[t->field[one] % FLOW_FIELDS]);
}

/*
 * Several columns may give the protocol, such as Zeek's proto and ip_proto. Those that hold a
 * protocol of IP must agree. If none does, the name of the source port's column may tell.
 */
static enum row find_protocol(struct columns *t, const struct cells *c, bool ipv6,
			      const char *port_name, unsigned long *proto)
{
	const char *why_none = no_protocol;
	unsigned long number;
	int from = -1;

	for (int i = 0; i < c->count; i++) {
		if (t->field[i] != PROTOCOL || !parse_protocol(c->of[i], ipv6, &number))
			continue;
		if (ipv6 && is_extension(number)) {
			why_none = extension_header;
			/* A fragment's flow has no ports, whatever reassembly has found. */
			if (number == IPPROTO_FRAGMENT)
				return skip(t, why_none);
			continue;
		}
		if (from >= 0 && number != *proto)
			return refuse_both(t, from, i);
		*proto = number;
		from = i;
	}
	if (from >= 0)
		return ROW_FLOW;
	if (!names_protocol(port_name))
		return skip(t, why_none);
	*proto = tolower(*port_name) == 't' ? IPPROTO_TCP : IPPROTO_UDP;
	return ROW_FLOW;
}

/* Of several columns for one field, such as tcp.srcport and udp.srcport, one may be filled. */
static enum row take_named(struct columns *t, const struct cells *c, struct any_flow *flow)
{
	const char *field[ALL_FIELDS] = { [0 ... ALL_FIELDS - 1] = "" };
	int from[ALL_FIELDS] = {};
	unsigned long proto = 0;
	char proto_text[4];
	enum row row;

	if (c->count > t->count || (t->separator == ' ' && c->count < t->count))
		return refuse(t, "it has %d columns, and the header %d; %s", c->count, t->count,
			      "quote the cells, and give tshark -E occurrence=f");
	for (int i = 0; i < c->count; i++) {
		int f = t->field[i];

		if (f < 0 || !*c->of[i] || !strcmp(c->of[i], "-"))
			continue;
		whole_number(c->of[i]);
		if (f != PROTOCOL && *field[f] && strcmp(field[f], c->of[i]))
			return refuse_both(t, from[f], i);
		field[f] = c->of[i];
		from[f] = i;
	}
	for (int f = PACKET_SOURCE; f < ALL_FIELDS; f++)
		if (*field[f])
			field[f % FLOW_FIELDS] = field[f];
	if (!*field[SOURCE] && !*field[DESTINATION])
		return ROW_TEXT;
	row = find_protocol(t, c, strchr(field[SOURCE], ':'),
			    *field[SOURCE_PORT] ? t->name[from[SOURCE_PORT]] : "", &proto);
	if (row != ROW_FLOW)
		return row;
	snprintf(proto_text, sizeof(proto_text), "%u", (u8)proto);
	field[PROTOCOL] = proto_text;

	if (has_ports(proto) && (*field[SOURCE_PORT] || *field[DESTINATION_PORT]))
		return take_fields(t, field, flow);
	if (has_ports(proto))
		t->note = "rows lack their ports, which count as 0";
	else if (strpbrk(field[SOURCE_PORT], NOT_ZERO) ||
		 strpbrk(field[DESTINATION_PORT], NOT_ZERO))
		t->note = is_icmp(proto) ?
			  "rows give an ICMP type as a port; it counts as 0, as in packets" :
			  "rows give ports to a protocol that has none; they count as 0";
	field[SOURCE_PORT] = "0";
	field[DESTINATION_PORT] = "0";
	return take_fields(t, field, flow);
}

/* The destination address comes either before the source port or behind it. */
static enum row take_bare(struct columns *t, struct cells *c, struct any_flow *flow)
{
	char **cell = c->of + c->count - FLOW_FIELDS;
	bool swap = has_address(cell[2]) && !has_address(cell[1]);
	const char *field[FLOW_FIELDS] = {
		cell[0], cell[1 + swap], cell[2 - swap], cell[3], cell[4],
	};
	unsigned long proto;

	if (t->odd_header)
		return refuse(t, "a line above seems to name other columns than " THE_FIVE);
	t->count = c->count;
	for (int i = 1; i < FLOW_FIELDS; i++)
		whole_number(cell[i]);
	if (!parse_protocol(field[PROTOCOL], false, &proto) && isalpha(*field[PROTOCOL]) &&
	    !parse_flow((const char *[]){ field[SOURCE], field[DESTINATION], "0", "0", "0" }, flow))
		return skip(t, no_protocol);
	if (take_fields(t, field, flow) == ROW_WRONG)
		return ROW_WRONG;
	if (!has_ports(proto) && !is_icmp(proto) && isdigit(*field[PROTOCOL]) &&
	    strcmp(field[SOURCE_PORT], "0") && !swap)
		return refuse(t, "protocol %lu has no ports, so %s", proto,
			      "is column 3 or 5 the protocol? Add a header that names the columns");
	return ROW_FLOW;
}

/* Five cells, behind any empty ones. */
static bool has_five(const struct cells *c)
{
	int first = 0;

	while (first < c->count && !*c->of[first])
		first++;
	return c->count - first == FLOW_FIELDS;
}

/* This leaves out numbers and MAC addresses. */
static bool may_be_host(const char *cell)
{
	return cell[strspn(cell, DIGITS "., -")] && !strchr(cell, ':');
}

/* Whether five bare cells are a row with host names, rather than a title or a total. */
static bool bare_has_hosts(const struct cells *c)
{
	char * const *cell = c->of + c->count - FLOW_FIELDS;
	unsigned long number;

	return (may_be_host(cell[1]) || may_be_host(cell[2])) &&
	       parse_protocol(cell[4], false, &number) &&
	       (isalpha(*cell[4]) || isdigit(*cell[1]) || isdigit(*cell[2]));
}

/* The same under a header. */
static bool named_has_hosts(const struct columns *t, const struct cells *c)
{
	bool fits[ALL_FIELDS] = {};
	unsigned long number;

	for (int i = 0; i < c->count && i < t->count; i++)
		if (t->field[i] == PROTOCOL)
			fits[PROTOCOL] |= parse_protocol(c->of[i], false, &number);
		else if (t->field[i] >= 0)
			fits[t->field[i]] |= may_be_host(c->of[i]);
	return fits[SOURCE] && fits[DESTINATION] && fits[PROTOCOL];
}

enum row parse_header(struct columns *t, const char *line)
{
	enum row row = ROW_TEXT;
	struct cells c;

	for (const char *s = SEPARATORS; *s && row == ROW_TEXT; s++) {
		split(&c, line, *s);
		t->odd_header |= !t->count && has_five(&c) && strcasestr(line, "port") &&
				 !strcasestr(line, "report") && !strcasestr(line, "export");
		row = take_header(t, &c, *s);
	}
	return row;
}

enum row parse_row(struct columns *t, const char *line, struct any_flow *flow)
{
	bool addressed = has_address(line);
	struct cells c;
	enum row row;

	t->note = NULL;
	if (!line[strspn(line, SEPARATORS "\"-+=")])
		return ROW_EMPTY;
	row = addressed ? ROW_TEXT : parse_header(t, line);
	if (row != ROW_TEXT)
		return row;
	if (t->separator) {
		split(&c, line, t->separator);
		return addressed || named_has_hosts(t, &c) ? take_named(t, &c, flow) : ROW_TEXT;
	}
	for (const char *s = SEPARATORS; *s; s++) {
		split(&c, line, *s);
		if (has_five(&c) && (addressed || bare_has_hosts(&c)))
			return take_bare(t, &c, flow);
		if (has_five(&c) && *s != ' ' && !t->count)
			return refuse(t, "it has no address, and no name of a column, such as %s",
				      THE_FIVE);
	}
	if (!addressed)
		return ROW_TEXT;
	return refuse(t, "without a header such as %s, a row has just those five columns",
		      "src,dst,sport,dport,proto");
}
