// SPDX-License-Identifier: GPL-2.0
/* few-caps COMMAND...: run it as root, but with no capability except CAP_BPF and CAP_NET_ADMIN. */

#include <err.h>
#include <errno.h>
#include <linux/capability.h>
#include <sys/prctl.h>
#include <unistd.h>

int main(int argc, char **argv)
{
	for (int cap = 0; cap < 64; cap++)
		if (cap != CAP_BPF && cap != CAP_NET_ADMIN && prctl(PR_CAPBSET_DROP, cap) &&
		    errno != EINVAL)
			err(1, "dropping capability %d", cap);
	execvp(argv[1], argv + 1);
	err(1, "%s", argv[1]);
}
