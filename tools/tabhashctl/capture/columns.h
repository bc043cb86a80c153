/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASHCTL_COLUMNS_H
#define TABHASHCTL_COLUMNS_H

#include "causes.h"
#include "fields.h"

#define MAX_COLUMNS 256

/* What is known of a table from its lines so far. Begin with zeroes. */
struct columns {
	char separator;		/* 0 until there is a header */
	int count;		/* 0 until there is a header or a row */
	bool odd_header;	/* a line may have named five columns in unknown words */
	int field[MAX_COLUMNS];	/* an enum flow_field, or -1 */
	char name[MAX_COLUMNS][32];
	char why[240];
};

enum row {
	ROW_FLOW,
	ROW_HEADER,
	ROW_TEXT,		/* such as a title or a summary */
	ROW_EMPTY,
	ROW_WRONG,		/* @t->why tells */
};

enum row parse_row(struct columns *t, const char *line, struct any_flow *flow,
		   struct causes *causes);

#endif /* TABHASHCTL_COLUMNS_H */
