// SPDX-License-Identifier: GPL-2.0
/* A table of flows. A header names its columns, or each cell has a name, or there are just five. */

#include <ctype.h>
#include <stdarg.h>
#include <string.h>

#include "table.h"
#include "text.h"

#define SEPARATORS	"\t;,| "
#define NOT_ZERO	"123456789"
#define THE_FIVE	"src, dst, sport, dport and proto"
#define ADD_PROTOCOL	"add the columns ip.proto and ipv6.nxt"
#define IS_DISSECTOR	"its Protocol, \"%.40s\", looks like a dissector of Wireshark, not a " \
			"protocol of IP; " ADD_PROTOCOL ", or read the capture itself"

struct cells {
	int count, with_empty;	/* without and with the empty ones at the end */
	char *of[MAX_COLUMNS];
	const char *in_line[MAX_COLUMNS];	/* where split() found each */
	char text[MAX_LINE + 2];
};

static const char * const field_names[FLOW_FIELDS] = {
	"source address", "destination address", "source port", "destination port", "protocol",
};

static const char no_protocol[] =
	"rows give no flow: their protocol is missing, unknown, or not one of IP, such as arp";
static const char stray_ports[] = "rows give ports to a protocol that has none; they count as 0";
static const char icmp_ports[] = "rows give an ICMP type as a port; it counts as 0, as in packets";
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

static enum row skip(struct columns *t, const char *note, const char *value)
{
	snprintf(t->why, sizeof(t->why), "%s", value);
	t->note = note;
	return ROW_SKIPPED;
}

/* The cells lose their quotes and the blanks around them. */
static void split(struct cells *c, const char *line, char separator)
{
	const char *blanks = separator == '\t' ? " " : " \t";
	char *to = c->text;

	c->count = 0;
	c->with_empty = 0;
	for (int n = 0; *line && n < MAX_COLUMNS; n++) {
		char quote = 0;

		c->of[n] = to;
		line += strspn(line, blanks);
		c->in_line[n] = line;
		/* A spreadsheet keeps ="443" and '443 as text. */
		line += !strncmp(line, "=\"", 2) || *line == '\'';
		if (*line == '"')
			quote = *line++;
		line += strspn(line, blanks);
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
		c->with_empty++;
		if (*c->of[n])
			c->count = n + 1;
	}
}

/* Find the cells of the form name=value, between any separators and any other text. */
static void split_pairs(struct cells *c, char **names, const char *line)
{
	char *rest = memcpy(c->text, line, strlen(line) + 1), *value;

	for (c->count = 0; c->count < MAX_COLUMNS && (value = strchr(rest, '=')); c->count++) {
		char *name = value;
		const char *quote = value[1] == '"' ? "\"" : value[1] == '\'' ? "'" : NULL;

		while (name > rest && (isalnum(name[-1]) || strchr("_-.", name[-1])))
			name--;
		/* Brackets hold a part of a rule, or the packet that an ICMP error quotes. */
		if (name > rest && (name[-1] == '(' || (name[-1] == '[' && c->count)))
			return;
		*value++ = '\0';
		rest = quote ? value + 1 : value;
		names[c->count] = name;
		c->of[c->count] = strsep(&rest, quote ?: SEPARATORS "\"]");
		rest = rest ?: "";
	}
}

