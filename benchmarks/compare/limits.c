// SPDX-License-Identifier: GPL-2.0
/* What single instructions cost here, and how near each path comes to that limit. */

#include <math.h>

#include "compare.h"

/* Define the case @id, in which a key is one of eight independent copies of @code. */
#define RATE(id, label, code, ...)							\
bench_loop id##_loop(const struct bench_input *in, unsigned int reps)			\
{											\
	for (reps *= BENCH_KEYS / 32; reps; reps--)					\
		asm volatile(".rept 4; .irp r, 8, 9, 10, 11, 12, 13, 14, 15;" code	\
			     "; .endr; .endr" : : "D" (in->keys) : __VA_ARGS__);	\
}											\
											\
static const struct bench_case id = { label, id##_loop }

#define INTEGERS	"r8", "r9", "r10", "r11", "r12", "r13", "r14", "r15"
#define VECTORS		"xmm8", "xmm9", "xmm10", "xmm11", "xmm12", "xmm13", "xmm14", "xmm15"

RATE(load, "load", "mov 68*\\r(%0), %%r\\r\\()d", INTEGERS);
RATE(multiply, "multiply", "imul $77, %0, %%r\\r", INTEGERS);
RATE(wide, "wide multiply", "mov %0, %%rax; mul %0", "rax", "rdx");
RATE(vector_load, "64-byte load", "vmovdqa64 64*\\r(%0), %%zmm\\r", VECTORS);
RATE(vector_multiply, "vector multiply", "vpmullq %%zmm0, %%zmm1, %%zmm\\r", VECTORS);

/* The loads and multiplications that a path needs for one key, however it is arranged. */
static const struct path {
	const struct race *race;
	int which;
	double loads, multiplies, wide;
} paths[] = {
	{ &peer_races[0], 0, 1 + 4 },
	{ &peer_races[1], 0, 1 + 1 + 4, 1 },
	{ &peer_races[2], 0, 5 + 3 + 4, 2 },
	{ &peer_races[3], 0, 11 + 9 + 4, 5 },
	{ &peer_races[4], 0, 94 * 4 + 4, 7, 94 + 3 },
	/* 64 keys take the 64 lines of the planes; longer keys go through memory twice. */
	{ &batch_races[0], AVX512, 1 + 4 / 64.0 },
	{ &batch_races[1], AVX512, 1 + (8 + 4) / 64.0, 1 / 8.0 },
	{ &batch_races[2], AVX512, 1 + (16 + 4) / 64.0, 2 / 8.0 },
	{ &batch_races[3], AVX512, 1 + (40 + 4) / 64.0, 5 / 8.0 },
};

/* The rates are timed in the path's own race, where the clock speed is the same. */
static void print_bound(const struct path *p)
{
	struct race race = *p->race;
	struct lap lap[MAX_CASES];
	double scale = race.batch ? (double)race.batch / BENCH_KEYS : 1, loads, multiplies;

	race.of[0] = p->race->of[p->which];
	race.of[1] = race.batch ? &vector_load : &load;
	race.of[2] = race.batch ? &vector_multiply : &multiply;
	race.of[3] = &wide;
	race.of[4] = NULL;
	run_race(&race, THROUGHPUT, lap);
	loads = p->loads * lap[1].relative * scale;
	multiplies = (p->multiplies * lap[2].relative + p->wide * lap[3].relative) * scale;
	printf("%-10s %-5s %7.2f %7.2f %7.2f %7.2f %8.2f %5.0f%%\n", race.name,
	       race.batch ? "batch" : "", p->loads, p->multiplies + p->wide, loads * lap[0].ns,
	       multiplies * lap[0].ns, lap[0].ns, 100 * fmax(loads, multiplies));
}

/*
 * kernel_fpu_begin() always loads MXCSR. It may also save a task's registers, which the
 * return to user space restores. Here all in @features are in use: the dearest case.
 */
#define STATE(id, features, code)								\
bench_loop id##_loop(const struct bench_input *in, unsigned int reps)				\
{												\
	static const u32 mxcsr = 0x1f80;							\
	static u8 area[4096] __aligned(64);							\
												\
	for (reps = reps / STATE_KEYS ?: 1; reps; reps--)					\
		asm volatile(code "; ldmxcsr %1" : "+m" (area)					\
			     : "m" (mxcsr), "a" (features), "d" (0) : "xmm8");			\
	asm volatile("vzeroupper");								\
}												\
												\
static const struct bench_case id = { #id, id##_loop }

#define STATE_KEYS 256	/* one save counts as this many keys, to keep samples short */
STATE(no_save, 0, "");
STATE(save_avx2, 0x07, "vpcmpeqd %%ymm8, %%ymm8, %%ymm8; xsavec %0; xrstor %0");
STATE(save_avx512, 0xe7, "vpternlogd $255, %%zmm8, %%zmm8, %%zmm8; vmovdqa64 %%zmm8, %%zmm16;"
			 "kxnorw %%k1, %%k1, %%k1; xsavec %0; xrstor %0");

static void print_break_even(const struct bench_case *state, int path)
{
	struct race race = { .keys = random_keys, .batch = 1, .of = { state } };
	struct lap lap[MAX_CASES];
	double cost;

	run_race(&race, THROUGHPUT, lap);
	cost = lap[0].ns * STATE_KEYS;
	printf("%-8s %-12s %6.1f", path == AVX2 ? "AVX2" : "AVX-512", state->name, cost);
	for (int shape = 0; shape < TABHASH_SHAPES; shape++) {
		race = batch_races[shape];
		race.of[1] = race.of[path];
		race.of[2] = NULL;
		run_race(&race, THROUGHPUT, lap);
		if (path == AVX2 && shape == TABHASH_SHAPE_U32)
			printf("%7s", "-");
		else
			printf("%7.0f", cost / lap[0].ns / (1 - lap[1].relative));
	}
	printf("\n");
}

void compare_limits(void)
{
	printf("\nBOUNDS %25s %15s\n", "number of", "ns for");
	printf("%-16s %7s %7s %7s %7s %8s %6s\n",
	       "path", "loads", "muls", "loads", "muls", "measured", "near");
	for (const struct path *p = paths; p < paths + ARRAY_SIZE(paths); p++)
		if (!p->race->batch || has_vbmi())
			print_bound(p);

	printf("\nKEYS THAT REPAY kernel_fpu_begin()\n%28s%7s%7s%7s%7s\n",
	       "ns", "u32", "u64", "flow4", "flow6");
	print_break_even(&no_save, AVX2);
	print_break_even(&save_avx2, AVX2);
	if (has_vbmi()) {
		print_break_even(&no_save, AVX512);
		print_break_even(&save_avx512, AVX512);
	}
}
