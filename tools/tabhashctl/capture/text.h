/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASHCTL_TEXT_H
#define TABHASHCTL_TEXT_H

#include <linux/types.h>
#include <stdio.h>

#define MAX_LINE	4096	/* bytes, without the line end */
#define CONTROL		0x7f	/* stands in a line for a NUL or a control character */

struct text {
	FILE *file;
	int unit;		/* bytes in a character: 1, or 2 or 4 for UTF-16 and UTF-32 */
	bool big_endian, after_cr;
	bool unended;		/* the file ended in this line */
	unsigned long long number;
	char line[MAX_LINE + 2];
};

/* @start holds the first four bytes of @file. */
void text_begin(struct text *t, FILE *file, const u8 *start);
/* Read a line behind the first @keep bytes of the last. Return its length, or -1 at the end. */
int text_next_line(struct text *t, int keep);

#endif /* TABHASHCTL_TEXT_H */
