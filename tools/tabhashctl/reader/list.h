/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASHCTL_LIST_H
#define TABHASHCTL_LIST_H

#include "capture.h"

/* Read keys, connections or a table. @start holds the first four bytes of @file. */
enum capture_end list_read(struct capture *c, FILE *file, const u8 *start);

#endif /* TABHASHCTL_LIST_H */
