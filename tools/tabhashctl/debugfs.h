/* SPDX-License-Identifier: GPL-2.0 */
/* The module's debugfs files. On failure each function explains it and exits. */
#ifndef TABHASHCTL_DEBUGFS_H
#define TABHASHCTL_DEBUGFS_H

#include <reader/flows.h>
#include <stdio.h>

/* Whether a line of any file has @text. This one does not exit. */
bool file_says(const char *path, const char *text);

/* @name is below tabhash/. */
FILE *debugfs_open(const char *name, const char *mode);
void debugfs_write(const char *name, const char *text);
/* Add @flows to the open file bench/keys, and close it. Messages name @source. */
void debugfs_finish_keys(FILE *keys, const struct flows *flows, const char *source);
/* Keep other tabhashctl processes from the benchmark until we exit. */
void debugfs_lock(void);

#endif /* TABHASHCTL_DEBUGFS_H */
