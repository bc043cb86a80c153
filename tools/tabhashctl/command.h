/* SPDX-License-Identifier: GPL-2.0 */
/* What the commands share. */
#ifndef TABHASHCTL_COMMAND_H
#define TABHASHCTL_COMMAND_H

#include <reader/capture.h>

/* An option that was not given is NULL. One without an argument is otherwise "". */
struct options {
	const char *pcap, *keys, *json, *verdict, *suites, *set, *list, *causes;
	const char *seed, *seed_file, *symmetric, *zone, *scheme, *map, *version, *help;
	char **setting;
	int settings;
	char **operand;		/* with the files of --pcap, and NULL at the end */
	int operands;
};

void __noreturn misuse(const char *what);

/* Each of these explains a failure and exits. */
void start_capture(struct capture *c);
void read_files(struct capture *c, char * const *paths, int n);

#endif /* TABHASHCTL_COMMAND_H */
