/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASHCTL_NAMES_H
#define TABHASHCTL_NAMES_H

#include "fields.h"

#define MAX_COLUMNS 256

enum {
	/* AWS has the packet's own addresses beside srcaddr and dstaddr, which may be a NAT's. */
	PACKET_SOURCE = FLOW_FIELDS,
	PACKET_DESTINATION,
	ZONE,		/* of conntrack, if it is a number */
	DISSECTOR,	/* Wireshark's "Protocol" */
	ALL_FIELDS
};

struct column {
	int field;	/* or -1 */
	u8 proto;	/* of a port that is named after one, such as tcp.srcport */
	char name[48];
};

/* Fill @of, and return a bit for each field of a flow that some column gives. */
unsigned int name_columns(struct column *of, char * const *names, int count);

#endif /* TABHASHCTL_NAMES_H */
