// SPDX-License-Identifier: GPL-2.0
/* Hashes and lookups give one answer on every CPU, under migration, and in every context. */

#include <linux/cpu.h>
#include <linux/delay.h>
#include <linux/interrupt.h>
#include <linux/kthread.h>
#include <linux/smp.h>
#include <linux/tabhash/map.h>

#include "scheme-list.h"

#define KEYS		80
#define MAX_SCHEMES	16
#define ENOUGH		(NATIVE ? 1000 : 100)	/* checks in each context */

enum { TASK, SOFTIRQ, HARDIRQ, NMI, CONTEXTS };

static const struct tabhash_map_params params = {
	.key_len = sizeof(struct tabhash_key6), .min_entries = 1,
};

/* A hasher of each scheme, and what all of them gave when they were new. */
struct probe {
	const struct fixture *f;
	void *hasher[MAX_SCHEMES];
	struct tabhash_map *map;	/* has the keys of all contexts */
	u64 expected[CONTEXTS];
	atomic_t checks[CONTEXTS], wrong;
	struct hrtimer timer;
	struct tasklet_struct tasklet;
};

static u64 mix(u64 digest, const u32 *hashes, size_t n)
{
	while (n--)
		digest = 31 * digest + *hashes++;
	return digest;
}

/* Each context has its own keys, so registers that leak from another give a wrong result. */
static u64 digest(const struct probe *p, int context)
{
	const void *keys = p->f->start + context * KEYS * sizeof(struct tabhash_key6);
	const struct tabhash *h = p->f->h;
	const struct scheme *s;
	u32 hashes[KEYS];
	u64 sum = tabhash(keys, 600, h);

	tabhash_u32_batch(keys, hashes, KEYS, h);
	sum = mix(sum, hashes, KEYS);
	tabhash_u64_batch(keys, hashes, KEYS, h);
	sum = mix(sum, hashes, KEYS);
	tabhash_flow4_batch(keys, hashes, KEYS, 0, h);
	sum = mix(sum, hashes, KEYS);
	tabhash_flow6_batch(keys, hashes, KEYS, 0, h);
	sum = mix(sum, hashes, KEYS) + tabhash_rht_hashfn(keys, 40, 1);
	for_each_scheme(s)
		sum = 31 * sum + s->flow6(keys, 0, p->hasher[s - test_schemes]);
	return sum;
}

static bool map_has_its_keys(const struct probe *p, int context)
{
	const struct tabhash_key6 *keys = (void *)p->f->start;
	void *found[KEYS / 2];
	bool has;

	keys += context * KEYS;
	rcu_read_lock();
	has = tabhash_map_lookup(p->map, keys, params) == keys &&
	      tabhash_map_lookup_burst(p->map, keys, found, KEYS / 2, params) == KEYS / 2;
	rcu_read_unlock();
	return has;
}

/* Interrupts thus also hit a writer that holds the map's locks, and its worker. */
static bool map_takes_changes(const struct probe *p)
{
	struct tabhash_key6 *keys = (void *)p->f->start;
	int i, err = 0;

	for (i = CONTEXTS * KEYS; i < (CONTEXTS + 1) * KEYS; i++)
		err |= tabhash_map_insert(p->map, keys + i, params) |
		       tabhash_map_remove(p->map, keys + i, params);
	tabhash_map_rekey(p->map);
	return !err;
}

static void check(struct probe *p, int context)
{
	if (digest(p, context) != p->expected[context] || !map_has_its_keys(p, context) ||
	    (context == TASK && !map_takes_changes(p)))
		atomic_inc(&p->wrong);
	atomic_inc(&p->checks[context]);
}

static struct probe *make_probe(struct kunit *test)
{
	struct probe *p = kunit_kzalloc(test, sizeof(*p), GFP_KERNEL);
	const struct scheme *s;

	KUNIT_ASSERT_NOT_NULL(test, p);
	p->f = test->priv;
	for_each_scheme(s) {
		KUNIT_ASSERT_LT(test, s - test_schemes, MAX_SCHEMES);
		p->hasher[s - test_schemes] = s->create(NULL, NULL);
		KUNIT_ASSERT_NOT_ERR_OR_NULL(test, p->hasher[s - test_schemes]);
	}
	p->map = tabhash_map_create(10000, &params);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, p->map);
	for (int i = 0; i < CONTEXTS * KEYS; i++)
		KUNIT_EXPECT_EQ(test, tabhash_map_insert(p->map, p->f->start + i * params.key_len,
							 params), 0);
	for (int context = 0; context < CONTEXTS; context++)
		p->expected[context] = digest(p, context);
	return p;
}

static void finish_probe(struct kunit *test, struct probe *p)
{
	const struct scheme *s;

	KUNIT_EXPECT_EQ(test, atomic_read(&p->wrong), 0);
	tabhash_map_destroy(p->map);
	for_each_scheme(s)
		s->destroy(p->hasher[s - test_schemes]);
}

static void check_here(void *p)
{
	check(p, HARDIRQ);
}

