// SPDX-License-Identifier: GPL-2.0
/* What the readers of all file formats share: counting what they skip, and saying why they stop. */

#include <assert.h>
#include <errno.h>
#include <stdarg.h>
#include <string.h>

#include "capture.h"

void capture_count(struct capture *c, const char *format, const char *name,
		   unsigned long long number, const char *value)
{
	struct cause *cause = c->cause, *end = c->cause + c->causes;

	while (cause < end && (cause->format != format || cause->name != name))
		cause++;
	if (cause == end) {
		assert(c->causes < MAX_CAUSES);
		c->causes++;
		*cause = (struct cause){ format, name };
		snprintf(cause->text, sizeof(cause->text), format, name, number, value);
	}
	cause->count++;
}

enum capture_end capture_stop(struct capture *c, enum capture_end end, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(c->why, sizeof(c->why), format, args);
	va_end(args);
	return end;
}

enum capture_end capture_cut(struct capture *c)
{
	return capture_stop(c, CAPTURE_CUT, "cut off after packet %llu",
			   c->packets - c->packets_before);
}

enum capture_end capture_damaged(struct capture *c, const char *why)
{
	if (c->packets == c->packets_before)
		return capture_stop(c, CAPTURE_FAILED, "not a pcap or pcapng capture: %s", why);
	return capture_stop(c, CAPTURE_FAILED, "damaged after packet %llu: %s",
			   c->packets - c->packets_before, why);
}

enum capture_end capture_refuse(struct capture *c, int err, const char *place,
				unsigned long long number)
{
	if (err != -E2BIG)
		return capture_stop(c, CAPTURE_FAILED, "%s", strerror(-err));
	return capture_stop(c, CAPTURE_FAILED, "more than %zu flows, the limit, at %s %llu; %s",
			   c->flows.limit, place, number,
			   "take a part, as with tcpdump -r FILE -c COUNT -w PART, or head");
}
