/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
#ifdef __ASSEMBLER__
/* With -fcf-protection, this adds the note without which the linker turns that off. */
#include <cet.h>

.macro	func_start name
	.globl	\name
	.hidden	\name
	.type	\name, @function
	.balign	64
\name:
	_CET_ENDBR
.endm

#define SYM_FUNC_START(name)	func_start name
#define SYM_FUNC_END(name)
#define RET			ret
#else
#define asmlinkage
#endif
