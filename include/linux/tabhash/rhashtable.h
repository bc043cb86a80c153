/* SPDX-License-Identifier: GPL-2.0 */
/* An rhashtable at its fastest with tabhash, in one line. */
#ifndef _LINUX_TABHASH_RHASHTABLE_H
#define _LINUX_TABHASH_RHASHTABLE_H

#include <linux/rhashtable.h>
#include <linux/tabhash.h>
#include <linux/tabhash/internal/compare.h>

/**
 * DEFINE_TABHASH_RHT_PARAMS() - define rhashtable parameters with an inlined hash and compare
 * @name: the name of the ``static const struct rhashtable_params`` to define
 * @type: the type of the table's objects
 * @head: their member of type &struct rhash_head or &struct rhlist_head
 * @member: their key, which is hashed and compared whole, with any padding
 * @...: further parameters, such as ``.automatic_shrinking = true``
 *
 * The hash is tabhash_rht_hashfn().
 */
#define DEFINE_TABHASH_RHT_PARAMS(name, type, head, member, ...)				\
static inline u32 name##_hashfn(const void *data, u32 len, u32 seed)				\
{												\
	return tabhash_rht_hashfn(data, sizeof_field(type, member), seed);			\
}												\
												\
static inline int name##_cmpfn(struct rhashtable_compare_arg *arg, const void *object)		\
{												\
	return __tabhash_differ(object + offsetof(type, member), arg->key,			\
				sizeof_field(type, member));					\
}												\
												\
static const struct rhashtable_params name = {							\
	.head_offset = offsetof(type, head),							\
	.key_offset = offsetof(type, member),							\
	.key_len = sizeof_field(type, member),							\
	.hashfn = name##_hashfn,								\
	.obj_cmpfn = name##_cmpfn,								\
	__VA_ARGS__										\
}

#endif /* _LINUX_TABHASH_RHASHTABLE_H */
