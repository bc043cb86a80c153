// SPDX-License-Identifier: GPL-2.0
/*
 * vectors FILE: hold the schemes to rows of "scheme seed key hash", below a heading.
 * uniform64 is made for 2^24 keys.
 */

#include <ctype.h>
#include <err.h>
#include <errno.h>
#include <fixtures/splitmix.h>
#include <linux/tabhash/internal/schemes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define TRY_SCHEME(id, bits, per_cpu)					\
	if (!strcmp(scheme, #id)) {					\
		static struct tabhash_##id##_tables tables;		\
									\
		__tabhash_##id##_draw(&tables, &source.ops);		\
		*hash = tabhash_##id(key, (void *)&tables);		\
		return (u##bits)key == key ? NULL : "the key is too long";	\
	}

static u32 uniform64(u64 key, struct tabhash_source *src)
{
	size_t groups = __tabhash_uniform64_group_bytes(1 << 24);
	struct tabhash_uniform64_tables *t = malloc(sizeof(*t) + groups);
	u32 hash;

	if (!t)
		errx(2, "out of memory");
	__tabhash_uniform64_attach(t, t + 1, groups);
	__tabhash_uniform64_draw(t, src);
	hash = tabhash_uniform64(key, (void *)t);
	free(t);
	return hash;
}

/* Return what is wrong, or NULL. */
static const char *compute(const char *scheme, u64 seed, u64 key, u64 *hash)
{
	struct splitmix source = SPLITMIX(seed);

	TABHASH_SCHEMES(TRY_SCHEME)
	if (strcmp(scheme, "uniform64"))
		return "there is no such scheme";
	*hash = uniform64(key, &source.ops);
	return NULL;
}

static bool parse(const char *text, int base, u64 *value)
{
	char *end;

	errno = 0;
	*value = strtoull(text, &end, base);
	return isxdigit((unsigned char)*text) && !*end && !errno;
}

static const char *check(const char *line)
{
	char scheme[32], field[3][32], extra;
	u64 seed, key, expected, hash;
	static char differs[64];
	const char *wrong;

	if (sscanf(line, "%31s %31s %31s %31s %c", scheme,
		   field[0], field[1], field[2], &extra) != 4 ||
	    !parse(field[0], 10, &seed) || !parse(field[1], 16, &key) ||
	    !parse(field[2], 16, &expected))
		return "not a scheme, a decimal seed, and a hexadecimal key and hash, between tabs";
	wrong = compute(scheme, seed, key, &hash);
	if (wrong || hash == expected)
		return wrong;
	snprintf(differs, sizeof(differs), "the hash is %llx, not %llx", hash, expected);
	return differs;
}

int main(int argc, char **argv)
{
	unsigned int number = 0, passed = 0, failed = 0;
	char *line = NULL;
	ssize_t len;
	size_t size;
	FILE *file;

	if (argc != 2)
		errx(2, "usage: vectors FILE");
	file = fopen(argv[1], "r");
	if (!file)
		err(2, "%s", argv[1]);

	while ((len = getline(&line, &size, file)) > 0) {
		const char *wrong, *text = line + (strncmp(line, "\xef\xbb\xbf", 3) ? 0 : 3);

		if (memchr(line, '\0', len))
			errx(2, "%s is binary or UTF-16; save it as UTF-8", argv[1]);
		number++;
		text += strspn(text, " \t\r\n");
		if (!*text || *text == '#' || !strncasecmp(text, "scheme", 6))
			continue;
		wrong = check(text);
		if (wrong)
			printf("%s:%u: %s\n", argv[1], number, wrong);
		*(wrong ? &failed : &passed) += 1;
	}
	if (ferror(file))
		err(2, "%s", argv[1]);
	if (!passed && !failed)
		warnx("%s has no rows; lines must end in LF or CRLF", argv[1]);
	printf("%u passed, %u failed\n", passed, failed);
	free(line);
	return failed || !passed;
}
