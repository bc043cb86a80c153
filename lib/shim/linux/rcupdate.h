/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/* Enough for one thread to run the flow map's lookups, as the kernel compiles them. */
#ifndef TABHASH_SHIM_RCUPDATE_H
#define TABHASH_SHIM_RCUPDATE_H

#define __rcu
#define READ_ONCE(x)			__atomic_load_n(&(x), __ATOMIC_RELAXED)
#define WRITE_ONCE(x, value)		__atomic_store_n(&(x), value, __ATOMIC_RELAXED)
#define rcu_dereference_raw(pointer)	__atomic_load_n(&(pointer), __ATOMIC_RELAXED)
#define cmpxchg(place, old, new)	__sync_val_compare_and_swap(place, old, new)

#endif /* TABHASH_SHIM_RCUPDATE_H */
