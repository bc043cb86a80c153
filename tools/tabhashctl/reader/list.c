// SPDX-License-Identifier: GPL-2.0
/* Flows from text. Each line is a key, a connection, or a row of a table. */

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "conntrack.h"
#include "list.h"
#include "table.h"
#include "text.h"
#include "unread.h"

#define MAX_TITLE	100		/* lines of text before the first flow or header */
#define MAX_IDLE	1000000		/* lines in a row that give nothing */
#define NO_KEY		"a key looks like: flow4 10.0.0.1 10.0.0.2 4000 80 6"
#define NO_ADDRESS	"lines give no flow: they have no numeric IP addresses that stand alone"
#define HALF_HEADER	"rows were read without the comment above them, which names only some columns"
#define NO_LIST		"not a pcap or pcapng capture, nor a list of flows: "

struct list {
	struct capture *c;
	struct text text;
	struct columns columns;
	bool begun;			/* it has had a flow, a row or a header */
	bool had_flows, had_keys;
	unsigned int idle;		/* lines since the last of those */
	unsigned int texts;		/* lines of the title, or of a summary */
	unsigned long long summary_line;
	unsigned long long half_header;	/* the line of a comment that names only some columns */
	const char *advice;		/* if a bad line is of a format that we do not read */
	int err;			/* from adding a flow */
	/* The first bad line. A header that follows shows that it was part of a title. */
	unsigned long long bad_line;
	char wrong[400];
};

static void note_at(struct list *l, const char *what, unsigned long long line)
{
	capture_count(l->c, "%s (first in line %llu)", what, line, NULL);
}

static void note(struct list *l, const char *what)
{
	note_at(l, what, l->text.number);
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
		note_at(l, NO_ADDRESS, l->summary_line);
	if (l->text.unended)
		note(l, "lists have no line end after their last line, which may be cut off");
	l->begun = true;
	l->advice = NULL;
	l->texts = 0;
	l->idle = 0;
}

static void add_flow(struct list *l, const struct any_flow *flow)
{
	const char *caveat = flow_caveat(flow);
	struct capture *c = l->c;

	l->had_flows = true;
	if (c->keys_out) {
		flow_print(flow, "", c->keys_out);
		return;
	}
	if (caveat)
		note(l, caveat);
	l->err = l->err ?: flows_add(&c->flows, *flow);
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

static const char *take_key(struct list *l, char *line, u16 zone)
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
	n -= n == FLOW_FIELDS + 2 && !words[n - 1][strspn(words[n - 1], HEX)];
	if (n != FLOW_FIELDS + 1 || words[0][0] == 'u')
		return NO_KEY;
	wrong = parse_flow(words + 1, &flow);
	if (!wrong && words[0][4] != (flow.ipv6 ? '6' : '4'))
		return "the addresses are of the other family";
	flow.zone = zone;
	if (!wrong)
		add_flow(l, &flow);
	return wrong;
}

static const char *take_connection(struct list *l, char *line)
{
	struct any_flow direction[2];
	const char *wrong = parse_conntrack(line, direction);

	for (int i = 0; i < 2 && !wrong; i++)
		add_flow(l, &direction[i]);
	return wrong;
}

static bool has_two_addresses(const char *line)
{
	return has_address(past_address(line) ?: "");
}

static bool begins_summary(const char *line)
{
	while (*line && !isalnum(*line))
		line++;
	return !strncasecmp(line, "sum", 3) || !strncasecmp(line, "total", 5);
}

/* Only a title, and a summary at the end, are skipped without a warning. */
static void take_text(struct list *l, const char *line)
{
	if (!l->texts)
		l->summary_line = l->text.number;
	if (!l->begun || l->texts || begins_summary(line))
		l->texts++;
	else
		note(l, NO_ADDRESS);
}

static void begin_table(struct list *l)
{
	if (!l->begun)
		l->bad_line = 0;
	l->half_header = 0;
	take_stock(l);
}

static void take_row(struct list *l, const char *line, enum row row, const struct any_flow *flow)
{
	struct columns *t = &l->columns;

	if (t->note && row == ROW_SKIPPED)
		capture_count(l->c, "%s (first in line %llu: \"%.40s\")", t->note, l->text.number,
			      t->why);
	else if (t->note)
		note(l, t->note);
	t->note = NULL;
	switch (row) {
	case ROW_FLOW:
		add_flow(l, flow);
		if (l->half_header)
			note_at(l, HALF_HEADER, l->half_header);
		take_stock(l);
		break;
	case ROW_SKIPPED:
		take_stock(l);
		break;
	case ROW_HEADER:
		begin_table(l);
		break;
	case ROW_WRONG:
		complain(l, t->why);
		/* This is shown only if a header follows, and makes the line part of a title. */
		if (has_two_addresses(line))
			note(l, "lines give no flow: they stand above the header or first row");
		l->texts++;
		break;
	case ROW_TEXT:
		take_text(l, line);
		break;
	case ROW_EMPTY:
		break;
	}
}

