/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASHCTL_CONNTRACK_H
#define TABHASHCTL_CONNTRACK_H

#include "fields.h"

bool is_conntrack(const char *line);
/* Return NULL, or what is wrong with @line. This cuts it into words. */
const char *parse_conntrack(char *line, struct any_flow direction[2]);

#endif /* TABHASHCTL_CONNTRACK_H */
