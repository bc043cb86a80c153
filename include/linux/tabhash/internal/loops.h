/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The timed loops, for the module's benchmark and for make compare. Each hash is inlined
 * into its own copy of them.
 *
 * Real code hashes one key and then does other things. So before each key, the loops
 * make the compiler forget memory and the seed. It can then keep neither our
 * coefficients nor a peer's precomputed seed in registers from one key to the next.
 *
 * Real code has also just written its key, as a rule. Some loops therefore copy each key
 * field by field, as a parser would, and hash the copy.
 */
#ifndef TABHASH_BENCH_LOOPS_H
#define TABHASH_BENCH_LOOPS_H

#include <linux/tabhash/key.h>

#define BENCH_KEYS	512	/* keys that a throughput loop goes through */

struct bench_link {
	const void *key, *hasher;
};

struct bench_input {
	const void *keys;
	size_t len;			/* of a string, or of a batch */
	const void *hasher;		/* ours, or a peer's secret */
	u32 seed;
	u32 *hashes;
	const struct bench_link *chain;
	unsigned int links;
	unsigned long zero;		/* 0, but the compiler cannot know that */
	void (*other_work)(const struct bench_input *in, unsigned int step);
};

/* A pointer to one of these is always a constant, and so is inlined. */
typedef unsigned long (*bench_hash_t)(const void *key, size_t len, const void *h, u32 seed,
				      bool written);
typedef void (*bench_write_t)(void *to, const void *from, size_t len);

struct bench_case {
	const char *name;
	void (*throughput)(const struct bench_input *in, unsigned int reps);
	void (*chained)(const struct bench_input *in, unsigned int reps);
	void (*pressed)(const struct bench_input *in, unsigned int reps);
	void (*written)(const struct bench_input *in, unsigned int reps);
};

static __always_inline void bench_use(unsigned long value)
{
	asm volatile("" : : "r" (value) : "memory");
}

/* One load and one store, which the compiler merges with no other. */
#define BENCH_COPY(type, to, from, at) ({						\
	type value = *(const type *)((from) + (at));					\
											\
	asm volatile("" : "+r" (value));						\
	*(type *)((to) + (at)) = value;							\
	asm volatile("" : "+m" (*(type *)((to) + (at))));				\
})

/* A number, an IPv4 flow or an IPv6 flow, by its size. The kernel copies addresses by longs. */
static __always_inline void bench_write_fields(void *to, const void *from, size_t len)
{
	if (len == 4 || len == 16)
		BENCH_COPY(u32, to, from, 0);
	else
		BENCH_COPY(u64, to, from, 0);
	if (len == 16)
		BENCH_COPY(u32, to, from, 4);
	if (len == 40) {
		BENCH_COPY(u64, to, from, 8);
		BENCH_COPY(u64, to, from, 16);
		BENCH_COPY(u64, to, from, 24);
	}
	if (len >= 16) {
		BENCH_COPY(u16, to, from, len - 8);
		BENCH_COPY(u16, to, from, len - 6);
		BENCH_COPY(u32, to, from, len - 4);
	}
}

/* A struct of 32-bit members, and of single bytes after them. */
static __always_inline void bench_write_words(void *to, const void *from, size_t len)
{
	size_t at;

#pragma GCC unroll 16
	for (at = 0; at + 4 <= len; at += 4)
		BENCH_COPY(u32, to, from, at);
	for (; at < len; at++)
		BENCH_COPY(u8, to, from, at);
}

/* A copy of @key, made by @write. */
static __always_inline const void *bench_copy(const void *key, size_t len, bench_write_t write)
{
	static u64 buffer[TABHASH_WRITTEN_MAX / 8] __aligned(64);
	void *copy = buffer;

	/* A caller's key is on its stack, and so is reached through a register. */
	OPTIMIZER_HIDE_VAR(copy);
	write(copy, key, len);
	/* The compiler must load what was stored, as it would behind a call. */
	asm volatile("" : : : "memory");
	return copy;
}

/* Hash @key, or with a @write a copy that has just been made. */
static __always_inline void bench_one(const void *key, size_t len, const void *h, u32 seed,
				      bench_hash_t hash, bench_write_t write)
{
	bench_use(hash(write ? bench_copy(key, len, write) : key, len, h, seed, write));
}

