// SPDX-License-Identifier: GPL-2.0
/* idle-sockets COUNT: open so many UDP sockets, leave them to a child, and print its PID. */

#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

int main(int argc, char **argv)
{
	int count = argc == 2 ? atoi(argv[1]) : 0;
	pid_t child;

	if (setrlimit(RLIMIT_NOFILE, &(struct rlimit){ count + 10, count + 10 }))
		err(1, "setrlimit");
	while (count--)
		if (socket(AF_INET, SOCK_DGRAM, 0) < 0)
			err(1, "socket");
	child = fork();
	if (child < 0)
		err(1, "fork");
	if (!child) {
		close(STDOUT_FILENO);
		pause();
	}
	printf("%d\n", child);
	return 0;
}