static enum row take_header(struct columns *t, const char *line, const struct cells *c,
			    char separator)
{
	struct column of[MAX_COLUMNS];
	unsigned int found = name_columns(of, c->of, c->count);
	int needed = 0, width = 0;

	if (__builtin_popcount(found) < (separator == ' ' ? 3 : 2))
		return ROW_TEXT;
	for (int i = 0; i < c->count; i++) {
		width = of[i].proto ? c->with_empty : width;
		needed = of[i].field < 0 ? needed : i + 1;
	}
	found |= width ? 1 << PROTOCOL : 0;
	for (int f = 0; f < FLOW_FIELDS; f++)
		if (!(found & 1 << f))
			return refuse(t, "no column of this header is the %s; use names such as %s",
				      field_names[f], THE_FIVE);
	t->separator = separator;
	t->count = c->count;
	t->needed = needed;
	t->last_at = c->in_line[needed - 1] - line;
	t->width = width;
	memcpy(t->of, of, c->count * sizeof(*of));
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
	return refuse(t, "both %s and %s could be the %s; remove one, %s", t->of[one].name,
		      t->of[other].name, field_names[t->of[one].field % FLOW_FIELDS],
		      "or if the packet is in a tunnel, read the capture itself");
}

/* The cells of field @f for protocol @proto must agree, and give @value. An address beats text. */
static enum row pick(struct columns *t, const struct cells *c, int f, u8 proto, const char **value)
{
	for (int i = 0, from = -1; i < c->count; i++) {
		if (t->of[i].field != f || !*c->of[i] || (t->of[i].proto ?: proto) != proto)
			continue;
		if (from >= 0 && has_address(*value) == has_address(c->of[i]) &&
		    strcmp(*value, c->of[i]))
			return refuse_both(t, from, i);
		*value = from >= 0 && has_address(*value) ? *value : c->of[i];
		from = i;
	}
	return ROW_FLOW;
}

/*
 * No column of IP protocols has given one, but the name of a port's column may. So may Wireshark's
 * dissector, unless it lies above the ports, as ESP does in UDP, or is just the IP of a fragment.
 */
static enum row infer_protocol(struct columns *t, const struct cells *c, bool ipv6,
			       unsigned long *proto)
{
	const char *name = "";
	unsigned long number;
	bool ports = false;
	int from = -1;

	pick(t, c, DISSECTOR, 0, &name);
	for (int i = 0; i < c->count; i++) {
		ports |= is_port(t->of[i].field) && strpbrk(c->of[i], NOT_ZERO);
		if (!t->of[i].proto || !*c->of[i])
			continue;
		if (from >= 0 && t->of[i].proto != *proto)
			return refuse(t, "it has both %s and %s, as a tunnel does; " ADD_PROTOCOL,
				      t->of[from].name, t->of[i].name);
		*proto = t->of[i].proto;
		from = i;
	}
	if (!strcasecmp(name, ipv6 ? "IPv6" : "IPv4"))
		return from >= 0 ? ROW_FLOW : refuse(t, IS_DISSECTOR, name);
	if (parse_protocol(name, ipv6, &number) && !(ipv6 && is_extension(number)) &&
	    (!ports || isdigit(*name) || has_ports(number) || is_icmp(number)))
		*proto = number;
	else if (from < 0 && ports && isalpha(*name))
		return refuse(t, IS_DISSECTOR, name);
	else if (from < 0)
		return skip(t, no_protocol, name);
	return ROW_FLOW;
}

/* Several columns may give the protocol, such as Zeek's proto and ip_proto. They must agree. */
static enum row find_protocol(struct columns *t, const struct cells *c, bool ipv6,
			      unsigned long *proto)
{
	const char *why_none = no_protocol, *rejected = "";
	unsigned long number;
	int from = -1;
	enum row row;

	for (int i = 0; i < c->count; i++) {
		/* Behind a protocol, FortiGate's "transport" is a number: the translated port. */
		if (t->of[i].field != PROTOCOL || !*c->of[i] ||
		    (from >= 0 && isdigit(*c->of[i]) && !strcasecmp(t->of[i].name, "transport")))
			continue;
		rejected = c->of[i];
		if (!parse_protocol(c->of[i], ipv6, &number))
			continue;
		if (ipv6 && is_extension(number)) {
			why_none = extension_header;
			/* A fragment's flow has no ports, whatever reassembly has found. */
			if (number == IPPROTO_FRAGMENT)
				return skip(t, why_none, rejected);
			continue;
		}
		if (from >= 0 && number != *proto)
			return refuse_both(t, from, i);
		*proto = number;
		from = i;
	}
	row = from >= 0 ? ROW_FLOW : infer_protocol(t, c, ipv6, proto);
	return row == ROW_SKIPPED && *rejected ? skip(t, why_none, rejected) : row;
}

