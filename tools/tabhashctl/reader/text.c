// SPDX-License-Identifier: GPL-2.0
/* Lines of text, with any line ends. Our fields are ASCII, so other characters become "?". */

#include <errno.h>
#include <string.h>

#include "text.h"

#define DOS_END_OF_FILE 0x1a

/* UTF-16 and UTF-32 begin with a byte order mark, or with the zeroes of an ASCII character. */
int text_begin(struct text *t, FILE *file, const u8 *start)
{
	*t = (struct text){ file };
	if (!memcmp(start, "\xfe\xff", 2) || !start[0])
		t->wide = iconv_open("UTF-8", start[1] ? "UTF-16BE" : "UTF-32BE");
	else if (!memcmp(start, "\xff\xfe", 2) || (!start[1] && !start[3]))
		t->wide = iconv_open("UTF-8", start[2] || start[3] ? "UTF-16LE" : "UTF-32LE");
	return t->wide == (iconv_t)-1 ? -errno : 0;
}

void text_end(struct text *t)
{
	if (t->wide)
		iconv_close(t->wide);
}

/* Store the next byte, or of a wide text the next character as UTF-8. Return 0 at the end. */
static int next_bytes(struct text *t, char *to)
{
	char raw[4], *from;
	size_t left, room = 4;

	for (size_t have = 1; have <= sizeof(raw); have++) {
		int byte = getc_unlocked(t->file);

		if (byte == EOF)
			return 0;
		*to = byte;
		if (!t->wide)
			return 1;
		raw[have - 1] = byte;
		from = raw;
		left = have;
		if (iconv(t->wide, &from, &left, &to, &room) != (size_t)-1)
			return 4 - room;
	}
	*to = CONTROL;
	return 1;
}

/* Spreadsheets and web pages leave marks that no one sees. Return the new length. */
static int to_ascii(char *line, int len)
{
	char *to = line;

	for (const char *p = line; p < line + len; p++) {
		if (*p >= ' ' && *p <= '~') {
			*to++ = *p;
		} else if (!strncmp(p, "\xef\xbb\xbf", 3) || !strncmp(p, "\xe2\x80\x8b", 3)) {
			p += 2;		/* a byte order mark, or a zero-width space */
		} else if (!strncmp(p, "\xc2\xa0", 2) ||
			   (*p == '\xa0' && (to == line || to[-1] != '?'))) {
			p += *p == '\xc2';
			*to++ = ' ';	/* a no-break space, in UTF-8 or in a code page */
		} else if (*p != DOS_END_OF_FILE) {
			*to++ = *p & 0x80 ? '?' : *p == '\t' ? '\t' : CONTROL;
		}
	}
	*to = '\0';
	return to - line;
}

int text_next_line(struct text *t, int keep)
{
	int len = keep;

	t->number++;
	while (len <= MAX_LINE) {
		int got = next_bytes(t, t->line + len);
		char c = got ? t->line[len] : '\n';
		bool is_crlf = got && c == '\n' && t->after_cr;

		t->after_cr = c == '\r';
		t->unended = !got;
		if (is_crlf)
			continue;
		if (c == '\n' || c == '\r')
			break;
		len += got;
	}
	t->line[len] = '\0';
	if (t->unended && !len)
		return -1;
	return len > MAX_LINE ? len : to_ascii(t->line, len);
}
