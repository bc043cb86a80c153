// SPDX-License-Identifier: GPL-2.0
/* libtabhash as it is installed. This is valid as C and as C++. It stops at the first failure. */

#include <assert.h>
#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <tabhash.h>

#include <fixtures/pins.h>

#define COUNT(array) (sizeof(array) / sizeof(*(array)))

static uint8_t seed[TABHASH_SEED_SIZE], bytes[8192];
static struct tabhash_key4 flow4;
static struct tabhash_key6 flow6;

static void cut_keys(size_t at)
{
	memcpy(&flow4, bytes + at, sizeof(flow4));
	memcpy(&flow6, bytes + at, sizeof(flow6));
	flow4.proto = 6;
	flow6.proto = 6;
}

static void check_known_answers(const struct tabhash *h)
{
	uint32_t both4 = 0, both6 = 0;
	size_t i;

	for (i = 16; i--;) {
		cut_keys(13 * i);
		both4 ^= tabhash_flow4_symmetric(flow4.saddr, flow4.daddr, flow4.sport, flow4.dport,
						 6, h);
		both6 ^= tabhash_flow6_symmetric(&flow6.saddr, &flow6.daddr, flow6.sport,
						 flow6.dport, 6, h);
	}
	assert(both4 == PINNED_BOTH4 && both6 == PINNED_BOTH6);
	assert(tabhash_flow4_key(&flow4, 0, h) == PINNED_FLOW4);
	assert(tabhash_flow6_key(&flow6, 0, h) == PINNED_FLOW6);
	assert(tabhash_u32(0x01234567, h) == PINNED_U32);
	assert(tabhash_u64(0x0123456789abcdef, h) == PINNED_U64);
	for (i = 0; i < COUNT(string_pins); i++)
		assert(tabhash(bytes, string_pins[i].len, h) == string_pins[i].hash);
}

#define KEY 0x0123456789abcdef

