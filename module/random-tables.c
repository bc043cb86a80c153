// SPDX-License-Identifier: GPL-2.0
/* The memory of a hasher: allocating, replicating and wiping it. */

#include <linux/cache.h>
#include <linux/mm.h>
#include <linux/sched.h>
#include <linux/sizes.h>

#include "alloc.h"
#include "source.h"
#include "random-tables.h"

/* The coefficients are laid out for lines of 64 bytes. */
#define TABLE_ALIGN (SMP_CACHE_BYTES > 64 ? SMP_CACHE_BYTES : 64)
#define COPY_SIZE(size) ALIGN((size) + sizeof(struct tabhash_owner *), TABLE_ALIGN)

static_assert(COPY_SIZE(sizeof(struct tabhash_tables)) <= 5 * SZ_1K);

static size_t extra_size(const struct tabhash_scheme *scheme)
{
	return scheme->extra_size ? scheme->extra_size() : 0;
}

size_t tabhash_tables_per_cpu_bytes(const struct tabhash_scheme *scheme)
{
	return scheme->per_cpu ? COPY_SIZE(scheme->size) : 0;
}

size_t tabhash_tables_shared_bytes(const struct tabhash_scheme *scheme)
{
	return extra_size(scheme) + (scheme->per_cpu ? 0 : COPY_SIZE(scheme->size));
}

/*
 * Callers test a handle with IS_ERR(), which is safe for a per-CPU pointer too. Such a
 * pointer is an offset from the static per-CPU area. It could look like an error only if
 * the object began less than MAX_ERRNO bytes before that area, and all our per-CPU tables
 * are larger than that.
 */
void *tabhash_tables_handle(const struct tabhash_owner *owner)
{
	return owner->scheme->per_cpu ? (void *)(__force unsigned long)owner->replicas :
					owner->shared;
}

struct tabhash_owner *tabhash_tables_owner(const struct tabhash_scheme *scheme, const void *handle)
{
	return tabhash_owner(scheme->per_cpu ? __tabhash_replica(u8, handle) : handle,
			     scheme->size);
}

int tabhash_tables_make(struct tabhash_owner *owner, const u8 *seed)
{
	const struct tabhash_scheme *scheme = owner->scheme;
	size_t size = COPY_SIZE(scheme->size);
	unsigned int cpu, home = cpumask_first(cpu_possible_mask);
	void *tables;
	int err;

	if (scheme->per_cpu) {
		owner->replicas = tabhash_alloc_percpu(size, TABLE_ALIGN, owner->account);
		if (!owner->replicas)
			return -ENOMEM;
		tables = per_cpu_ptr(owner->replicas, home);
	} else {
		owner->shared = tabhash_zalloc_node(size + owner->annex_size, owner->account,
						    NUMA_NO_NODE);
		if (!owner->shared)
			return -ENOMEM;
		tables = owner->shared;
		if (scheme->attach)
			scheme->attach(tables, tables + size, owner->annex_size);
	}

	err = tabhash_source_draw(scheme, tables, seed);
	if (err)
		return err;
	*(struct tabhash_owner **)(tables + scheme->size) = owner;

	if (extra_size(scheme)) {
		owner->extra = tabhash_zalloc_node(extra_size(scheme), owner->account,
						   NUMA_NO_NODE);
		if (!owner->extra)
			return -ENOMEM;
		scheme->extra_fill(owner->extra, tables);
	}

	if (!scheme->per_cpu)
		return 0;
	/* Fill the copies of offline CPUs too, so that CPU hotplug needs no callback. */
	for_each_possible_cpu(cpu) {
		if (cpu != home)
			memcpy(per_cpu_ptr(owner->replicas, cpu), tables, size);
		cond_resched();
	}
	return 0;
}

/* Shared tables can take gigabytes, so let other tasks run between the pieces. */
static void wipe(void *tables, size_t size)
{
	size_t piece;

	for (; size; size -= piece, tables += piece) {
		piece = min_t(size_t, size, SZ_1M);
		memzero_explicit(tables, piece);
		cond_resched();
	}
}

void tabhash_tables_free(struct tabhash_owner *owner)
{
	size_t size = COPY_SIZE(owner->scheme->size);
	unsigned int cpu;

	kvfree_sensitive(owner->extra, extra_size(owner->scheme));
	if (!tabhash_tables_handle(owner))
		return;
	if (owner->scheme->per_cpu) {
		for_each_possible_cpu(cpu)
			wipe(per_cpu_ptr(owner->replicas, cpu), size);
		free_percpu(owner->replicas);
	} else {
		wipe(owner->shared, size + owner->annex_size);
		kvfree(owner->shared);
	}
}
