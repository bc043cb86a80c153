/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASHCTL_CAPTURE_H
#define TABHASHCTL_CAPTURE_H

#include <stdio.h>

#include "flows.h"

enum capture_end {
	CAPTURE_WHOLE,
	CAPTURE_CUT,		/* in mid-packet; the flows so far are good */
	CAPTURE_FAILED,
};

struct capture {
	struct flows flows;
	unsigned long long packets, unread;	/* the latter for their link type */
	int unread_link;			/* the last such type */
	char why[320];				/* unless it ended whole */
};

/* Read pcap or pcapng, gzipped or not, from @fd, and close that. Set up @c->flows first. */
enum capture_end capture_read(struct capture *c, int fd);

/* For the readers of each format. The first is false, with @c->why set, to stop them. */
bool capture_packet(struct capture *c, int link, const u8 *data, size_t len);
enum capture_end capture_stop(struct capture *c, enum capture_end end, const char *why);
enum capture_end pcapng_read(struct capture *c, FILE *file);

#endif /* TABHASHCTL_CAPTURE_H */
