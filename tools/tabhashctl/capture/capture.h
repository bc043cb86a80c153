/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASHCTL_CAPTURE_H
#define TABHASHCTL_CAPTURE_H

#include <stdio.h>

#include "causes.h"
#include "flows.h"

enum capture_end {
	CAPTURE_WHOLE,
	CAPTURE_CUT,		/* in mid-packet; the flows so far are good */
	CAPTURE_EMPTY,		/* no bytes, or a list without a flow */
	CAPTURE_FAILED,
};

struct capture {
	struct flows flows;
	struct causes causes;
	unsigned long long packets, packets_before;	/* the latter in earlier files */
	unsigned int empty_run;				/* packets in a row without a byte */
	/* If set, the keys of a list are written here, repeats and all, and not to @flows. */
	FILE *keys_out;
	char first_comment[128];			/* of a list */
	char why[512];					/* unless it ended whole */
};

/* Turn an error from adding a flow at that @place, "packet" or "line", into @c->why. */
void capture_refuse(struct capture *c, int err, const char *place, unsigned long long number);
/* Count a packet and add its flow. On false, @c->why is set and the reader must stop. */
bool capture_packet(struct capture *c, int link, const u8 *data, size_t len);
/* Set @c->why, and return @end. */
enum capture_end capture_stop(struct capture *c, enum capture_end end, const char *why);

#endif /* TABHASHCTL_CAPTURE_H */
