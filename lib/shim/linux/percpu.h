/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/* In user space a handle is a plain pointer to one copy of the tables. */
#define raw_cpu_ptr(ptr) (ptr)
