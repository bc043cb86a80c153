// SPDX-License-Identifier: GPL-2.0
/* Lines of ASCII, from text in any encoding and with any line ends. */

#include <string.h>

#include "text.h"

#define BYTE_ORDER_MARK		0xfeff
#define ZERO_WIDTH_SPACE	0x200b
#define NO_BREAK_SPACE		0xa0
#define DOS_END_OF_FILE		0x1a

/* A list begins with ASCII or a byte order mark, so its zeroes show how wide a character is. */
void text_begin(struct text *t, FILE *file, const u8 *start)
{
	*t = (struct text){ file, 1, !start[0] || !memcmp(start, "\xfe\xff", 2) };
	if (t->big_endian)
		t->unit = start[1] ? 2 : 4;
	else if (!memcmp(start, "\xff\xfe", 2) || (!start[1] && !start[3]))
		t->unit = start[2] || start[3] ? 2 : 4;
}

/* If no UTF-8 follows @first, that is a character of some code page. */
static long rest_of_utf8(FILE *file, long first)
{
	int more = first < 0xe0 ? 1 : 2;
	long character = first & 0x3f >> more;

	while (more--) {
		int byte = getc_unlocked(file);

		if ((byte & 0xc0) != 0x80) {
			ungetc(byte, file);
			return first;
		}
		character = character << 6 | (byte & 0x3f);
	}
	return character < 0x80 ? first : character;
}

static long next_character(struct text *t)
{
	long character = 0;

	for (int i = 0; i < t->unit; i++) {
		long byte = getc_unlocked(t->file);

		if (byte == EOF)
			return EOF;
		character = t->big_endian ? character << 8 | byte : character | byte << 8 * i;
	}
	return t->unit == 1 && character >= 0xc2 ? rest_of_utf8(t->file, character) : character;
}

static char to_ascii(long c)
{
	if (c == NO_BREAK_SPACE)
		return ' ';
	if (c > 0x7f)
		return '?';
	return c < ' ' && c != '\t' ? CONTROL : c;
}

int text_next_line(struct text *t, int keep)
{
	int len = keep;

	t->number++;
	while (len <= MAX_LINE) {
		long c = next_character(t);
		bool is_crlf = c == '\n' && t->after_cr;

		t->after_cr = c == '\r';
		t->unended = c == EOF;
		if (c == EOF && !len)
			return -1;
		/* Files that were joined may have several byte order marks. */
		if (is_crlf || c == BYTE_ORDER_MARK || c == ZERO_WIDTH_SPACE ||
		    c == DOS_END_OF_FILE)
			continue;
		if (c == EOF || c == '\n' || c == '\r')
			break;
		t->line[len++] = to_ascii(c);
	}
	t->line[len] = '\0';
	return len;
}
