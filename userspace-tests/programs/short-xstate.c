// SPDX-License-Identifier: GPL-2.0
/*
 * Preloaded into User-Mode Linux, this makes its buffer for vector registers too short for the
 * host, as it is on a CPU with AMX. With UNAIDED, scripts/guest/xstate.c is bypassed.
 */

#include <dlfcn.h>
#include <linux/ptrace.h>
#include <sys/types.h>
#include <sys/uio.h>

static long (*next_ptrace)(int request, pid_t pid, void *address, void *data);

static void __attribute__((__constructor__)) find_ptrace(void)
{
	next_ptrace = dlsym(UNAIDED ? dlopen("libc.so.6", RTLD_NOW) : RTLD_NEXT, "ptrace");
}

long ptrace(int request, pid_t pid, void *address, void *data)
{
	static size_t size;
	struct iovec *buffer = data;
	long result;

	if (request == PTRACE_SETREGSET)
		buffer->iov_len = size - 8;
	result = next_ptrace(request, pid, address, data);
	if (request == PTRACE_GETREGSET)
		size = buffer->iov_len;
	return result;
}
