/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Included before stacktrace.c in the net-smp guest. KASAN saves a stack trace for each allocation.
 * dump_trace() of User-Mode Linux asks of every word on the stack whether it points into a module,
 * which under lockdep takes several system calls of the host. Let it go by the frame pointer alone,
 * which is its variable bp.
 */
#include <linux/kernel.h>

#define __kernel_text_address(addr) ((unsigned long)sp == bp + sizeof(long))
