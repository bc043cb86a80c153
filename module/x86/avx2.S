/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/*
 * Signatures with AVX2, for <linux/tabhash/internal/avx2.h>.
 *
 * AVX2 has no 64-bit multiplication, so each sum is kept in two vectors. "low" adds up
 * the 64-bit products of the factors' low halves. "cross" adds up the 32-bit products of
 * one factor's low half and the other's high half, which affect only the top 32 bits.
 */

#include <linux/linkage.h>

#define IN	%rdi
#define OUT	%rsi
#define N	%rdx
#define COEFF	%rcx

#define FIRST	%ymm12	/* coefficient 0 */
#define SWAPPED	%ymm13	/* the same, with its halves swapped */
#define OFFSET	%ymm14
#define LOW32	%ymm15

	.text

.macro	first_constants
	vpbroadcastq	(COEFF), FIRST
	vpshufd		$0xb1, FIRST, SWAPPED
.endm

.macro	flow_constants
	first_constants
	vmovq		%r8, %xmm14
	vpbroadcastq	%xmm14, OFFSET
	vpcmpeqd	LOW32, LOW32, LOW32
	vpsrlq		$32, LOW32, LOW32
.endm

/* Begin the sums of four keys with their first elements, \v. */
.macro	first_term low, cross, v
	vpmuludq	\v, FIRST, \low
	vpmulld		\v, SWAPPED, \cross
.endm

/* Add __tabhash_pair() of the two words in each element of \v, with coefficients from \i on. */
.macro	pair_term low, cross, v, i
	vpbroadcastq	8*\i(COEFF), %ymm8
	vpbroadcastq	8*\i+8(COEFF), %ymm9
	vpsrlq		$32, \v, %ymm10
	vpand		LOW32, \v, \v
	vpaddq		%ymm9, %ymm10, %ymm10
	vpaddq		%ymm8, \v, \v
	vpshufd		$0xb1, %ymm10, %ymm9
	vpmuludq	\v, %ymm10, %ymm10
	vpmulld		\v, %ymm9, %ymm9
	vpaddq		%ymm10, \low, \low
	vpaddd		%ymm9, \cross, \cross
.endm

/* %ymm6 and %ymm7 get the 16 bytes at \at of keys 0 and 4, and of keys 1 and 5. */
.macro	load_four key_size, at
	vmovdqu		\at(IN), %xmm6
	vmovdqu		\at+\key_size(IN), %xmm7
	vinserti128	$1, \at+4*\key_size(IN), %ymm6, %ymm6
	vinserti128	$1, \at+5*\key_size(IN), %ymm7, %ymm7
.endm

/* The same, as two columns of elements, in %ymm4 and %ymm5. */
.macro	two_columns key_size, at
	load_four	\key_size, \at
	vpunpcklqdq	%ymm7, %ymm6, %ymm4
	vpunpckhqdq	%ymm7, %ymm6, %ymm5
.endm

/* From the sums in %ymm0, %ymm1 and in %ymm2, %ymm3 to eight signatures in %ymm0. */
.macro	signatures
	vshufps		$0xdd, %ymm2, %ymm0, %ymm0
	vshufps		$0xdd, %ymm3, %ymm1, %ymm2
	vshufps		$0x88, %ymm3, %ymm1, %ymm1
	vpaddd		%ymm2, %ymm0, %ymm0
	vpaddd		%ymm1, %ymm0, %ymm0
.endm

.macro	next_8 key_size, loop
	vmovdqu		%ymm0, (OUT)
	add		$8*\key_size, IN
	add		$32, OUT
	sub		$8, N
	jnz		\loop
	vzeroupper
	RET
.endm

SYM_FUNC_START(tabhash_avx2_sign_u64)
	first_constants
.Lu64:
	first_term	%ymm0, %ymm1, (IN)
	first_term	%ymm2, %ymm3, 32(IN)
	signatures
	vpermq		$0xd8, %ymm0, %ymm0
	next_8		8, .Lu64
SYM_FUNC_END(tabhash_avx2_sign_u64)

/* The sums over the first 16 bytes of four flows: all there is of IPv4. */
.macro	begin_flows low, cross, key_size, at
	two_columns	\key_size, \at
	first_term	\low, \cross, %ymm4
	vpaddq		OFFSET, \low, \low
	pair_term	\low, \cross, %ymm5, 1
.endm

SYM_FUNC_START(tabhash_avx2_sign_flow4)
	flow_constants
.Lflow4:
	begin_flows	%ymm0, %ymm1, 16, 0
	begin_flows	%ymm2, %ymm3, 16, 32
	signatures
	next_8		16, .Lflow4
SYM_FUNC_END(tabhash_avx2_sign_flow4)

.macro	sum_flow6 low, cross, at
	begin_flows	\low, \cross, 40, \at
	two_columns	40, \at+16
	pair_term	\low, \cross, %ymm4, 3
	pair_term	\low, \cross, %ymm5, 5
	load_four	40, \at+24
	vpunpckhqdq	%ymm7, %ymm6, %ymm4
	pair_term	\low, \cross, %ymm4, 7
.endm

SYM_FUNC_START(tabhash_avx2_sign_flow6)
	flow_constants
.Lflow6:
	sum_flow6	%ymm0, %ymm1, 0
	sum_flow6	%ymm2, %ymm3, 80
	signatures
	next_8		40, .Lflow6
SYM_FUNC_END(tabhash_avx2_sign_flow6)
