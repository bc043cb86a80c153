/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/* AVX-512 (F, BW, DQ and VBMI) code, for <linux/tabhash/internal/avx512.h>. */

#include <linux/linkage.h>

#define IN	%rdi
#define OUT	%rsi
#define N	%rdx
#define LAST	%rcx	/* the signatures of the last 16 keys */
#define TABLE	%r8	/* planes, or coefficients */
#define OFFSET	%r9

	.section .rodata
	.balign	64
/* Where the top half of each key's sum lies in two vectors of sums. */
.Ltops_u64:
	.long	1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31
.Ltops_flow4:
	.long	1, 5, 9, 13, 3, 7, 11, 15, 17, 21, 25, 29, 19, 23, 27, 31
.Ltops_flow6:
	.long	1, 11, 5, 15, 9, 3, 13, 7, 17, 27, 21, 31, 25, 19, 29, 23
.Lgroup_bytes:
	.byte	0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15

	.text

/*
 * Look up the 64 bytes of \chars in the 256-byte plane at \at, into \dst. One permute
 * can index only 128 bytes, so it takes two. The first replaces the bytes below 128
 * (mask %k2), and the second the others (mask %k1).
 */
.macro	plane dst, chars, at
	vmovdqa64	\chars, \dst
	vmovdqa64	\at(TABLE), %zmm12
	vmovdqa64	\at+128(TABLE), %zmm13
	vpermi2b	\at+64(TABLE), %zmm12, \dst{%k2}
	vpermi2b	\at+192(TABLE), %zmm13, \dst{%k1}
.endm

/* XOR the entries for key byte \pos onto the four hash bytes in %zmm4-7. */
.macro	position pos, chars
	vpmovb2m	\chars, %k1
	knotq		%k1, %k2
  .irp	acc, 4, 5, 6, 7
    .if	\pos == 0
	plane		%zmm\acc, \chars, (\acc-4)*256
    .else
	plane		%zmm8, \chars, \pos*1024+(\acc-4)*256
	vpxord		%zmm8, %zmm\acc, %zmm\acc
    .endif
  .endr
.endm

/* 64 keys a round, or fewer in the last round. */
SYM_FUNC_START(tabhash_avx512_lookup)
	vbroadcasti32x4	.Lgroup_bytes(%rip), %zmm15
	lea		-64(OUT, N, 4), %r9	/* where the last 16 hashes go */
.Lround:
  .irp	r, 0, 1, 2, 3
	lea		64*\r(IN), %rax
	cmp		$16*\r+16, N
	cmovbe		LAST, %rax
	vmovdqu32	(%rax), %zmm\r
	vpshufb		%zmm15, %zmm\r, %zmm\r
	jbe		.Lloaded
  .endr
.Lloaded:
	/* Transpose, so that %zmm0-3 hold byte 0-3 of every key. */
	vpunpckldq	%zmm1, %zmm0, %zmm4
	vpunpckhdq	%zmm1, %zmm0, %zmm5
	vpunpckldq	%zmm3, %zmm2, %zmm6
	vpunpckhdq	%zmm3, %zmm2, %zmm7
	vpunpcklqdq	%zmm6, %zmm4, %zmm0
	vpunpckhqdq	%zmm6, %zmm4, %zmm1
	vpunpcklqdq	%zmm7, %zmm5, %zmm2
	vpunpckhqdq	%zmm7, %zmm5, %zmm3

  .irp	r, 0, 1, 2, 3
	position	\r, %zmm\r
  .endr

	/* And back, from hash bytes to hashes. */
	vpunpcklbw	%zmm5, %zmm4, %zmm8
	vpunpckhbw	%zmm5, %zmm4, %zmm9
	vpunpcklbw	%zmm7, %zmm6, %zmm10
	vpunpckhbw	%zmm7, %zmm6, %zmm11
	vpunpcklwd	%zmm10, %zmm8, %zmm0
	vpunpckhwd	%zmm10, %zmm8, %zmm1
	vpunpcklwd	%zmm11, %zmm9, %zmm2
	vpunpckhwd	%zmm11, %zmm9, %zmm3
  .irp	r, 0, 1, 2, 3
	lea		64*\r(OUT), %rax
	sub		$16, N
	cmovbe		%r9, %rax
	vmovdqu32	%zmm\r, (%rax)
	jbe		.Ldone
  .endr
	add		$256, IN
	add		$256, OUT
	jmp		.Lround
.Ldone:
	vzeroupper
	RET
SYM_FUNC_END(tabhash_avx512_lookup)

/*
 * Store the signatures of the 16 sums in %zmm0 and %zmm1, and go on to \loop. For the last
 * turn, IN steps back so that it covers exactly the last 16 keys.
 */
.macro	next_16 key_size, loop
	vpermt2d	%zmm1, %zmm31, %zmm0
	sub		$16, N
	jbe		1f
	vmovdqu32	%zmm0, (OUT)
	add		$16*\key_size, IN
	add		$64, OUT
	cmp		$16, N
	jae		\loop
	imul		$\key_size, N, %rax
	lea		-16*\key_size(IN, %rax), IN
	jmp		\loop
