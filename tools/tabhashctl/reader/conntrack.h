/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASHCTL_CONNTRACK_H
#define TABHASHCTL_CONNTRACK_H

#include "fields.h"

#define BAD_ZONE "a zone must be a number from 0 to 65535"

bool is_conntrack(const char *line);
/* Return NULL, or what is wrong with @line. This cuts it into words. */
const char *parse_conntrack(char *line, struct any_flow direction[2]);

#endif /* TABHASHCTL_CONNTRACK_H */
