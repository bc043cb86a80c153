// SPDX-License-Identifier: GPL-2.0
/* Choosing scalar, AVX2 or AVX-512 code for a batch. */

#include <linux/export.h>
#include <linux/hardirq.h>
#include <linux/moduleparam.h>
#include <linux/sched.h>
#include <linux/string.h>
#include <linux/tabhash/internal/avx2.h>
#include <linux/tabhash/internal/avx512.h>
#include <linux/tabhash/internal/x86.h>
#include <linux/tabhash/internal/ymm.h>

#include "../hasher.h"
#include "../vector.h"

/* Preemption is off for this many keys at a time: about 2 microseconds if they are cached. */
#define SECTION_KEYS 1024

#define CPUID_OSXSAVE BIT(27)
#define XCR0_YMM 0x06
#define XCR0_ZMM 0xe0

enum { PATH_AUTO, PATH_SCALAR, PATH_AVX2, PATH_AVX512, PATHS };

static const char * const path_names[PATHS] = { "auto", "scalar", "avx2", "avx512" };
static int batch_path __read_mostly, auto_path __read_mostly;

/*
 * The batch length from which vector code is faster even if kernel_fpu_begin() must save
 * a user task's registers. "make compare" measures these numbers. A 0 means that the
 * path has no code for that kind of key.
 */
static const u16 repays_save[PATHS][TABHASH_SHAPES] = {
	[PATH_AVX2]	= { 0, 1024, 720, 352 },
	[PATH_AVX512]	= { 272, 208, 160, 112 },
};

/*
 * A hypervisor may advertise an instruction set and yet leave its registers disabled. This asks
 * XCR0 itself, because cpu_has_xfeatures() is on its way out and User-Mode Linux lacks it.
 */
static bool has_registers(int path)
{
	u32 wanted = path == PATH_AVX512 ? XCR0_YMM | XCR0_ZMM : XCR0_YMM, enabled, high;
	u32 eax = 1, ebx, ecx = 0, edx;

	asm("cpuid" : "+a" (eax), "=b" (ebx), "+c" (ecx), "=d" (edx));
	if (!(ecx & CPUID_OSXSAVE))
		return false;
	asm volatile("xgetbv" : "=a" (enabled), "=d" (high) : "c" (0));
	return (enabled & wanted) == wanted;
}

static int find_best_path(void)
{
	if (!boot_cpu_has(X86_FEATURE_AVX2) || !has_registers(PATH_AVX2))
		return PATH_SCALAR;
	if (boot_cpu_has(X86_FEATURE_AVX512F) && boot_cpu_has(X86_FEATURE_AVX512BW) &&
	    boot_cpu_has(X86_FEATURE_AVX512DQ) && boot_cpu_has(X86_FEATURE_AVX512VBMI) &&
	    has_registers(PATH_AVX512))
		return PATH_AVX512;
	return PATH_AVX2;
}

/* On some CPUs, using 512-bit registers lowers the clock of the whole core. */
static void choose_auto_path(void)
{
	int widest = tabhash_prefer_ymm() ? PATH_AVX2 : PATH_AVX512;

	WRITE_ONCE(auto_path, min(find_best_path(), widest));
}

void __init tabhash_vector_init(void)
{
	choose_auto_path();
}

/* Would kernel_fpu_begin() have to save registers? This is the test that it makes itself. */
static bool must_save_registers(void)
{
#ifdef CONFIG_UML
	return false;
#else
	return !(current->flags & PF_KTHREAD) && !test_thread_flag(TIF_NEED_FPU_LOAD);
#endif
}

/* Built-in code may create a hasher before tabhash_vector_init() has run. */
size_t tabhash_vector_size(void)
{
	return find_best_path() == PATH_AVX512 ? sizeof(struct tabhash_planes) : 0;
}

void tabhash_vector_fill(void *extra, const void *tables)
{
	tabhash_planes_fill(extra, tables);
}

const char *tabhash_vector_path(void)
{
	return path_names[READ_ONCE(batch_path) ?: READ_ONCE(auto_path)];
}

/* noinline keeps register spills off the scalar fallback. */
static noinline size_t hash_sections(enum tabhash_shape shape, const void *keys, u32 *hashes,
				     size_t n, u32 zone, const struct tabhash *h, int path)
{
	const struct tabhash_tables *t = __tabhash_tables(h);
	size_t left, step;

	/* irq_fpu_usable() is false while the registers are in use. It warns in NMI. */
	if (in_nmi() || !irq_fpu_usable())
		return 0;
	for (left = n; left; left -= step, hashes += step) {
		step = min_t(size_t, left, SECTION_KEYS);
		kernel_fpu_begin();
		if (path == PATH_AVX2)
			tabhash_avx2(shape, keys, hashes, step, zone, t);
		else
			tabhash_avx512(shape, keys, hashes, step, zone, t->coeffs,
				       tabhash_owner(t, sizeof(*t))->extra);
		kernel_fpu_end();
		keys += step * __tabhash_key_size(shape);
	}
	return n;
}

size_t __tabhash_vector(enum tabhash_shape shape, const void *keys, u32 *hashes, size_t n,
			u32 zone, const struct tabhash *h)
{
	int forced = READ_ONCE(batch_path), path = forced ?: READ_ONCE(auto_path);
	size_t repays = repays_save[path][shape];

	if (!repays || (!forced && n < repays && must_save_registers()))
		return 0;
	n = path == PATH_AVX2 ? round_down(n, AVX2_KEYS) : tabhash_avx512_share(n);
	return hash_sections(shape, keys, hashes, n, zone, h, path);
}
EXPORT_SYMBOL_GPL(__tabhash_vector);

static int batch_path_set(const char *value, const struct kernel_param *kp)
{
	int path = sysfs_match_string(path_names, value);

	if (path < 0)
		return path;
	if (path > find_best_path())
		return -EOPNOTSUPP;
	choose_auto_path();
	WRITE_ONCE(batch_path, path);
	return 0;
}

static int batch_path_get(char *buffer, const struct kernel_param *kp)
{
	return scnprintf(buffer, PAGE_SIZE, "%s\n", path_names[READ_ONCE(batch_path)]);
}

static const struct kernel_param_ops batch_path_ops = {
	.set = batch_path_set,
	.get = batch_path_get,
};
module_param_cb(batch_path, &batch_path_ops, NULL, 0644);
MODULE_PARM_DESC(batch_path, "Code for batches of 24 keys or more: auto, scalar, avx2 or avx512");
