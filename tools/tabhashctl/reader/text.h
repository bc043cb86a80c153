/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASHCTL_TEXT_H
#define TABHASHCTL_TEXT_H

#include <iconv.h>
#include <linux/types.h>
#include <stdio.h>

#define MAX_LINE	4096	/* bytes, without the line end */
#define CONTROL		0x7f	/* stands in a line for a NUL or a control character */

struct text {
	FILE *file;
	iconv_t wide;		/* from UTF-16 or UTF-32; otherwise NULL */
	bool after_cr;
	bool unended;		/* the file ended in this line */
	unsigned long long number;
	char line[MAX_LINE + 5];	/* with room for one more character */
};

/* @start holds the first four bytes of @file. Returns 0 or -errno. */
int text_begin(struct text *t, FILE *file, const u8 *start);
void text_end(struct text *t);
/* Read a line behind the first @keep bytes of the last. Return its length, or -1 at the end. */
int text_next_line(struct text *t, int keep);

#endif /* TABHASHCTL_TEXT_H */
