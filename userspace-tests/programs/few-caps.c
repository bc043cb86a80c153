// SPDX-License-Identifier: GPL-2.0
/*
 * few-caps [--perfmon] COMMAND...: run it as root, but with no capability except CAP_BPF and
 * CAP_NET_ADMIN, and with the option CAP_PERFMON.
 */

#include <err.h>
#include <errno.h>
#include <linux/capability.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

int main(int argc, char **argv)
{
	int perfmon = argc > 1 && !strcmp(argv[1], "--perfmon");

	argv += perfmon;
	for (int cap = 0; cap < 64; cap++)
		if (cap != CAP_BPF && cap != CAP_NET_ADMIN && !(perfmon && cap == CAP_PERFMON) &&
		    prctl(PR_CAPBSET_DROP, cap) && errno != EINVAL)
			err(1, "dropping capability %d", cap);
	execvp(argv[1], argv + 1);
	err(1, "%s", argv[1]);
}