#define CHECK_SCHEME(id, bits) CHECK_HASHER(id, bits, tabhash_##id##_from_seed(seed))
#define CHECK_HASHER(id, bits, hasher)							\
	do {										\
		struct tabhash_##id *s = hasher;					\
											\
		assert(s && !strcmp(scheme_pins[row].scheme, #id));			\
		assert(tabhash_##id(KEY >> (64 - (bits)), s) == scheme_pins[row].key);	\
		assert(tabhash_##id##_flow4_key(&flow4, 7, s) == scheme_pins[row].flow4);	\
		assert(tabhash_##id##_flow6_key(&flow6, 7, s) == scheme_pins[row].flow6);	\
		assert(tabhash_##id##_bytes(bytes, 600, s) == scheme_pins[row].bytes);	\
		tabhash_##id##_free(s);							\
		row++;									\
	} while (0)

static void check_schemes(void)
{
	size_t row = 0;

	CHECK_HASHER(uniform64, 64, tabhash_uniform64_from_seed(PINNED_UNIFORM_KEYS, seed));
	CHECK_SCHEME(simple32, 32);
	CHECK_SCHEME(twisted32, 32);
	CHECK_SCHEME(mixed32, 32);
	CHECK_SCHEME(tornado32, 32);
	CHECK_SCHEME(perm32, 32);
	CHECK_SCHEME(double4, 32);
	CHECK_SCHEME(double20, 32);
	CHECK_SCHEME(simple64, 64);
	CHECK_SCHEME(twisted64, 64);
	CHECK_SCHEME(mixed64, 64);
	CHECK_SCHEME(gen, 64);
	CHECK_SCHEME(polygen, 64);
	CHECK_SCHEME(recursive32, 32);
	assert(row == COUNT(scheme_pins));
}

#define CHECK_BATCH(type, batch, single)						\
	do {										\
		type *keys = (type *)malloc(n * sizeof(type) + 1);			\
											\
		memcpy(keys, bytes + n, n * sizeof(type));				\
		batch;									\
		for (size_t i = 0; i < n; i++)						\
			assert(hashes[i] == (single));					\
		free(keys);								\
	} while (0)

static void *check_batches(void *hasher)
{
	const struct tabhash *h = (const struct tabhash *)hasher;

	for (size_t n = 0; n < 190; n++) {
		uint32_t *hashes = (uint32_t *)calloc(n + 1, sizeof(*hashes));

		CHECK_BATCH(uint32_t, tabhash_u32_batch(keys, hashes, n, h),
			    tabhash_u32(keys[i], h));
		CHECK_BATCH(uint64_t, tabhash_u64_batch(keys, hashes, n, h),
			    tabhash_u64(keys[i], h));
		CHECK_BATCH(struct tabhash_key4, tabhash_flow4_batch(keys, hashes, n, 3, h),
			    tabhash_flow4_key(keys + i, 3, h));
		CHECK_BATCH(struct tabhash_key6, tabhash_flow6_batch(keys, hashes, n, 3, h),
			    tabhash_flow6_key(keys + i, 3, h));
		assert(!hashes[n]);
		free(hashes);
	}
	return NULL;
}

static void check_recursive_batches(void)
{
	struct tabhash_recursive32 *h = tabhash_recursive32_from_seed(seed);
	uint32_t hashes[40];

	assert(h);
	for (size_t n = 0; n < COUNT(hashes); n++)
		CHECK_BATCH(uint32_t, tabhash_recursive32_batch(keys, hashes, n, h),
			    tabhash_recursive32(keys[i], h));
	tabhash_recursive32_free(h);
}

#define FLOWS 200000

static size_t winner(uint32_t hash, const uint32_t *weights, size_t n)
{
	uint64_t best = 0;
	size_t i, first = n;

	for (i = 0; i < n; i++) {
		uint64_t score = tabhash_weighted_score(hash, (uint32_t)i, weights[i]);

		if (score > best) {
			best = score;
			first = i;
		}
	}
	return first;
}

/* Each share is within half a point of its weight's. Then server 1 gets the weight @other. */
static void check_shares(const uint32_t *weights, size_t n, uint32_t other, const struct tabhash *h)
{
	uint32_t changed[8], flow, total = 0;
	long count[8] = { 0 };
	size_t i, before, after;

	memcpy(changed, weights, n * sizeof(*weights));
	changed[1] = other;
	for (flow = 0; flow < FLOWS; flow++) {
		before = winner(tabhash_u32(flow, h), weights, n);
		after = winner(tabhash_u32(flow, h), changed, n);
		assert(before == after || (other > weights[1] ? after : before) == 1);
		count[before]++;
	}
	for (i = 0; i < n; i++)
		total += weights[i];
	for (i = 0; i < n; i++)
		assert(labs(count[i] - (long)(FLOWS * weights[i] / total)) <=
		       (weights[i] ? FLOWS / 200 : 0));
}

static void check_weights(const struct tabhash *h)
{
	static const uint32_t doubling[] = { 1, 2, 4 }, mixed[] = { 100, 37, 0, 1, 1000, 500, 999 };
	uint32_t flow, bit;

	check_shares(doubling, COUNT(doubling), 3, h);
	check_shares(mixed, COUNT(mixed), 0, h);
	/* Equal weights rank as tabhash_score() does, which needs a logarithm that is monotonic. */
	for (flow = 0; flow < FLOWS; flow++)
		assert((tabhash_weighted_score(flow, 1, 7) > tabhash_weighted_score(flow, 2, 7)) ==
		       (tabhash_score(flow, 1) > tabhash_score(flow, 2)));
	for (bit = 1; bit; bit <<= 1)
		assert(__tabhash_minus_log(bit - 1) >= __tabhash_minus_log(bit));
	assert(tabhash_weighted_score(1, 2, 3) == PINNED_WEIGHTED);
}

int main(void)
{
	struct tabhash *h, *one = tabhash_random(), *other = tabhash_random();
	pthread_t thread;
	size_t i;

	for (i = 0; i < sizeof(seed); i++)
		seed[i] = (uint8_t)i;
	for (i = 0; i < sizeof(bytes); i++)
		bytes[i] = (uint8_t)(7 * i + 3);
	h = tabhash_from_seed(seed);
	assert(h && one && other);
	check_known_answers(h);
	check_schemes();
	check_weights(h);
	check_recursive_batches();

	assert(!pthread_create(&thread, NULL, check_batches, h));
	check_batches(h);
	assert(!pthread_join(thread, NULL));

	assert(tabhash_u32(1, one) != tabhash_u32(1, other) ||
	       tabhash_u32(2, one) != tabhash_u32(2, other));
	assert(!tabhash_from_seed(NULL) && errno == EINVAL);
	assert(!tabhash_uniform64_from_seed(1, NULL) && errno == EINVAL);
	assert(!tabhash_uniform64_random(0) && errno == EINVAL);
	assert(!tabhash_uniform64_random(TABHASH_UNIFORM64_MAX_KEYS + 1) && errno == EINVAL);
	assert(sizeof(size_t) > 4 ||
	       (!tabhash_uniform64_random(TABHASH_UNIFORM64_MAX_KEYS) && errno == ENOMEM));
	tabhash_uniform64_free(NULL);
	assert(tabhash_bpf_fill(NULL, seed) == -1 && errno == EINVAL);
	assert(tabhash_read_seed("/dev/zero", seed) == -1 && errno == EINVAL);
	tabhash_free(NULL);
	tabhash_free(other);
	tabhash_free(one);
	tabhash_free(h);
	return 0;
}