static __always_inline void bench_throughput(const struct bench_input *in, unsigned int reps,
					     size_t stride, bench_hash_t hash, bench_write_t write)
{
	const void *key, *first = in->keys, *h = in->hasher;
	size_t len = in->len;
	u32 seed = in->seed;
	int i;

	while (reps--) {
		for (key = first; key != first + BENCH_KEYS * stride; key += 4 * stride) {
#pragma GCC unroll 4
			for (i = 0; i < 4; i++) {
				OPTIMIZER_HIDE_VAR(seed);
				OPTIMIZER_HIDE_VAR(len);
				bench_one(key + i * stride, len, h, seed, hash, write);
			}
		}
	}
}

/* For latency: the addresses of each key and hasher depend on the previous hash. */
static __always_inline void bench_chained(const struct bench_input *in, unsigned int reps,
					  bench_hash_t hash)
{
	const struct bench_link *link, *end = in->chain + in->links;
	unsigned long wait = 0, zero = in->zero;
	size_t len = in->len;
	u32 seed = in->seed;

	while (reps--) {
		for (link = in->chain; link != end; link++) {
			OPTIMIZER_HIDE_VAR(seed);
			OPTIMIZER_HIDE_VAR(len);
			wait = hash(link->key + wait, len, link->hasher + wait, seed, false) & zero;
			bench_use(wait);
		}
	}
}

static __always_inline void bench_pressed(const struct bench_input *in, unsigned int reps,
					  size_t stride, bench_hash_t hash, bench_write_t write)
{
	unsigned int i;

	for (i = 0; i < reps * BENCH_KEYS; i++) {
		in->other_work(in, i);
		bench_one(in->keys + i % BENCH_KEYS * stride, in->len, in->hasher, in->seed, hash,
			  write);
	}
}

#define bench_loop static noinline __aligned(64) void

/*
 * Define the case @id: @expr of key, len, h and seed, on keys @stride bytes apart. The statement
 * @write copies a key of len bytes, from "from" to "to".
 */
#define BENCH_CASE_WRITING(id, label, stride, write, expr)					\
static __always_inline unsigned long								\
id##_hash(const void *key, size_t len, const void *h, u32 seed, bool written)			\
{												\
	return expr;										\
}												\
												\
static __always_inline void id##_write(void *to, const void *from, size_t len)			\
{												\
	write;											\
}												\
												\
bench_loop id##_throughput(const struct bench_input *in, unsigned int reps)			\
{												\
	bench_throughput(in, reps, stride, id##_hash, NULL);					\
}												\
												\
bench_loop id##_chained(const struct bench_input *in, unsigned int reps)			\
{												\
	bench_chained(in, reps, id##_hash);							\
}												\
												\
bench_loop id##_pressed(const struct bench_input *in, unsigned int reps)			\
{												\
	if (in->len > TABHASH_WRITTEN_MAX)							\
		bench_pressed(in, reps, stride, id##_hash, NULL);				\
	else											\
		bench_pressed(in, reps, stride, id##_hash, id##_write);				\
}												\
												\
bench_loop id##_written(const struct bench_input *in, unsigned int reps)			\
{												\
	bench_throughput(in, reps, stride, id##_hash, id##_write);				\
}												\
												\
static const struct bench_case id = {								\
	label, id##_throughput, id##_chained, id##_pressed, id##_written			\
}

/* For numbers and flows, whose size is their stride. */
#define BENCH_CASE(id, label, size, expr) \
	BENCH_CASE_WRITING(id, label, size, bench_write_fields(to, from, size), expr)

/* The key, for an expression in BENCH_CASE(). */
#define WORD(i)	(((const u32 *)key)[i])
#define QUAD(i)	(((const u64 *)key)[i])
#define KEY4	((const struct tabhash_key4 *)key)
#define KEY6	((const struct tabhash_key6 *)key)

/* A peer reads the key in its own best way: in narrow loads only if it has just been written. */
#define PORTS(i)	__tabhash_read32(key + 4 * (i), written ? TABHASH_PORTS : TABHASH_BUFFER)
#define FIELDS(i, kind)	__tabhash_read64(key + 8 * (i), written ? (kind) : TABHASH_BUFFER)

/* jhash2() of the first 36 bytes of an IPv6 flow. It cannot itself read the ports apart. */
#define JHASH2_36(seed) ({									\
	u32 a = JHASH_INITVAL + 36 + (seed), b = a, c = a;					\
												\
	a += WORD(0), b += WORD(1), c += WORD(2);						\
	__jhash_mix(a, b, c);									\
	a += WORD(3), b += WORD(4), c += WORD(5);						\
	__jhash_mix(a, b, c);									\
	a += WORD(6), b += WORD(7), c += PORTS(8);						\
	__jhash_final(a, b, c);									\
	c;											\
})

#endif /* TABHASH_BENCH_LOOPS_H */
