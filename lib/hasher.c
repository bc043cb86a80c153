// SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause
/* Making and freeing hashers. */

#include <errno.h>
#include <linux/tabhash/internal/schemes.h>
#include <linux/tabhash/internal/seed.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/random.h>
#include <unistd.h>

#include "hasher.h"

#define WORDS 32	/* the most that getentropy() gives at once */

struct source {
	struct tabhash_source ops;
	bool seeded;
	struct tabhash_seeded stream;
	unsigned int left;
	int error;
	u64 word[WORDS];
};

static u64 next_word(struct tabhash_source *ops)
{
	struct source *src = (struct source *)ops;

	if (src->seeded)
		return tabhash_seeded_next(&src->stream);
	if (!src->left) {
		if (getentropy(src->word, sizeof(src->word)))
			src->error = errno;
		src->left = WORDS;
	}
	return src->word[--src->left];
}

/* With a NULL @seed the tables are random. Returns 0 or an error number. */
static int fill(void *tables, const char *scheme, const u8 *seed,
		void (*draw)(void *tables, struct tabhash_source *src))
{
	struct source src = { .ops.next = next_word, .seeded = seed };
	int error;

	if (seed)
		tabhash_seeded_init(&src.stream, seed, scheme);
	draw(tables, &src.ops);
	error = src.error;
	memzero_explicit(&src, sizeof(src));
	return error;
}

static void release(void *tables, size_t size)
{
	if (tables)
		memzero_explicit(tables, size);
	free(tables);
}

static void *fail(int error)
{
	errno = error;
	return NULL;
}

static void *allocate(size_t size)
{
	void *tables = NULL;
	int error = posix_memalign(&tables, 64, size);

	return error ? fail(error) : tables;
}

/* Fill what allocate() returned, or free it if that fails. */
static void *finish(void *tables, size_t size, const char *scheme, const u8 *seed,
		    void (*draw)(void *tables, struct tabhash_source *src))
{
	int error = tables ? fill(tables, scheme, seed, draw) : 0;

	if (!error)
		return tables;
	release(tables, size);
	return fail(error);
}

static void *create(size_t size, const char *scheme, const u8 *seed,
		    void (*draw)(void *tables, struct tabhash_source *src))
{
	return finish(allocate(size), size, scheme, seed, draw);
}

#define LIFE_CYCLE(prefix, name, type, draw)							\
struct prefix *prefix##_random(void)								\
{												\
	return create(sizeof(type), name, NULL, draw);						\
}												\
												\
struct prefix *prefix##_from_seed(const u8 seed[TABHASH_SEED_SIZE])				\
{												\
	return seed ? create(sizeof(type), name, seed, draw) : fail(EINVAL);			\
}												\
												\
void prefix##_free(struct prefix *h)								\
{												\
	release(h, sizeof(type));								\
}

#define SCHEME(id, bits, per_cpu)								\
static void id##_draw(void *tables, struct tabhash_source *src)					\
{												\
	__tabhash_##id##_draw(tables, src);							\
}												\
												\
LIFE_CYCLE(tabhash_##id, #id, struct tabhash_##id##_tables, id##_draw)

TABHASH_SCHEMES(SCHEME)

static void uniform64_draw(void *tables, struct tabhash_source *src)
{
	__tabhash_uniform64_draw(tables, src);
}

/* The groups follow the other tables, in one allocation. */
static struct tabhash_uniform64 *create_uniform64(u64 n, const u8 *seed)
{
	u64 groups = __tabhash_uniform64_group_bytes(n);
	struct tabhash_uniform64_tables *t;

	if (!groups)
		return fail(EINVAL);
	if (groups > SIZE_MAX - sizeof(*t))
		return fail(ENOMEM);
	t = allocate(sizeof(*t) + groups);
	if (t)
		__tabhash_uniform64_attach(t, t + 1, groups);
	return finish(t, sizeof(*t) + groups, "uniform64", seed, uniform64_draw);
}

struct tabhash_uniform64 *tabhash_uniform64_random(u64 n)
{
	return create_uniform64(n, NULL);
}

struct tabhash_uniform64 *tabhash_uniform64_from_seed(u64 n, const u8 seed[TABHASH_SEED_SIZE])
{
	return seed ? create_uniform64(n, seed) : fail(EINVAL);
}

void tabhash_uniform64_free(struct tabhash_uniform64 *h)
{
	struct tabhash_uniform64_tables *t = (struct tabhash_uniform64_tables *)h;

	if (t)
		release(t, sizeof(*t) + t->groups * sizeof(*t->group));
}

static void draw_tables(void *tables, struct tabhash_source *src)
{
	__tabhash_draw(tables, src);
}

static void draw_hasher(void *hasher, struct tabhash_source *src)
{
	draw_tables(hasher, src);
	tabhash_prepare_batches(hasher);
}

LIFE_CYCLE(tabhash, "everyday", struct hasher, draw_hasher)

/* The structs of <tabhash/bpf-tables.h> are the tables, and then a u64 that is 1. */
static int fill_bpf(void *bpf, size_t size, const char *scheme, const u8 *seed,
		    void (*draw)(void *tables, struct tabhash_source *src))
{
	if (!bpf || !seed) {
		errno = EINVAL;
		return -1;
	}
	fill(bpf, scheme, seed, draw);
	*(u64 *)(bpf + size) = 1;
	return 0;
}

/* That header cannot be included beside the kernel's. */
struct tabhash_bpf;
struct tabhash_mixed32_bpf;

int tabhash_bpf_fill(struct tabhash_bpf *bpf, const u8 seed[TABHASH_SEED_SIZE])
{
	return fill_bpf(bpf, sizeof(struct tabhash_tables), "everyday", seed, draw_tables);
}

int tabhash_mixed32_bpf_fill(struct tabhash_mixed32_bpf *bpf, const u8 seed[TABHASH_SEED_SIZE])
{
	return fill_bpf(bpf, sizeof(struct tabhash_mixed32_tables), "mixed32", seed, mixed32_draw);
}
