/* SPDX-License-Identifier: GPL-2.0 */
/* What the commands share. */
#ifndef TABHASHCTL_COMMAND_H
#define TABHASHCTL_COMMAND_H

#include <capture/capture.h>

#define MAX_SETTINGS 16

struct options {
	const char *keys, *suites, *seed, *seed_file, *zone, *scheme;
	bool pcap, json, verdict, list, causes, symmetric;
	char *setting[MAX_SETTINGS];
	int settings;
	char **operand;		/* with the files of --pcap */
	int operands;
};

void __noreturn misuse(const char *what);

/* Each of these explains a failure and exits. */
void start_capture(struct capture *c);
void read_files(struct capture *c, char * const *paths, int n);

#endif /* TABHASHCTL_COMMAND_H */
