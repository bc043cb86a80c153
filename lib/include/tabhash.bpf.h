/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/*
 * tabhash for BPF programs, with no module and no kfunc. Include it after vmlinux.h, or after
 * the UAPI headers. See libtabhash(3).
 *
 *	TABHASH_BPF_DEFINE(hasher);
 *	...
 *	hash = tabhash_flow4(ip->saddr, ip->daddr, sport, dport, proto, tabhash_bpf(&hasher));
 */
#ifndef _TABHASH_BPF_H
#define _TABHASH_BPF_H

#ifndef __VMLINUX_H__
#include <linux/in6.h>
#include <linux/types.h>
#endif

/* <stdint.h> would clash with vmlinux.h, so its names are borrowed for a moment. */
#pragma push_macro("uint8_t")
#pragma push_macro("uint16_t")
#pragma push_macro("uint32_t")
#pragma push_macro("uint64_t")
#pragma push_macro("size_t")
#undef uint8_t
#undef uint16_t
#undef uint32_t
#undef uint64_t
#undef size_t
#define uint8_t		__u8
#define uint16_t	__u16
#define uint32_t	__u32
#define uint64_t	__u64
#define size_t		__SIZE_TYPE__

#include <tabhash/port.h>

struct tabhash_coeffs;

/* Elsewhere this is a function of the library. */
static __tabhash_inline __u64 __tabhash_sum_long(const __u8 *p, size_t len,
						 const struct tabhash_coeffs *c);

#include <tabhash/bpf-tables.h>

void __tabhash_bad_length(void)
	__attribute__((__error__("in BPF, tabhash() needs a constant length of at most 512")));

static __tabhash_inline __u64 __tabhash_sum_long(const __u8 *p, size_t len,
						 const struct tabhash_coeffs *c)
{
	if (!__builtin_constant_p(len) || len > TABHASH_BLOCK)
		__tabhash_bad_length();
	return __tabhash_sum_block(p, len, c);
}

#pragma pop_macro("uint8_t")
#pragma pop_macro("uint16_t")
#pragma pop_macro("uint32_t")
#pragma pop_macro("uint64_t")
#pragma pop_macro("size_t")

/* Define a hasher. The loader finds it in the skeleton, as rodata->NAME. */
#define TABHASH_BPF_DEFINE(name) const volatile struct tabhash_bpf name = {}
#define TABHASH_MIXED32_BPF_DEFINE(name) const volatile struct tabhash_mixed32_bpf name = {}

/*
 * Have the verifier refuse a program whose tables it knows to be empty. It refuses to add a known
 * offset of 2^30 to a pointer, but not an unknown one that may be as large. So this passes if the
 * verifier cannot read the tables, or if it walks the branch although they are filled, as it does
 * for a loader without CAP_PERFMON. The sum is never used.
 */
static __tabhash_inline void __tabhash_bpf_guard(const volatile __u64 *filled)
{
	__u64 add;

	if (*filled)
		return;
	add = (~*filled & 1) << 30;
	__asm__ volatile("%0 += %1" : "+r" (filled) : "r" (add)); /* must call tabhash_bpf_fill() */
}

/* The hasher to pass to tabhash_flow4() and the others. */
static __tabhash_inline const struct tabhash *tabhash_bpf(const volatile struct tabhash_bpf *tables)
{
	__tabhash_bpf_guard(&tables->filled);
	/* Without this, the compiler would hash with the zeroes that it sees in the tables. */
	__tabhash_hide(tables);
	return (const struct tabhash *)&tables->tables;
}

/* The same for tabhash_mixed32() and its forms. */
static __tabhash_inline const struct tabhash_mixed32 *
tabhash_mixed32_bpf(const volatile struct tabhash_mixed32_bpf *tables)
{
	__tabhash_bpf_guard(&tables->filled);
	__tabhash_hide(tables);
	return (const struct tabhash_mixed32 *)&tables->tables;
}

/*
 * A hasher in a map can be replaced while the program runs. The map holds another map, which holds
 * the tables, because the kernel swaps an inner map in one step and frees the old one by RCU.
 * These macros need <bpf/bpf_helpers.h>.
 */
#define __TABHASH_BPF_DEFINE_MAP(name, tables)				\
	struct {							\
		__uint(type, BPF_MAP_TYPE_ARRAY_OF_MAPS);		\
		__uint(max_entries, 1);					\
		__uint(key_size, 4);					\
		__uint(value_size, 4);					\
		__array(values, struct {				\
			__uint(type, BPF_MAP_TYPE_ARRAY);		\
			__uint(max_entries, 1);				\
			__uint(key_size, 4);				\
			__uint(value_size, sizeof(struct tables));	\
		});							\
	} name SEC(".maps")
#define TABHASH_BPF_DEFINE_MAP(name) __TABHASH_BPF_DEFINE_MAP(name, tabhash_bpf)
#define TABHASH_MIXED32_BPF_DEFINE_MAP(name) __TABHASH_BPF_DEFINE_MAP(name, tabhash_mixed32_bpf)

static __tabhash_inline const void *__tabhash_bpf_lookup(void *map)
{
	/* Helper 1 is bpf_map_lookup_elem(). */
	void *(*lookup)(void *map, const void *key) = (void *(*)(void *, const void *))1;
	const __u32 key = 0;
	void *inner = lookup(map, &key);

	return inner ? lookup(inner, &key) : inner;
}

/*
 * The hasher that is in @map now, or NULL if none has been put there. Call this once for each
 * packet, and all of that packet's hashes are made with one set of tables.
 */
static __tabhash_inline const struct tabhash *tabhash_bpf_map(void *map)
{
	const struct tabhash_bpf *now = (const struct tabhash_bpf *)__tabhash_bpf_lookup(map);

	return now && now->filled ? (const struct tabhash *)&now->tables : 0;
}

static __tabhash_inline const struct tabhash_mixed32 *tabhash_mixed32_bpf_map(void *map)
{
	const struct tabhash_mixed32_bpf *now =
		(const struct tabhash_mixed32_bpf *)__tabhash_bpf_lookup(map);

	return now && now->filled ? (const struct tabhash_mixed32 *)&now->tables : 0;
}

#endif /* _TABHASH_BPF_H */
