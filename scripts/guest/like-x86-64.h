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
 * one CPU adds nothing, which would spare every hash of ours an instruction. So add zero.
 */
#if !defined(CONFIG_SMP) && !defined(__CHECKER__)
#include <linux/percpu-defs.h>

#undef raw_cpu_ptr
#define raw_cpu_ptr(ptr) ({								\
	typeof(*(ptr)) *__here = (ptr);							\
											\
	asm __inline(".pushsection .rodata.cst8, \"aM\", @progbits, 8; .balign 8\n"	\
		     "1: .quad 0; .popsection\n"					\
		     "addq %%gs:1b(%%rip), %0" : "+r" (__here));			\
	__here;										\
})
#endif

#endif /* __ASSEMBLY__ */
