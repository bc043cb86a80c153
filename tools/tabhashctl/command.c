// SPDX-License-Identifier: GPL-2.0
/* Reading the files of the command line, and reporting what is wrong with either. */

#include <reader/read.h>
#include <err.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "command.h"

void misuse(const char *what)
{
	errx(2, "%s; see tabhashctl --help", what);
}

void start_capture(struct capture *c)
{
	int error = flows_init(&c->flows, MAX_FLOWS);

	if (error)
		errx(1, "getrandom: %s", strerror(-error));
}

static void report_causes(const struct capture *c, const char *path, bool alone)
{
	for (size_t i = 0; i < c->causes; i++)
		if (strcmp(c->cause[i].format, NOT_IP_FORMAT))
			warnx("warning: %s%s: %llu %s", path, alone ? "" : " and the rest",
			      c->cause[i].count, c->cause[i].text);
}

static void read_file(struct capture *c, const char *path, bool alone)
{
	int fd = strcmp(path, "-") ? open(path, O_RDONLY) : STDIN_FILENO;
	enum capture_end end;

	if (fd < 0)
		err(1, "%s", path);
	if (isatty(fd))
		errx(1, "%s is a terminal; name a file, or pipe one in", path);
	end = capture_read(c, fd);
	if (end == CAPTURE_EMPTY && alone)
		report_causes(c, path, alone);
	if (end == CAPTURE_FAILED || (end == CAPTURE_EMPTY && alone))
		errx(1, "%s: %s", path, c->why);
	if (end == CAPTURE_EMPTY)
		warnx("warning: %s: %s", path, c->why);
	if (end == CAPTURE_CUT)
		warnx("warning: %s: %s; using the flows so far", path, c->why);
}

void read_files(struct capture *c, char * const *paths, int n)
{
	for (int i = 0; i < n; i++)
		read_file(c, paths[i], n == 1);
	report_causes(c, paths[0], n == 1);
	if (c->tunnelled > c->packets / 2)
		warnx("warning: %llu of %llu packets are in tunnels, such as VXLAN or ERSPAN; %s",
		      c->tunnelled, c->packets,
		      "the flows inside are not counted. Cut the outer headers off with editcap -C");
}
