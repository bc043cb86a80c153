/* SPDX-License-Identifier: GPL-2.0 */
/* Differences between kernel versions that only the tests meet. */
#ifndef TABHASH_KUNIT_COMPAT_H
#define TABHASH_KUNIT_COMPAT_H

#include <linux/hrtimer.h>
#include <linux/version.h>

/* 6.13 brings hrtimer_setup(), and 6.15 drops hrtimer_init(). No macro shows either. */
static inline void hard_timer_setup(struct hrtimer *timer,
				    enum hrtimer_restart (*function)(struct hrtimer *))
{
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 13, 0)
	hrtimer_setup(timer, function, CLOCK_MONOTONIC, HRTIMER_MODE_REL_HARD);
#else
	hrtimer_init(timer, CLOCK_MONOTONIC, HRTIMER_MODE_REL_HARD);
	timer->function = function;
#endif
}

/* 6.6 brings this way to send an NMI. */
#if defined(CONFIG_X86_LOCAL_APIC) && LINUX_VERSION_CODE >= KERNEL_VERSION(6, 6, 0)
#include <asm/apic.h>
#include <asm/nmi.h>
#define send_nmi(cpu) __apic_send_IPI_mask(cpumask_of(cpu), NMI_VECTOR)
#endif

#endif /* TABHASH_KUNIT_COMPAT_H */