1:	vmovdqu32	%zmm0, (LAST)
	vzeroupper
	RET
.endm

SYM_FUNC_START(tabhash_avx512_sign_u64)
	vmovdqa32	.Ltops_u64(%rip), %zmm31
	vpbroadcastq	TABLE, %zmm2
.Lu64:
	vpmullq		(IN), %zmm2, %zmm0
	vpmullq		64(IN), %zmm2, %zmm1
	next_16		8, .Lu64
SYM_FUNC_END(tabhash_avx512_sign_u64)

.macro	flow_constants tops
	vmovdqa32	\tops(%rip), %zmm31
	vpbroadcastq	OFFSET, %zmm30
	mov		$0xffffffff, %eax
	vpbroadcastq	%rax, %zmm29
.endm

/* __tabhash_pair() of the two words in each 64-bit element of \v. */
.macro	pairs v, a0, a1
	vpsrlq		$32, \v, %zmm15
	vpandq		%zmm29, \v, \v
	vpaddq		\a1, %zmm15, %zmm15
	vpaddq		\a0, \v, \v
	vpmullq		%zmm15, \v, \v
.endm

/* The sums of 8 IPv4 flows, in the order 0 4 1 5 2 6 3 7. */
.macro	sum_flow4 dst, at
	vmovdqu64	\at(IN), %zmm2
	vmovdqu64	\at+64(IN), %zmm3
	vpunpcklqdq	%zmm3, %zmm2, \dst	/* addresses */
	vpunpckhqdq	%zmm3, %zmm2, %zmm2	/* ports and protocols */
	vpmullq		%zmm16, \dst, \dst
	pairs		%zmm2, %zmm17, %zmm18
	vpaddq		%zmm30, \dst, \dst
	vpaddq		%zmm2, \dst, \dst
.endm

SYM_FUNC_START(tabhash_avx512_sign_flow4)
	flow_constants	.Ltops_flow4
  .irp	r, 16, 17, 18
	vpbroadcastq	8*(\r-16)(TABLE), %zmm\r
  .endr
.Lflow4:
	sum_flow4	%zmm0, 0
	sum_flow4	%zmm1, 128
	next_16		16, .Lflow4
SYM_FUNC_END(tabhash_avx512_sign_flow4)

/*
 * Eight IPv6 flows are 40 elements in %zmm2-6. Element \j of flow k lies in
 * lane (5k + \j) % 8: a different lane for each flow, so blends collect them
 * without a permute. Mask %k(1+c) holds the lanes that are c modulo 5.
 */
.macro	term_flow6 dst, sum, j, a0, a1, m1, m2, m3, m4
	vpblendmq	%zmm3, %zmm2, %zmm7{\m1}
	vpblendmq	%zmm4, %zmm7, %zmm7{\m2}
	vpblendmq	%zmm5, %zmm7, %zmm7{\m3}
	vpblendmq	%zmm6, %zmm7, %zmm7{\m4}
  .if	\j
	valignq		$\j, %zmm7, %zmm7, %zmm7
	pairs		%zmm7, \a0, \a1
  .else
	vpmullq		\a1, %zmm7, %zmm7
  .endif
	vpaddq		%zmm7, \sum, \dst
.endm

/* The sums of 8 IPv6 flows, flow k in lane 5k % 8. */
.macro	sum_flow6 dst, at
  .irp	r, 2, 3, 4, 5, 6
	vmovdqu64	\at+64*(\r-2)(IN), %zmm\r
  .endr
	term_flow6	\dst, %zmm30, 0, , %zmm16, %k3, %k5, %k2, %k4
	term_flow6	\dst, \dst, 1, %zmm17, %zmm18, %k4, %k1, %k3, %k5
	term_flow6	\dst, \dst, 2, %zmm19, %zmm20, %k5, %k2, %k4, %k1
	term_flow6	\dst, \dst, 3, %zmm21, %zmm22, %k1, %k3, %k5, %k2
	term_flow6	\dst, \dst, 4, %zmm23, %zmm24, %k2, %k4, %k1, %k3
.endm

SYM_FUNC_START(tabhash_avx512_sign_flow6)
	flow_constants	.Ltops_flow6
  .irp	r, 16, 17, 18, 19, 20, 21, 22, 23, 24
	vpbroadcastq	8*(\r-16)(TABLE), %zmm\r
  .endr
  .irp	k, 1, 2, 3, 4, 5
	mov		$(0x21 << (\k-1)) & 0xff, %eax
	kmovw		%eax, %k\k
  .endr
.Lflow6:
	sum_flow6	%zmm0, 0
	sum_flow6	%zmm1, 320
	next_16		40, .Lflow6
SYM_FUNC_END(tabhash_avx512_sign_flow6)
