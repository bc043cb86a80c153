// SPDX-License-Identifier: GPL-2.0
/* Names and reference counts, for the hashers of every scheme. */

#define pr_fmt(fmt) "tabhash: " fmt

#include <linux/ctype.h>
#include <linux/mutex.h>
#include <linux/seq_file.h>

#include "alloc.h"
#include "registry.h"
#include "random-tables.h"

/*
 * Protects the list. A reference count drops to zero only under this lock, so every
 * hasher on the list is alive.
 */
static DEFINE_MUTEX(registry_lock);
static LIST_HEAD(registry);

static bool name_is_valid(const char *name)
{
	size_t i;

	for (i = 0; name[i]; i++)
		if (i == TABHASH_NAME_MAX || !isascii(name[i]) ||
		    !(isalnum(name[i]) || strchr("_-.", name[i])))
			return false;
	return i;
}

static struct tabhash_owner *find(const char *name)
{
	struct tabhash_owner *owner;

	lockdep_assert_held(&registry_lock);
	list_for_each_entry(owner, &registry, node)
		if (!strcmp(owner->name, name))
			return owner;
	return NULL;
}

static int enlist(struct tabhash_owner *owner, const char *name)
{
	int err = 0;

	strscpy(owner->name, name, sizeof(owner->name));
	mutex_lock(&registry_lock);
	if (find(name))
		err = -EEXIST;
	else
		list_add_tail(&owner->node, &registry);
	mutex_unlock(&registry_lock);
	return err;
}

static void free_owner(struct tabhash_owner *owner)
{
	tabhash_tables_free(owner);
	kvfree(owner);
}

void *tabhash_registry_make(const struct tabhash_scheme *scheme, size_t annex_size,
			    const char *name, const u8 *seed, gfp_t account)
{
	struct tabhash_owner *owner;
	void *handle;
	int err;

	if (name && !name_is_valid(name))
		return ERR_PTR(-EINVAL);

	owner = tabhash_zalloc_node(sizeof(*owner), account, NUMA_NO_NODE);
	if (!owner)
		return ERR_PTR(-ENOMEM);
	owner->scheme = scheme;
	owner->annex_size = annex_size;
	owner->account = account;
	kref_init(&owner->users);
	INIT_LIST_HEAD(&owner->node);

	err = tabhash_tables_make(owner, seed);
	handle = tabhash_tables_handle(owner);
	if (!err && name)
		err = enlist(owner, name);
	if (err) {
		free_owner(owner);
		return ERR_PTR(err);
	}
	return handle;
}

void *tabhash_registry_create(const struct tabhash_scheme *scheme, const char *name)
{
	return tabhash_registry_make(scheme, 0, name, NULL, 0);
}

void *tabhash_registry_create_seeded(const struct tabhash_scheme *scheme, const char *name,
				     const u8 *seed)
{
	return seed ? tabhash_registry_make(scheme, 0, name, seed, 0) : ERR_PTR(-EINVAL);
}

void *tabhash_registry_get(const struct tabhash_scheme *scheme, const char *name)
{
	struct tabhash_owner *owner;
	void *handle;

	if (!name || !name_is_valid(name))
		return ERR_PTR(-EINVAL);

	mutex_lock(&registry_lock);
	owner = find(name);
	if (!owner) {
		handle = ERR_PTR(-ENOENT);
	} else if (owner->scheme != scheme) {
		handle = ERR_PTR(-EPROTOTYPE);
	} else {
		kref_get(&owner->users);
		handle = tabhash_tables_handle(owner);
	}
	mutex_unlock(&registry_lock);
	return handle;
}

static void release(struct kref *users)
{
	struct tabhash_owner *owner = container_of(users, struct tabhash_owner, users);

	lockdep_assert_held(&registry_lock);
	list_del(&owner->node);
	mutex_unlock(&registry_lock);
	free_owner(owner);
}

void tabhash_registry_put(const struct tabhash_scheme *scheme, const void *handle)
{
	might_sleep();
	if (!IS_ERR_OR_NULL(handle))
		kref_put_mutex(&tabhash_tables_owner(scheme, handle)->users, release,
			       &registry_lock);
}

void tabhash_registry_destroy(const struct tabhash_scheme *scheme, const void *handle)
{
	if (IS_ERR_OR_NULL(handle))
		return;
	mutex_lock(&registry_lock);
	list_del_init(&tabhash_tables_owner(scheme, handle)->node);
	mutex_unlock(&registry_lock);
	tabhash_registry_put(scheme, handle);
}

int tabhash_registry_show(struct seq_file *m, void *unused)
{
	const struct tabhash_owner *owner;

	seq_printf(m, "%-31s %-11s %13s %12s %5s\n",
		   "name", "scheme", "bytes_per_cpu", "bytes_shared", "users");
	mutex_lock(&registry_lock);
	list_for_each_entry(owner, &registry, node)
		seq_printf(m, "%-31s %-11s %13zu %12zu %5u\n", owner->name, owner->scheme->name,
			   tabhash_tables_per_cpu_bytes(owner->scheme),
			   tabhash_tables_shared_bytes(owner->scheme) + owner->annex_size,
			   kref_read(&owner->users));
	mutex_unlock(&registry_lock);
	return 0;
}

/* All modules that use us are gone by now, so any hasher that is left was leaked. */
void tabhash_registry_exit(void)
{
	struct tabhash_owner *owner, *next;

	list_for_each_entry_safe(owner, next, &registry, node) {
		pr_warn("hasher %s was never released\n", owner->name);
		list_del(&owner->node);
		free_owner(owner);
	}
}
