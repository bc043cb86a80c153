/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASH_HASHER_H
#define TABHASH_HASHER_H

#include <linux/kref.h>
#include <linux/list.h>
#include <linux/tabhash.h>

/* One kind of hasher: the size of its tables, and how to fill them. */
struct tabhash_scheme {
	const char *name;
	size_t size;		/* of the tables */
	bool per_cpu;		/* or else one shared copy */
	/*
	 * Optional, for shared tables whose size the creator chooses. That part, the annex, is
	 * allocated behind the rest. This tells the tables where it is, before they are drawn.
	 */
	void (*attach)(void *tables, void *annex, size_t size);
	void (*draw)(void *tables, struct tabhash_source *src);
	/* Optional: read-only data that is worked out from the tables, for all CPUs. */
	size_t (*extra_size)(void);
	void (*extra_fill)(void *extra, const void *tables);
};

/*
 * The name, reference count and memory of a hasher. Callers hold a pointer to the
 * tables, so each copy of the tables ends in a pointer back to this.
 */
struct tabhash_owner {
	void *extra;
	const struct tabhash_scheme *scheme;
	union {
		void __percpu *replicas;
		void *shared;
	};
	size_t annex_size;
	gfp_t account;		/* 0 or __GFP_ACCOUNT */
	struct kref users;
	struct list_head node;	/* empty when unlisted */
	char name[TABHASH_NAME_MAX + 1];
};

static inline struct tabhash_owner *tabhash_owner(const void *tables, size_t size)
{
	return *(struct tabhash_owner * const *)(tables + size);
}

#endif /* TABHASH_HASHER_H */
