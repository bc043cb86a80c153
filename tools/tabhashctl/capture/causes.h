/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASHCTL_CAUSES_H
#define TABHASHCTL_CAUSES_H

#include <linux/types.h>

#define MAX_CAUSES	32
#define MAX_NOTES	16	/* more than there are */

enum cause_kind {
	CAUSE_NOT_IP,		/* the only kind that deserves no warning */
	CAUSE_UNKNOWN,		/* a number that we have no decoder for */
	CAUSE_UNKNOWN_LINK,
	CAUSE_BROKEN,		/* cut off or malformed */
	CAUSE_UNREADABLE,	/* encrypted, compressed or in pieces */
	CAUSE_TOO_DEEP,
	CAUSE_NO_PORTS,		/* it has a flow, but its ports are cut off */
	CAUSE_NOTE,		/* about a list; the name is the whole text */
	CAUSE_OTHERS,
};

struct cause {
	enum cause_kind kind;
	const char *name;	/* of the protocol, or of the kind of number */
	u32 number;
	unsigned long long count;
	unsigned long long line;	/* the first that a note is about */
};

/* Why packets gave no flow. After MAX_CAUSES, two more entries take all further causes. */
struct causes {
	unsigned long long tunnelled;	/* packets that gave the flow of a tunnel */
	size_t count;
	struct cause of[MAX_CAUSES + 2 + MAX_NOTES];
};

/* @name and @text must be string literals. */
void causes_count(struct causes *causes, enum cause_kind kind, const char *name, u32 number);
void causes_note(struct causes *causes, const char *text, unsigned long long line);
/* The text is valid until the next call. */
const char *cause_text(const struct cause *cause);

#endif /* TABHASHCTL_CAUSES_H */
