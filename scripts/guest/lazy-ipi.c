// SPDX-License-Identifier: GPL-2.0
/*
 * Preloaded into the net-smp guest, to make it faster.
 *
 * One CPU of User-Mode Linux interrupts another with the signal SIGRTMIN. So the guest has the host
 * block that signal whenever it turns interrupts off, which lockdep does for each lock. We only
 * note the request. If the signal then does come, we block it and send it again.
 */

#include <dlfcn.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <ucontext.h>

typedef void handler_fn(int number, siginfo_t *info, void *context);

static int (*real_sigprocmask)(int how, const sigset_t *set, sigset_t *old);
static int (*real_sigaction)(int number, const struct sigaction *new, struct sigaction *old);
static handler_fn *handlers[NSIG];
static int ipi;

/* Each CPU is a thread. These change in signal handlers. */
static __thread sig_atomic_t unwanted;		/* the guest believes that the signal is blocked */
static __thread sig_atomic_t maybe_blocked;	/* the host may in fact have it blocked */

static void __attribute__((__constructor__)) set_up(void)
{
	real_sigprocmask = dlsym(RTLD_NEXT, "sigprocmask");
	real_sigaction = dlsym(RTLD_NEXT, "sigaction");
	ipi = SIGRTMIN;
}

/* The host has 64 signals, which are the first word of a set. */
static bool is_only_ipi(const sigset_t *set)
{
	return set && *(const unsigned long *)set == 1UL << (ipi - 1);
}

int sigprocmask(int how, const sigset_t *set, sigset_t *old)
{
	int result;

	if (how == SIG_SETMASK || old || !is_only_ipi(set)) {
		result = real_sigprocmask(how, set, old);
		maybe_blocked = true;
		return result;
	}
	unwanted = how == SIG_BLOCK;
	atomic_signal_fence(memory_order_seq_cst);
	if (how == SIG_BLOCK || !maybe_blocked)
		return 0;
	maybe_blocked = false;
	return real_sigprocmask(how, set, NULL);
}

static void on_signal(int number, siginfo_t *info, void *context)
{
	sigset_t *on_return = &((ucontext_t *)context)->uc_sigmask;
	bool was_unwanted = unwanted;

	if (number == ipi)
		maybe_blocked = true;
	if (number == ipi && was_unwanted) {
		sigaddset(on_return, ipi);
		pthread_sigqueue(pthread_self(), ipi, info->si_value);
		return;
	}
	handlers[number](number, info, context);
	/* The return from a handler brings back the mask from before it. */
	unwanted = was_unwanted;
	if (sigismember(on_return, ipi))
		maybe_blocked = true;
}

int sigaction(int number, const struct sigaction *new, struct sigaction *old)
{
	handler_fn *before = handlers[number];
	struct sigaction wrapped;
	int result;

	if (new && new->sa_flags & SA_SIGINFO) {
		handlers[number] = new->sa_sigaction;
		wrapped = *new;
		wrapped.sa_sigaction = on_signal;
		new = &wrapped;
	}
	result = real_sigaction(number, new, old);
	if (!result && old && old->sa_sigaction == on_signal)
		old->sa_sigaction = before;
	return result;
}