static void check_every_cpu(struct kunit *test, struct probe *p)
{
	on_each_cpu(check_here, p, 1);
	KUNIT_EXPECT_EQ(test, atomic_xchg(&p->checks[HARDIRQ], 0), num_online_cpus());
}

static int keep_checking(void *p)
{
	while (!kthread_should_stop()) {
		check(p, TASK);
		cond_resched();
	}
	return 0;
}

/* With preemption, the moves catch the thread in mid-hash. */
static void every_cpu_and_migration(struct kunit *test)
{
	struct probe *p = make_probe(test);
	struct task_struct *thread;
	unsigned int cpu;

	check_every_cpu(test, p);
	thread = kthread_run(keep_checking, p, "tabhash-test");
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, thread);
	for (int round = 0; round < 50; round++) {
		for_each_online_cpu(cpu) {
			KUNIT_EXPECT_EQ(test, set_cpus_allowed_ptr(thread, cpumask_of(cpu)), 0);
			usleep_range(200, 400);
		}
	}
	kthread_stop(thread);
	KUNIT_EXPECT_GT(test, atomic_read(&p->checks[TASK]), 0);
	finish_probe(test, p);
}

static void a_cpu_that_comes_online_later(struct kunit *test)
{
#ifdef CONFIG_HOTPLUG_CPU
	unsigned int cpu;

	for_each_present_cpu(cpu) {
		struct probe *p;

		if (cpu_online(cpu))
			continue;
		p = make_probe(test);
		KUNIT_EXPECT_EQ(test, add_cpu(cpu), 0);
		check_every_cpu(test, p);
		KUNIT_EXPECT_EQ(test, remove_cpu(cpu), 0);
		finish_probe(test, p);
		return;
	}
#endif
	kunit_skip(test, "needs an offline CPU");
}

static void in_softirq_context(struct tasklet_struct *tasklet)
{
	check(container_of(tasklet, struct probe, tasklet), SOFTIRQ);
}

static enum hrtimer_restart in_hardirq_context(struct hrtimer *timer)
{
	struct probe *p = container_of(timer, struct probe, timer);

	if (!in_hardirq())
		atomic_inc(&p->wrong);
	check(p, HARDIRQ);
	tasklet_schedule(&p->tasklet);
	hrtimer_forward_now(timer, NATIVE ? 200 * NSEC_PER_USEC : 5 * NSEC_PER_MSEC);
	return HRTIMER_RESTART;
}

/* In User-Mode Linux this also shows that vector registers survive an interrupt. */
static void task_softirq_and_hardirq_at_once(struct kunit *test)
{
	struct probe *p = make_probe(test);
	unsigned long end = jiffies + 60 * HZ;

	tasklet_setup(&p->tasklet, in_softirq_context);
	hard_timer_setup(&p->timer, in_hardirq_context);
	hrtimer_start(&p->timer, NSEC_PER_MSEC, HRTIMER_MODE_REL_HARD);
	while (min(atomic_read(&p->checks[SOFTIRQ]), atomic_read(&p->checks[TASK])) < ENOUGH &&
	       time_before(jiffies, end)) {
		check(p, TASK);
		cond_resched();
	}
	hrtimer_cancel(&p->timer);
	tasklet_kill(&p->tasklet);

	for (int context = 0; context < NMI; context++)
		KUNIT_EXPECT_GE_MSG(test, atomic_read(&p->checks[context]), ENOUGH, "%d", context);
	finish_probe(test, p);
}

#ifdef send_nmi
static struct probe *nmi_probe;

static int in_nmi_context(unsigned int type, struct pt_regs *regs)
{
	check(nmi_probe, NMI);
	return NMI_HANDLED;
}
#endif

/* They hit a thread that is hashing, at times with the vector registers in use. */
static void non_maskable_interrupts(struct kunit *test)
{
#ifdef send_nmi
	unsigned int cpu = cpumask_first(cpu_online_mask);
	unsigned long end = jiffies + 20 * HZ;
	struct probe *p = make_probe(test);
	struct task_struct *thread = kthread_run_on_cpu(keep_checking, p, cpu, "tabhash-test/%u");

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, thread);
	nmi_probe = p;
	KUNIT_EXPECT_EQ(test, register_nmi_handler(NMI_LOCAL, in_nmi_context, 0, "tabhash"), 0);
	for (int sent = 1; sent <= ENOUGH; sent++) {
		send_nmi(cpu);
		do
			usleep_range(200, 400);
		while (atomic_read(&p->checks[NMI]) < sent && time_before(jiffies, end));
	}
	unregister_nmi_handler(NMI_LOCAL, "tabhash");
	kthread_stop(thread);
	KUNIT_EXPECT_GE(test, atomic_read(&p->checks[NMI]), ENOUGH);
	finish_probe(test, p);
#else
	kunit_skip(test, "needs an x86 APIC");
#endif
}

static struct kunit_case cases[] = {
	KUNIT_CASE(a_cpu_that_comes_online_later),
	KUNIT_CASE(every_cpu_and_migration),
	KUNIT_CASE(task_softirq_and_hardirq_at_once),
	KUNIT_CASE(non_maskable_interrupts),
	{}
};

FIXTURE_SUITE(tabhash_contexts, cases);
