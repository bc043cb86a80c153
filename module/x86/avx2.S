/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/*
 * Batches with AVX2, for <linux/tabhash/internal/avx2.h>. Vector code computes the signatures.
 * Scalar code looks them up, because AVX2's gather instructions are slower.
 *
 * AVX2 has no 64-bit multiplication, so each sum is kept in two vectors. "low" adds up
 * the 64-bit products of the factors' low halves. "cross" adds up the 32-bit products of
 * one factor's low half and the other's high half, which affect only the top 32 bits.
 */

#include <linux/linkage.h>

#define IN	%rdi
#define OUT	%rsi
#define N	%rdx
#define TABLES	%r8	/* the four tables */
#define COEFF	%r10	/* comes in %rcx, which the lookups need */
#define DONE	%r11	/* from here to OUT lie signatures that are not looked up yet */
#define LEAD	3

#define FIRST	%ymm10	/* coefficient 0 */
#define SWAPPED	%ymm11	/* the same, with its halves swapped */
#define SECOND	%ymm12	/* coefficient 1 */
#define THIRD	%ymm13	/* coefficient 2 */
#define OFFSET	%ymm14
#define LOW32	%ymm15

	.text

.macro	first_constants
	mov		%rcx, COEFF
	vpbroadcastq	(COEFF), FIRST
	vpshufd		$0xb1, FIRST, SWAPPED
.endm

.macro	flow_constants
	first_constants
	vpbroadcastq	8(COEFF), SECOND
	vpbroadcastq	16(COEFF), THIRD
	vmovq		%r9, %xmm14
	vpbroadcastq	%xmm14, OFFSET
	vpcmpeqd	LOW32, LOW32, LOW32
	vpsrlq		$32, LOW32, LOW32
.endm

/* Begin the sums of four keys with their first elements, \v. */
.macro	first_term low, cross, v
	vpmuludq	\v, FIRST, \low
	vpmulld		\v, SWAPPED, \cross
.endm

/* Add __tabhash_pair() of the two words in each element of \v, with coefficients \a and \b. */
.macro	pair_term low, cross, v, a, b
	vpsrlq		$32, \v, %ymm8
	vpand		LOW32, \v, \v
	vpaddq		\b, %ymm8, %ymm8
	vpaddq		\a, \v, \v
	vpshufd		$0xb1, %ymm8, %ymm9
	vpmuludq	\v, %ymm8, %ymm8
	vpmulld		\v, %ymm9, %ymm9
	vpaddq		%ymm8, \low, \low
	vpaddd		%ymm9, \cross, \cross
.endm

/* The same with coefficients \i and \i + 1, for which no registers are left. */
.macro	later_pair low, cross, v, i
	vpbroadcastq	8*\i(COEFF), %ymm6
	vpbroadcastq	8*\i+8(COEFF), %ymm7
	pair_term	\low, \cross, \v, %ymm6, %ymm7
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

/* Replace the eight signatures at DONE by their hashes, and move on. */
.macro	look_up_8
  .irp	at, 0, 4, 8, 12, 16, 20, 24, 28
	mov		\at(DONE), %eax
	movzbl		%al, %ecx
	mov		(TABLES, %rcx, 4), %r9d
	movzbl		%ah, %ecx
	xor		1024(TABLES, %rcx, 4), %r9d
	shr		$16, %eax
	movzbl		%al, %ecx
	shr		$8, %eax
	xor		2048(TABLES, %rcx, 4), %r9d
	xor		3072(TABLES, %rax, 4), %r9d
	mov		%r9d, \at(DONE)
  .endr
	add		$32, DONE
.endm

/*
 * The macro \sign puts the signatures of eight keys into %ymm0. One loop does both that and the
 * lookups, so that the vector and scalar units work at the same time. The lookups stay LEAD rounds
 * behind, or they would wait for the signatures.
 */
.macro	hash_all sign, key_size
	mov		OUT, DONE
1:	\sign
	vmovdqu		%ymm0, (OUT)
	add		$8*\key_size, IN
	add		$32, OUT
	lea		32*LEAD(DONE), %rax
	cmp		%rax, OUT
	jbe		2f
	look_up_8
2:	sub		$8, N
	jnz		1b
	vzeroupper
3:	look_up_8
	cmp		OUT, DONE
	jne		3b
	RET
.endm

.macro	sign_u64
	first_term	%ymm0, %ymm1, (IN)
	first_term	%ymm2, %ymm3, 32(IN)
	signatures
	vpermq		$0xd8, %ymm0, %ymm0
.endm

SYM_FUNC_START(tabhash_avx2_u64)
	first_constants
	hash_all	sign_u64, 8
SYM_FUNC_END(tabhash_avx2_u64)

/* The sums over the first 16 bytes of four flows: all there is of IPv4. */
.macro	begin_flows low, cross, key_size, at
	two_columns	\key_size, \at
	first_term	\low, \cross, %ymm4
	vpaddq		OFFSET, \low, \low
	pair_term	\low, \cross, %ymm5, SECOND, THIRD
.endm

.macro	sign_flow4
	begin_flows	%ymm0, %ymm1, 16, 0
	begin_flows	%ymm2, %ymm3, 16, 32
	signatures
.endm

SYM_FUNC_START(tabhash_avx2_flow4)
	flow_constants
	hash_all	sign_flow4, 16
SYM_FUNC_END(tabhash_avx2_flow4)

.macro	sum_flow6 low, cross, at
	begin_flows	\low, \cross, 40, \at
	two_columns	40, \at+16
	later_pair	\low, \cross, %ymm4, 3
	later_pair	\low, \cross, %ymm5, 5
	load_four	40, \at+24
	vpunpckhqdq	%ymm7, %ymm6, %ymm4
	later_pair	\low, \cross, %ymm4, 7
.endm

.macro	sign_flow6
	sum_flow6	%ymm0, %ymm1, 0
	sum_flow6	%ymm2, %ymm3, 80
	signatures
.endm

SYM_FUNC_START(tabhash_avx2_flow6)
	flow_constants
	hash_all	sign_flow6, 40
SYM_FUNC_END(tabhash_avx2_flow6)
