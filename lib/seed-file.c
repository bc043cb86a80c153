// SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause
/* Reading a seed from a file. */

#include <errno.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <tabhash.h>

#define MAX_FILE 512

/* White space, byte order marks and the NULs of UTF-16 may stand around the digits. */
static bool parse_hex(const uint8_t *text, size_t size, uint8_t *seed)
{
	static const char digits[] = "0123456789abcdef0123456789ABCDEF";
	size_t count = 0;

	for (; size; size--, text++) {
		const char *digit = *text ? strchr(digits, *text) : NULL;

		if (digit && count < 2 * TABHASH_SEED_SIZE) {
			seed[count / 2] =
				(count % 2 ? seed[count / 2] << 4 : 0) | (digit - digits) % 16;
			count++;
		} else if (!strchr(count ? " \t\r\n" : " \t\r\n\xef\xbb\xbf\xfe\xff", *text)) {
			return false;
		}
	}
	return count == 2 * TABHASH_SEED_SIZE;
}

/* 32 bytes of text are a mistake, such as half a seed in hex. Random bytes never look so. */
static bool parse_raw(const uint8_t *bytes, size_t size, uint8_t *seed)
{
	size_t hex = 0;

	if (size != TABHASH_SEED_SIZE)
		return false;
	for (size_t i = 0; i < size; i++)
		hex += bytes[i] && strchr("0123456789abcdefABCDEF \r\n", bytes[i]);
	memcpy(seed, bytes, size);
	return hex < size;
}

int tabhash_read_seed(const char *path, uint8_t seed[TABHASH_SEED_SIZE])
{
	FILE *file = fopen(path, "rbe");
	uint8_t text[MAX_FILE];
	size_t size;
	int error;

	if (!file)
		return -1;
	/* Without a buffer, no copy of the seed is left in freed memory. */
	setbuf(file, NULL);
	size = fread(text, 1, sizeof(text), file);
	error = ferror(file) ? errno : 0;
	fclose(file);
	if (!error && !parse_raw(text, size, seed) &&
	    (size == MAX_FILE || !parse_hex(text, size, seed)))
		error = EINVAL;
	explicit_bzero(text, sizeof(text));
	if (!error)
		return 0;
	errno = error;
	return -1;
}
