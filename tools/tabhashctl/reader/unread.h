/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASHCTL_UNREAD_H
#define TABHASHCTL_UNREAD_H

#include <linux/types.h>

/* These return what to tell the user, or NULL if they do not know the format. */
const char *unread_file(const u8 *start);
/* This one is slow, and only for a line that has given no flow. */
const char *unread_line(const char *line);

#endif /* TABHASHCTL_UNREAD_H */
