/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Included before every source file of a User-Mode Linux guest and of its modules, so that they
 * compile to what an x86-64 kernel runs. uml_arguments in scripts/lib.sh has the flags.
 */
#ifndef __ASSEMBLY__

/* Without this, memcmp() goes byte by byte, and IPv6 addresses are compared in four parts. */
#ifndef CONFIG_HAVE_EFFICIENT_UNALIGNED_ACCESS
#define CONFIG_HAVE_EFFICIENT_UNALIGNED_ACCESS 1
#endif

/*
 * An SMP kernel finds per-CPU data by adding an offset that it reads through %gs. A kernel for
 * one CPU adds nothing, which would spare every hash of ours a load. So read a zero, and add it.
 *
 * The real offset is a variable, which the compiler reads again after any store. The "m" operand
 * has the same effect. Its address is never read, and is a constant so that it takes no register.
 */
#if !defined(CONFIG_SMP) && !defined(__CHECKER__)
#include <linux/percpu-defs.h>

#undef raw_cpu_ptr
#define raw_cpu_ptr(ptr) ({								\
	unsigned long __offset;								\
											\
	asm __inline(".pushsection .rodata.cst8, \"aM\", @progbits, 8; .balign 8\n"	\
		     "1: .quad 0; .popsection\n"					\
		     "movq %%gs:1b(%%rip), %0"						\
		     : "=r" (__offset) : "m" (*(const unsigned long *)0x10000));	\
	(typeof(*(ptr)) *)(__offset + (unsigned long)(ptr));				\
})
#endif

#endif /* __ASSEMBLY__ */
