// SPDX-License-Identifier: GPL-2.0
/* Suite "spread": how all the keys fall into buckets. */

#include <linux/random.h>

#include "peers.h"

#define GENERATED_KEYS 65536

enum { OURS, JHASH, RANDOM, HASHES };

static u32 hash_key(const struct bench *b, int hash, enum tabhash_shape shape, const void *key)
{
	if (hash == RANDOM)
		return get_random_u32();
	if (hash == JHASH)
		return jhash2(key, __tabhash_key_size(shape) / 4, b->seed);
	return __tabhash_one(shape, key, 0, __tabhash_tables(b->hasher[0]));
}

static int spread(struct bench *b, int hash, enum tabhash_shape shape)
{
	static const char * const names[HASHES] = { "tabhash", "jhash2", "random" };
	struct bench_spread row = { { "spread", .loaded = b->keys->of[shape].count }, names[hash] };
	u32 i, n = b->keys->of[shape].count ?: GENERATED_KEYS, buckets = roundup_pow_of_two(n);
	u32 *length = tabhash_zalloc(buckets * sizeof(*length));
	union tabhash_any_key key;
	int err = 0;

	if (!length)
		return -ENOMEM;
	for (i = 0; i < n && !err; i++) {
		tabhash_keys_get(b->keys, shape, i, &key);
		length[hash_key(b, hash, shape, &key) & (buckets - 1)]++;
		if (i % 4096 == 0)
			err = bench_yield();
	}
	for (i = 0; i < buckets; i++)
		bench_count_chain(&row, length[i]);
	kvfree(length);

	strscpy(row.label.key, tabhash_shape_name[shape], sizeof(row.label.key));
	return err ?: tabhash_report_spread(b->report, &row);
}

int tabhash_bench_spread(struct bench *b)
{
	int shape, hash, err = 0;

	for (shape = 0; shape < TABHASH_SHAPES; shape++)
		for (hash = 0; hash < HASHES && !err; hash++)
			err = spread(b, hash, shape);
	return err;
}
