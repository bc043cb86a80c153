/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Added to like-x86-64.h in the guest with two CPUs. User-Mode Linux has only the generic barriers,
 * which put an mfence into each unlock. That makes writers slow, and so makes them seem to scale
 * well. It also hides races. An x86 CPU keeps these orders without any instruction.
 */
#define __smp_rmb()	barrier()
#define __smp_wmb()	barrier()
#define __smp_store_release(p, v)	do { barrier(); WRITE_ONCE(*(p), v); } while (0)
#define __smp_load_acquire(p)		({ typeof(*(p)) __value = READ_ONCE(*(p)); barrier(); __value; })
#define __smp_mb__before_atomic()	barrier()
#define __smp_mb__after_atomic()	barrier()
