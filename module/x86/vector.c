// SPDX-License-Identifier: GPL-2.0
/* When batches take the AVX-512 path. */

#include <linux/export.h>
#include <linux/moduleparam.h>
#include <linux/sched.h>
#include <linux/string.h>
#include <asm/cpufeature.h>
#include <asm/fpu/api.h>

#include "../registry.h"
#include "../vector.h"
#include "avx512.h"

/* Keys for each section with preemption off: under a microsecond on cached keys. */
#define SECTION_KEYS 1024

enum { PATH_AUTO, PATH_SCALAR, PATH_AVX512 };

static const char * const path_names[] = { "auto", "scalar", "avx512" };
static int batch_path;

static const struct {
	unsigned int key_size;
	/* Keys that repay saving a user task's registers; see Documentation/performance.rst. */
	unsigned int repays_save;
} shapes[TABHASH_SHAPES] = {
	[TABHASH_SHAPE_U32]	= { sizeof(u32), 256 },
	[TABHASH_SHAPE_U64]	= { sizeof(u64), 192 },
	[TABHASH_SHAPE_FLOW4]	= { sizeof(struct tabhash_key4), 128 },
	[TABHASH_SHAPE_FLOW6]	= { sizeof(struct tabhash_key6), 96 },
};

/* The kernel clears these features when it does not manage their register state. */
static bool cpu_is_able(void)
{
	return boot_cpu_has(X86_FEATURE_AVX512F) && boot_cpu_has(X86_FEATURE_AVX512BW) &&
	       boot_cpu_has(X86_FEATURE_AVX512DQ) && boot_cpu_has(X86_FEATURE_AVX512VBMI);
}

/* Whether kernel_fpu_begin() would have to save registers, as it decides that itself. */
static bool must_save_registers(void)
{
#ifdef CONFIG_UML
	return false;
#else
	return !(current->flags & PF_KTHREAD) && !test_thread_flag(TIF_NEED_FPU_LOAD);
#endif
}

size_t tabhash_vector_size(void)
{
	return cpu_is_able() ? sizeof(struct tabhash_planes) : 0;
}

void tabhash_vector_fill(void *extra, const void *tables)
{
	tabhash_planes_fill(extra, tables);
}

const char *tabhash_vector_path(void)
{
	return path_names[cpu_is_able() && READ_ONCE(batch_path) != PATH_SCALAR ?
			  PATH_AVX512 : PATH_SCALAR];
}

size_t __tabhash_vector(enum tabhash_shape shape, const void *keys, u32 *hashes, size_t n,
			u32 zone, const struct tabhash *h)
{
	const struct tabhash_tables *t = __tabhash_tables(h);
	const struct tabhash_planes *planes = tabhash_owner(t, sizeof(*t))->extra;
	int path = READ_ONCE(batch_path);
	size_t done, step;

	/* irq_fpu_usable() warns in NMI. */
	if (!planes || path == PATH_SCALAR || in_nmi() || !irq_fpu_usable())
		return 0;
	if (path == PATH_AUTO && n < shapes[shape].repays_save && must_save_registers())
		return 0;

	n = round_down(n, AVX512_KEYS);
	for (done = 0; done < n; done += step) {
		step = min_t(size_t, n - done, SECTION_KEYS);
		kernel_fpu_begin();
		tabhash_avx512(shape, keys + done * shapes[shape].key_size, hashes + done, step,
			       zone, t->coeffs, planes);
		kernel_fpu_end();
	}
	return n;
}
EXPORT_SYMBOL_GPL(__tabhash_vector);

static int batch_path_set(const char *value, const struct kernel_param *kp)
{
	int path = sysfs_match_string(path_names, value);

	if (path < 0)
		return path;
	if (path == PATH_AVX512 && !cpu_is_able())
		return -EOPNOTSUPP;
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
MODULE_PARM_DESC(batch_path, "Code for batches of 32 keys or more: auto, scalar or avx512");
