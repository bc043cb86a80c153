/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASHCTL_CAPTURE_H
#define TABHASHCTL_CAPTURE_H

#include "flows.h"

#define MAX_CAUSES	400				/* more than there are */
#define NOT_IP_FORMAT	"packets are not IP: %s"	/* the only one that needs no warning */

enum capture_end {
	CAPTURE_WHOLE,
	CAPTURE_CUT,		/* in mid-packet; the flows so far are good */
	CAPTURE_EMPTY,		/* no bytes, or a list without a flow */
	CAPTURE_FAILED,
};

/* Why some packets or lines gave no flow, or a doubtful one. */
struct cause {
	const char *format, *name;
	unsigned long long count;
	char text[256];		/* about the first of them; it lacks the count */
};

struct capture {
	struct flows flows;
	unsigned long long packets, packets_before;	/* the latter in earlier files */
	unsigned long long tunnelled;			/* packets that gave the flow of a tunnel */
	unsigned int empty_run;				/* packets in a row without a byte */
	/* If set, the keys of a list are written here, repeats and all, and not to @flows. */
	FILE *keys_out;
	char first_comment[128];			/* of a list */
	char why[640];					/* unless it ended whole */
	struct cause cause[MAX_CAUSES];
	size_t causes;
};

/*
 * Count a cause. @format may use the three arguments behind it, in their order. It and @name must
 * be string literals, since their addresses tell causes apart.
 */
void capture_count(struct capture *c, const char *format, const char *name,
		   unsigned long long number, const char *value);
/* These set @c->why, and return how the reading ends. */
enum capture_end __attribute__((format(printf, 3, 4)))
capture_stop(struct capture *c, enum capture_end end, const char *format, ...);
enum capture_end capture_cut(struct capture *c);
enum capture_end capture_damaged(struct capture *c, const char *why);
/* @err is from adding a flow at that @place, "packet" or "line". */
enum capture_end capture_refuse(struct capture *c, int err, const char *place,
				unsigned long long number);

#endif /* TABHASHCTL_CAPTURE_H */
