/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASHCTL_COLUMNS_H
#define TABHASHCTL_COLUMNS_H

#include "fields.h"

#define MAX_COLUMNS 256

/* What is known of a table from its lines so far. Begin with zeroes. */
struct columns {
	char separator;		/* 0 until there is a header */
	int count;		/* 0 until there is a header or a row */
	bool odd_header;	/* a line may have named five columns in unknown words */
	int field[MAX_COLUMNS];	/* what field_of() says of the name */
	char name[MAX_COLUMNS][32];
	char why[400];
	const char *note;	/* a warning about the last row, without its count */
};

enum row {
	ROW_FLOW,
	ROW_HEADER,
	ROW_SKIPPED,		/* it has addresses and no flow; @t->note tells */
	ROW_TEXT,		/* no address, as in a title or a summary */
	ROW_EMPTY,
	ROW_WRONG,		/* @t->why tells */
};

/* Return ROW_HEADER, ROW_TEXT, or ROW_WRONG for a header that lacks a column. */
enum row parse_header(struct columns *t, const char *line);
/* @line may be a header too. */
enum row parse_row(struct columns *t, const char *line, struct any_flow *flow);

#endif /* TABHASHCTL_COLUMNS_H */