/*
 * Any comment may be a header, behind a label such as "Columns:". Zeek's "#fields" and the
 * "#Fields:" of W3C logs always are, so the rows under them are never read by an earlier header.
 */
static const char *take_comment(struct list *l, const char *text)
{
	bool is_header = !strncasecmp(text, "fields\t", 7) || !strncasecmp(text, "fields:", 7);
	const char *word = text + strspn(text, " ");
	const char *label_end = word + strcspn(word, ":,;|\t ");
	enum row row;

	/* This may be a row whose first cell is a spreadsheet's #N/A. */
	if (l->columns.separator && has_two_addresses(text))
		note(l, "lines give no flow: they begin with #");
	if (is_header || *label_end == ':')
		text = label_end + 1;
	row = has_address(text) ? ROW_TEXT : parse_header(&l->columns, text);
	if (row == ROW_HEADER)
		begin_table(l);
	else if (is_header)
		return row == ROW_WRONG ? l->columns.why : "the header names no addresses or ports";
	else if (row == ROW_WRONG)
		l->half_header = l->text.number;
	return NULL;
}

/* Return NULL, or a fault that ends the reading. A bad row does not: it may be part of a title. */
static const char *take_line(struct list *l)
{
	char *line = l->text.line + strspn(l->text.line, " "), *comment = strchr(line, '#');
	unsigned long zone = 0;
	struct any_flow flow = {};
	const char *wrong;
	enum row row;

	if (comment == l->text.line && l->text.number == 1)
		snprintf(l->c->first_comment, sizeof(l->c->first_comment), "%.127s", comment);
	if (comment == line)
		return take_comment(l, line + 1);
	/* Lines of conntrack have name=value too, but not for their protocol. */
	row = is_key(line) || (is_conntrack(line) && !strcasestr(line, "proto")) ? ROW_TEXT :
	      parse_pairs(&l->columns, line, &flow);
	if (row != ROW_TEXT) {
		/* Such a row is its own header, so any bad line above it was a title. */
		l->bad_line = 0;
		l->texts = l->begun ? l->texts : 0;
		l->begun = true;
		take_row(l, line, row, &flow);
		return NULL;
	}
	if (comment && !strncmp(comment, ZONE_COMMENT, strlen(ZONE_COMMENT)))
		zone = strtoul(comment + strlen(ZONE_COMMENT), NULL, 10);
	/* In a table with a header, # within a line is text. */
	if (comment && (!l->columns.separator || is_key(line)) && (l->begun || has_address(line)) &&
	    (is_key(line) || !is_conntrack(comment)))
		*comment = '\0';
	if (strchr(line, CONTROL)) {
		wrong = "it has a NUL or a control character";
	} else if (zone > 65535) {
		wrong = BAD_ZONE;
	} else if (is_key(line)) {
		wrong = take_key(l, line, zone);
	} else if (is_conntrack(line) && !l->columns.had_pairs) {
		wrong = take_connection(l, line);
	} else if (l->had_keys && line[strspn(line, " \t")] && !has_address(line)) {
		wrong = NO_KEY;
	} else {
		row = parse_row(&l->columns, line, &flow);
		flow.zone = zone ?: flow.zone;
		take_row(l, line, row, &flow);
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

static enum capture_end conclude(struct list *l)
{
	struct capture *c = l->c;

	if (l->err)
		return capture_refuse(c, l->err, "line", l->text.number);
	if (l->advice && (l->bad_line || !l->had_flows))
		return capture_stop(c, CAPTURE_FAILED, "%s", l->advice);
	if (l->bad_line)
		return capture_stop(c, CAPTURE_FAILED, "%sline %llu is no key or flow: %s",
				    l->begun ? "" : NO_LIST, l->bad_line, l->wrong);
	if (!l->begun && l->texts)
		return capture_stop(c, CAPTURE_FAILED, NO_LIST "it has no numeric address, and %s",
				    "no header of a table, in its first 100 lines");
	if (!l->had_flows && !l->had_keys)
		return capture_stop(c, CAPTURE_EMPTY, "no line of it gives a flow");
	return CAPTURE_WHOLE;
}

enum capture_end list_read(struct capture *c, FILE *file, const u8 *start)
{
	struct list l = { c };
	char uncut[sizeof(l.text.line)];
	const char *wrong = NULL;
	int len;

	l.err = text_begin(&l.text, file, start);
	if (l.err)
		return conclude(&l);
	while (!wrong && !l.err && (l.begun ? !l.bad_line : l.texts < MAX_TITLE) &&
	       (len = next_line(&l)) >= 0) {
		memcpy(uncut, l.text.line, len + 1);
		if (len > MAX_LINE)
			wrong = "it has more than 4,096 bytes";
		else if (++l.idle > MAX_IDLE)
			wrong = "a million lines in a row have had none";
		else
			wrong = take_line(&l);
		if (wrong)
			complain(&l, wrong);
		if (!l.advice && (l.bad_line || (!l.had_flows && l.idle && l.idle < MAX_TITLE)))
			l.advice = unread_line(uncut);
	}
	text_end(&l.text);
	return conclude(&l);
}
