/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASHCTL_CONNTRACK_H
#define TABHASHCTL_CONNTRACK_H

#include "fields.h"

struct connection {
	struct any_flow direction[2];
	bool in_zone;		/* other than 0 */
};

bool is_conntrack(const char *line);
/* Return NULL, or what is wrong with @line. This cuts it into words. */
const char *parse_conntrack(char *line, struct connection *connection);

#endif /* TABHASHCTL_CONNTRACK_H */
