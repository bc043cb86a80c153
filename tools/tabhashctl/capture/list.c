// SPDX-License-Identifier: GPL-2.0
/* Flows from text. Each line is a key, a connection, or a row of a table. */

#include <string.h>

#include "columns.h"
#include "conntrack.h"
#include "list.h"
#include "text.h"

#define MAX_TITLE	100		/* lines of text before the first flow or header */
#define MAX_IDLE	1000000		/* lines in a row that give nothing */
#define ZEEK_HEADER	"#fields\t"
#define NO_KEY		"a key looks like: flow4 10.0.0.1 10.0.0.2 4000 80 6"

struct list {
	struct capture *c;
	struct text text;
	struct columns columns;
	bool begun, had_keys;		/* it has had a flow or a header; it has had a key */
	unsigned int idle, texts;	/* lines since then: all, and those with text */
	int err;			/* from adding a flow */
	/* The first bad line. A header that follows shows that it was part of a title. */
	unsigned long long bad_line;
	char wrong[240];
};

static void note(struct list *l, const char *what)
{
	causes_count(&l->c->causes, CAUSE_NOTE, what, 0);
}

static void complain(struct list *l, const char *wrong)
{
	if (l->bad_line)
		return;
	l->bad_line = l->text.number;
	snprintf(l->wrong, sizeof(l->wrong), "%s", wrong);
}

/* The line has given something. So text since the last such line was no summary. */
static void take_stock(struct list *l)
{
	for (; l->texts && l->begun; l->texts--)
		note(l, "lines of text between the flows were skipped");
	if (l->text.unended)
		note(l, "lists have no line end after their last line, which may be cut off");
	l->begun = true;
	l->texts = 0;
	l->idle = 0;
}

static void add_flow(struct list *l, const struct any_flow *flow)
{
	const char *caveat = flow_caveat(flow);
	struct capture *c = l->c;

	if (c->keys_out) {
		if (flow->ipv6)
			flow6_print(&flow->v6, c->keys_out);
		else
			flow4_print(&flow->v4, c->keys_out);
		putc('\n', c->keys_out);
		return;
	}
	if (caveat)
		note(l, caveat);
	l->err = l->err ?: flow->ipv6 ? flows_add6(&c->flows, &flow->v6) :
					flows_add4(&c->flows, &flow->v4);
}

static bool is_key(const char *line)
{
	static const char * const shapes[] = { "flow4", "flow6", "u32", "u64" };
	size_t len;

	line += strspn(line, " \t");
	len = strcspn(line, " \t");
	for (size_t i = 0; i < ARRAY_SIZE(shapes); i++)
		if (len == strlen(shapes[i]) && !memcmp(line, shapes[i], len))
			return true;
	return false;
}

static const char *take_key(struct list *l, char *line)
{
	const char *words[FLOW_FIELDS + 3], *wrong;
	struct any_flow flow;
	size_t n = 0;

	l->had_keys = true;
	while (n < ARRAY_SIZE(words) && (words[n] = strtok_r(line, " \t", &line)))
		n++;
	if (n == 2 && words[0][0] == 'u') {
		if (l->c->keys_out)
			fprintf(l->c->keys_out, "%s %s\n", words[0], words[1]);
		else
			note(l, "lines give no flow: they are u32 or u64 keys");
		return NULL;
	}
	/* tabhashctl hash puts the hash behind the key. */
	n -= n == FLOW_FIELDS + 2 && !words[n - 1][strspn(words[n - 1], "0123456789abcdefABCDEF")];
	if (n != FLOW_FIELDS + 1 || words[0][0] == 'u')
		return NO_KEY;
	wrong = parse_flow(words + 1, &flow);
	if (!wrong && words[0][4] != (flow.ipv6 ? '6' : '4'))
		return "the addresses are of the other family";
	if (!wrong)
		add_flow(l, &flow);
	return wrong;
}

static const char *take_connection(struct list *l, char *line)
{
	struct connection connection;
	const char *wrong = parse_conntrack(line, &connection);

	if (wrong)
		return wrong;
	if (connection.in_zone)
		causes_count(&l->c->causes, CAUSE_NOTE,
			     "connections have a zone, which is ignored, so equal flows of two zones are one; list one zone at a time, and give hash its --zone",
			     0);
	add_flow(l, &connection.direction[0]);
	add_flow(l, &connection.direction[1]);
	return NULL;
}