/*
 * For a tunnel or an ICMP error, tshark lists a value for each layer. The first is the packet's.
 * Return true if the addresses are Wireshark's own, which in a tunnel are the inner ones.
 */
static bool tidy(const struct columns *t, struct cells *c)
{
	bool layered = false, inner = false;

	for (int i = 0; i < c->count; i++) {
		size_t digits = strspn(c->of[i], DIGITS);

		/* 4,010 as a port is one number, and so is 1,7E+01. */
		if (t->of[i].field == PROTOCOL ? digits : t->of[i].proto && digits > 3)
			layered |= c->of[i][digits] == ',' && !strpbrk(c->of[i], "Ee");
	}
	for (int i = 0; i < c->count; i++) {
		if (layered)
			*strchrnul(c->of[i], ',') = '\0';
		if (!strcmp(c->of[i], "-"))
			*c->of[i] = '\0';
		if (t->of[i].field >= 0)
			whole_number(c->of[i]);
		inner |= layered && t->of[i].field == SOURCE && strstr(t->of[i].name, "_ws.col");
	}
	return inner;
}

static enum row take_named(struct columns *t, struct cells *c, struct any_flow *flow)
{
	const char *field[FLOW_FIELDS] = { "", "", "", "" };
	unsigned long proto = 0, zone = 0, number;
	bool inner = tidy(t, c);
	char proto_text[4];
	enum row row;

	for (int f = SOURCE; f <= DESTINATION; f++)
		if (pick(t, c, f, 0, &field[f]) == ROW_WRONG ||
		    pick(t, c, PACKET_SOURCE + f, 0, &field[f]) == ROW_WRONG)
			return ROW_WRONG;
	if (!*field[SOURCE] && !*field[DESTINATION])
		return ROW_TEXT;
	row = find_protocol(t, c, strchr(field[SOURCE], ':'), &proto);
	if (row != ROW_FLOW)
		return row;
	if (inner && !is_icmp(proto))
		return refuse(t, "_ws.col has the addresses inside a tunnel; take ip.src, ip.dst");
	snprintf(proto_text, sizeof(proto_text), "%u", (u8)proto);
	field[PROTOCOL] = proto_text;
	for (int f = SOURCE_PORT; f <= DESTINATION_PORT; f++)
		if (pick(t, c, f, proto, &field[f]) == ROW_WRONG)
			return ROW_WRONG;

	if (!has_ports(proto) || !(*field[SOURCE_PORT] || *field[DESTINATION_PORT])) {
		for (int f = SOURCE_PORT; f <= DESTINATION_PORT; f++) {
			if (strpbrk(field[f], NOT_ZERO))
				t->note = is_icmp(proto) ? icmp_ports : stray_ports;
			field[f] = "0";
		}
	}
	row = take_fields(t, field, flow);
	for (int i = 0; i < c->count; i++)
		if (t->of[i].field == ZONE && parse_number(c->of[i], -1UL, &number))
			zone = number;
	flow->zone = zone;
	return zone > 65535 ? refuse(t, BAD_ZONE) : row;
}

/* Spaces in a row may hide an empty cell, unless the last field stands right under its name. */
static bool may_have_moved(const struct columns *t, const char *line, const struct cells *c)
{
	int last = t->needed - 1, shift = c->in_line[last] - line - t->last_at;

	return t->separator == ' ' && memmem(line, c->in_line[last] - line, "  ", 2) &&
	       shift && shift + strlen(c->of[last]) != strlen(t->of[last].name);
}

