// SPDX-License-Identifier: GPL-2.0
/* Preload this into User-Mode Linux, and it gets no random numbers from the host. */

#include <errno.h>
#include <sys/random.h>

ssize_t getrandom(void *buffer, size_t size, unsigned int flags)
{
	errno = ENOSYS;
	return -1;
}
