/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASHCTL_READ_H
#define TABHASHCTL_READ_H

#include "capture.h"

/*
 * Add the flows of a capture or a list, compressed or not, and close @fd. Set up
 * @c->flows first. Several files may be read into one @c.
 */
enum capture_end capture_read(struct capture *c, int fd);

#endif /* TABHASHCTL_READ_H */