static void take_row(struct list *l, const char *line, bool commented)
{
	struct any_flow flow;
	enum row row = parse_row(&l->columns, line, &flow, &l->c->causes);

	if (row == ROW_HEADER && !l->begun)
		l->bad_line = 0;
	if (row == ROW_FLOW)
		add_flow(l, &flow);
	if (row == ROW_FLOW || row == ROW_HEADER)
		take_stock(l);
	else if (row == ROW_WRONG && !commented)
		complain(l, l->columns.why);
	l->texts += (row == ROW_TEXT || row == ROW_WRONG) && !commented;
}

/* Return NULL, or a fault that ends the reading. A bad row does not: it may be part of a title. */
static const char *take_line(struct list *l)
{
	char *line = l->text.line + strspn(l->text.line, " "), *comment = strchr(line, '#');
	const char *wrong;

	if (comment == l->text.line && l->text.number == 1)
		snprintf(l->c->first_comment, sizeof(l->c->first_comment), "%.127s", comment);
	/* A comment may be a header. In a table with a header, # within a line is text. */
	if (comment == line) {
		line += strncmp(line, ZEEK_HEADER, strlen(ZEEK_HEADER)) ? 1 : strlen(ZEEK_HEADER);
		if (!l->begun && !has_address(line))
			take_row(l, line, true);
		return NULL;
	}
	if (comment && !l->columns.separator && (l->begun || has_address(line)) &&
	    !is_conntrack(comment))
		*comment = '\0';
	if (strchr(line, CONTROL)) {
		wrong = "it has a NUL or a control character";
	} else if (is_conntrack(line)) {
		wrong = take_connection(l, line);
	} else if (is_key(line)) {
		wrong = take_key(l, line);
	} else if (l->had_keys && line[strspn(line, " \t")] && !has_address(line)) {
		wrong = NO_KEY;
	} else {
		take_row(l, line, false);
		return NULL;
	}
	if (!wrong)
		take_stock(l);
	return wrong;
}

/* conntrack ends with a count on standard error, which 2>&1 can put into the middle of a line. */
static int next_line(struct list *l)
{
	int len = text_next_line(&l->text, 0);
	char *count = len > 0 ? strstr(l->text.line, "conntrack v") : NULL;

	if (!count || !strstr(count, "(conntrack-tools): ") || !strstr(count, " flow e"))
		return len;
	l->begun = true;
	if (count == l->text.line) {
		*count = '\0';
		return 0;
	}
	note(l, "lines were split by conntrack's count line, and have been joined; leave out 2>&1");
	return text_next_line(&l->text, count - l->text.line);
}

enum capture_end list_read(struct capture *c, FILE *file, const u8 *start)
{
	struct list l = { c };
	const char *wrong;
	int len;

	text_begin(&l.text, file, start);
	while (!l.err && (l.begun ? !l.bad_line : l.texts < MAX_TITLE) &&
	       (len = next_line(&l)) >= 0) {
		if (len > MAX_LINE)
			wrong = "it has more than 4,096 characters";
		else if (++l.idle > MAX_IDLE)
			wrong = "a million lines in a row have had none";
		else
			wrong = take_line(&l);
		if (wrong) {
			complain(&l, wrong);
			break;
		}
	}
	if (l.err) {
		capture_refuse(c, l.err, "line", l.text.number);
	} else if (l.bad_line) {
		snprintf(c->why, sizeof(c->why), "%sline %llu is no key or flow: %s",
			 l.begun ? "" : "not a pcap or pcapng capture, nor a list of flows: ",
			 l.bad_line, l.wrong);
	} else if (!l.begun && l.texts) {
		snprintf(c->why, sizeof(c->why), "%s: it has no address, and no header of a table",
			 "not a pcap or pcapng capture, nor a list of flows");
	} else {
		return CAPTURE_WHOLE;
	}
	return CAPTURE_FAILED;
}
