// SPDX-License-Identifier: GPL-2.0
/*
 * Preloaded into User-Mode Linux, so that it runs on CPUs with AMX, such as Xeons from 2023 on.
 *
 * Before 6.13, it keeps the vector registers of a process in 2,696 bytes. The host's kernel takes
 * them back only in a buffer with room for all registers of the CPU, and AMX needs 8 KiB more. No
 * guest uses AMX, so we fill the rest with zeroes.
 */

#include <dlfcn.h>
#include <elf.h>
#include <errno.h>
#include <linux/ptrace.h>
#include <string.h>
#include <sys/types.h>
#include <sys/uio.h>

static long (*real_ptrace)(int request, pid_t pid, void *address, void *data);

static void __attribute__((__constructor__)) find_ptrace(void)
{
	real_ptrace = dlsym(RTLD_NEXT, "ptrace");
}

long ptrace(int request, pid_t pid, void *address, void *data)
{
	/* Those kernels have one thread. The host ignores what it does not need. */
	static char padded[32768];
	const struct iovec *given = data;
	long result = real_ptrace(request, pid, address, data);

	if (!result || request != PTRACE_SETREGSET || errno != EFAULT ||
	    (long)address != NT_X86_XSTATE || given->iov_len > sizeof(padded))
		return result;
	memcpy(padded, given->iov_base, given->iov_len);
	return real_ptrace(request, pid, address, &(struct iovec){ padded, sizeof(padded) });
}
