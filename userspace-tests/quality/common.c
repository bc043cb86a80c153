// SPDX-License-Identifier: GPL-2.0
/* The options, memory and output, for all experiments. */

#include <err.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "quality.h"

struct options options = { .seed = 1 };

void *zalloc(size_t count, size_t size)
{
	void *memory = calloc(count, size);

	if (!memory)
		errx(1, "out of memory");
	return memory;
}

void say(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	fputs(options.ktap ? "# " : "", stdout);
	vprintf(format, arguments);
	putchar('\n');
	va_end(arguments);
}

bool check(const char *what, double value, double low, double high)
{
	bool holds = value >= low && value <= high;

	say("%-48s %9.5g  in %9.4g to %-9.5g %s", what, value, low, high,
	    holds ? "holds" : "NOT REPRODUCED");
	return holds;
}

bool check_fails(const char *what, double value, double low, double high)
{
	bool fails = value < low || value > high;

	say("  control: %-37s %9.5g  in %9.4g to %-9.5g %s", what, value, low, high,
	    fails ? "fails, as it must" : "DOES NOT FAIL");
	return fails;
}

struct splitmix splitmix_at(u64 seed)
{
	struct splitmix mixer = SPLITMIX(seed);

	return SPLITMIX(splitmix_next(&mixer.ops));
}
