/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASHCTL_TABLE_H
#define TABHASHCTL_TABLE_H

#include "names.h"

/* What is known of a table from its lines so far. Begin with zeroes. */
struct columns {
	char separator;		/* 0 until there is a header */
	int count;		/* 0 until there is a header or a row */
	int needed;		/* the columns up to the last that is a field, or the zone */
	int last_at;		/* where the name of that one begins in the header's line */
	bool odd_header;	/* a line may have named five columns in unknown words */
	int width;		/* with empty columns, if some port is named after its protocol */
	bool had_pairs;		/* a row has had cells of the form name=value */
	struct column of[MAX_COLUMNS];
	char why[400];
	const char *note;	/* a warning about the last row, without its count */
};

enum row {
	ROW_FLOW,
	ROW_HEADER,
	ROW_SKIPPED,		/* @t->note tells why, and @t->why has the value at fault */
	ROW_TEXT,		/* no address, as in a title or a summary */
	ROW_EMPTY,
	ROW_WRONG,		/* @t->why tells */
};

/* Return ROW_HEADER, ROW_TEXT, or ROW_WRONG for a header that lacks a column. */
enum row parse_header(struct columns *t, const char *line);
/* Return ROW_TEXT unless name=value cells name the addresses and the protocol. */
enum row parse_pairs(struct columns *t, const char *line, struct any_flow *flow);
/* @line may be a header too. */
enum row parse_row(struct columns *t, const char *line, struct any_flow *flow);

#endif /* TABHASHCTL_TABLE_H */