/*
 * A row need not end where the header does. But its cells may then have moved, so it must reach
 * all the fields and give a flow beyond doubt. Commas also stand within values, as in tshark's
 * lists of layers, so extra ones are never trusted.
 */
static enum row take_under_header(struct columns *t, const char *line, struct cells *c,
				  struct any_flow *flow)
{
	int count = t->width && c->with_empty > t->width ? c->with_empty : c->count;

	if (count == t->count || (count < t->count && t->separator != ' '))
		return take_named(t, c, flow);
	c->count = c->count < t->needed ? c->count : t->needed;
	if (count >= t->needed && t->separator != ',' && !may_have_moved(t, line, c) &&
	    take_named(t, c, flow) == ROW_FLOW && t->note != stray_ports)
		return ROW_FLOW;
	return refuse(t, "it has %d columns, and the header %d; %s%s", count, t->count,
		      "fill empty cells with -, and quote cells that hold the separator",
		      t->width ? ", or give tshark -E occurrence=f" : "");
}

static enum row take_bare(struct columns *t, struct cells *c, struct any_flow *flow)
{
	char **cell = c->of + c->count - FLOW_FIELDS;
	const char *field[FLOW_FIELDS];
	unsigned long proto;

	order_fields(cell, field);
	if (t->odd_header)
		return refuse(t, "a line above seems to name other columns than " THE_FIVE);
	t->count = c->count;
	for (int i = 1; i < FLOW_FIELDS; i++)
		whole_number(cell[i]);
	if (!parse_protocol(field[PROTOCOL], false, &proto) && isalpha(*field[PROTOCOL]) &&
	    !parse_flow((const char *[]){ field[SOURCE], field[DESTINATION], "0", "0", "0" }, flow))
		return skip(t, no_protocol, field[PROTOCOL]);
	if (take_fields(t, field, flow) == ROW_WRONG)
		return ROW_WRONG;
	if (!has_ports(proto) && !is_icmp(proto) && isdigit(*field[PROTOCOL]) &&
	    strcmp(field[SOURCE_PORT], "0") && field[DESTINATION] == cell[1])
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
		if (t->of[i].field == PROTOCOL || t->of[i].field == DISSECTOR)
			fits[PROTOCOL] |= parse_protocol(c->of[i], false, &number);
		else if (t->of[i].field >= 0)
			fits[t->of[i].field] |= may_be_host(c->of[i]);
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
		row = take_header(t, line, &c, *s);
	}
	return row;
}

enum row parse_pairs(struct columns *t, const char *line, struct any_flow *flow)
{
	const unsigned int wanted = 1 << SOURCE | 1 << DESTINATION | 1 << PROTOCOL;
	char *names[MAX_COLUMNS];
	struct cells c;

	if (t->separator || !strchr(line, '=') || !(t->had_pairs || has_address(line)))
		return ROW_TEXT;
	split_pairs(&c, names, line);
	if ((name_columns(t->of, names, c.count) & wanted) != wanted)
		return ROW_TEXT;
	t->had_pairs = true;
	return take_named(t, &c, flow);
}

enum row parse_row(struct columns *t, const char *line, struct any_flow *flow)
{
	bool addressed = has_address(line);
	struct cells c;
	enum row row;

	if (!line[strspn(line, SEPARATORS "\"-+=`")])
		return ROW_EMPTY;
	row = addressed ? ROW_TEXT : parse_header(t, line);
	if (row != ROW_TEXT)
		return row;
	if (t->separator) {
		split(&c, line, t->separator);
		return addressed || named_has_hosts(t, &c) ? take_under_header(t, line, &c, flow) :
							     ROW_TEXT;
	}
	if (t->had_pairs)
		return skip(t, "lines give no flow: they name no addresses or no protocol", line);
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
	return refuse(t, "no line above it names the columns in words that we know, such as %s; %s",
		      THE_FIVE, "then a row has just those five, or has them as name=value");
}
