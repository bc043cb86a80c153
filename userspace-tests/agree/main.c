// SPDX-License-Identifier: GPL-2.0
/* The module, the library and BPF give the same hashes. This runs in a guest, with the oracle. */

#include <bpf/bpf.h>
#include <fcntl.h>
#include <kselftest_harness.h>
#include <fixtures/pins.h>
#include <pthread.h>
#include <tabhash.h>

#include "forms.h"
#include <userspace-tests/agree/forms.skel.h>
#include <userspace-tests/agree/loaders.skel.h>

#define SEEDS		20
#define QUESTIONS	100	/* for each seed */
#define SECONDS		600

struct request {
	uint8_t seed[TABHASH_SEED_SIZE];
	struct question question;
};

static void randomize(void *data, size_t size)
{
	for (uint8_t *byte = data; size--; byte++)
		*byte = random() >> 8;
}

static struct forms *load(const uint8_t *seed)
{
	struct forms *bpf = forms__open();

	return bpf && !tabhash_bpf_fill(&bpf->rodata->hasher, seed) &&
	       !tabhash_mixed32_bpf_fill(&bpf->rodata->mixer, seed) &&
	       !forms__load(bpf) ? bpf : NULL;
}

static __u32 run(const struct bpf_program *program, int repeat)
{
	static char packet[64];

	LIBBPF_OPTS(bpf_test_run_opts, options, .data_in = packet, .data_size_in = sizeof(packet),
		    .repeat = repeat);
	if (bpf_prog_test_run_opts(bpf_program__fd(program), &options))
		abort();
	return options.retval;
}

static const __u32 *ask_bpf(struct forms *bpf, const struct question *question)
{
	bpf->bss->question = *question;
	run(bpf->progs.ask, 1);
	return bpf->bss->question.answer;
}

FIXTURE(agree) {
};

FIXTURE_SETUP(agree)
{
	srandom(1);
}

FIXTURE_TEARDOWN(agree)
{
}

TEST_F_TIMEOUT(agree, on_random_seeds_and_keys, SECONDS)
{
	int oracle = open("/sys/kernel/debug/tabhash_oracle/hashes", O_RDWR);
	struct question module, *q;
	struct request request;

	ASSERT_LE(0, oracle);
	q = &request.question;
	for (int seed = 0; seed < SEEDS; seed++) {
		struct tabhash_mixed32 *mixed;
		struct tabhash *h;
		struct forms *bpf;

		randomize(request.seed, sizeof(request.seed));
		h = tabhash_from_seed(request.seed);
		mixed = tabhash_mixed32_from_seed(request.seed);
		bpf = load(request.seed);
		ASSERT_TRUE(h && mixed && bpf);
		for (int i = 0; i < QUESTIONS; i++) {
			const __u32 *from_bpf;

			randomize(q, sizeof(*q));
			/* The order of endpoints has more cases where the addresses are alike. */
			memcpy(&q->flow6.daddr, &q->flow6.saddr, i % 3 * 8);
			q->flow4.daddr = i % 2 ? q->flow4.daddr : q->flow4.saddr;
			ASSERT_EQ(sizeof(request), pwrite(oracle, &request, sizeof(request), 0));
			ASSERT_EQ(sizeof(module), pread(oracle, &module, sizeof(module), 0));
			from_bpf = ask_bpf(bpf, q);
			answer(q, h, mixed);
			for (int form = 0; form < FORMS; form++) {
				ASSERT_EQ(module.answer[form], q->answer[form])
					TH_LOG("the library, form %d", form);
				ASSERT_EQ(module.answer[form], from_bpf[form])
					TH_LOG("BPF, form %d", form);
			}
		}
		forms__destroy(bpf);
		tabhash_mixed32_free(mixed);
		tabhash_free(h);
	}
}

TEST_F_TIMEOUT(agree, bpf_gives_the_known_answers, SECONDS)
{
	static const unsigned int lengths[] = { 0, 3, 8, 9, 16, 17, 40, 65, 512 };
	struct question q = { .number = 0x0123456789abcdef };
	uint8_t seed[TABHASH_SEED_SIZE];
	__u32 both4 = 0, both6 = 0;
	const __u32 *answers;
	struct forms *bpf;
	int i, found = 0;

	for (i = 0; i < sizeof(seed); i++)
		seed[i] = i;
	for (i = 0; i < sizeof(q.bytes); i++)
		q.bytes[i] = 7 * i + 3;
	bpf = load(seed);
	ASSERT_NE(NULL, bpf);
	for (i = 15; i >= 0; i--) {
		memcpy(&q.flow4, q.bytes + 13 * i, sizeof(q.flow4));
		memcpy(&q.flow6, q.bytes + 13 * i, sizeof(q.flow6));
		q.flow4.proto = 6;
		q.flow6.proto = 6;
		answers = ask_bpf(bpf, &q);
		both4 ^= answers[4];
		both6 ^= answers[5];
	}
	EXPECT_EQ(PINNED_U32, answers[0]);
	EXPECT_EQ(PINNED_U64, answers[1]);
	EXPECT_EQ(PINNED_FLOW4, answers[2]);
	EXPECT_EQ(PINNED_FLOW6, answers[3]);
	EXPECT_EQ(PINNED_BOTH4, both4);
	EXPECT_EQ(PINNED_BOTH6, both6);
	for (i = 0; i < ARRAY_SIZE(lengths); i++)
		for (int pin = 0; pin < ARRAY_SIZE(string_pins); pin++)
			found += string_pins[pin].len == lengths[i] &&
				 string_pins[pin].hash == answers[9 + i];
	EXPECT_EQ(ARRAY_SIZE(lengths), found);
}

TEST_F_TIMEOUT(agree, tables_that_were_never_filled_do_not_load, SECONDS)
{
	struct forms *bpf = forms__open();
	static char log[1 << 16];

	ASSERT_NE(NULL, bpf);
	libbpf_set_print(NULL);
	bpf_program__set_log_buf(bpf->progs.ask, log, sizeof(log));
	EXPECT_NE(0, forms__load(bpf));
	EXPECT_NE(NULL, strstr(log, "must call tabhash_bpf_fill"))
		TH_LOG("%s", log);
}

static void *keep_hashing(void *loaded)
{
	struct loaders *bpf = loaded;

	while (__atomic_load_n(&bpf->bss->wanted[0], __ATOMIC_RELAXED))
		run(bpf->progs.beside_rekeys, 200);
	return NULL;
}

TEST_F_TIMEOUT(agree, a_rekey_changes_all_tables_at_once, SECONDS)
{
	const uint8_t seeds[2][TABHASH_SEED_SIZE] = { { 1 }, { 2 } };
	struct tabhash_mixed32 *mixed = tabhash_mixed32_from_seed(seeds[0]);
	struct loaders *bpf = loaders__open();
	int map, mixers;
	pthread_t thread;

	ASSERT_TRUE(bpf && !tabhash_bpf_fill(&bpf->rodata->hasher, seeds[0]) &&
		    !loaders__load(bpf));
	map = bpf_map__fd(bpf->maps.hashers);
	mixers = bpf_map__fd(bpf->maps.mixers);
	EXPECT_EQ(0, run(bpf->progs.in_map, 1));
	EXPECT_EQ(-1, tabhash_bpf_rekey(mixers, seeds[0]));
	EXPECT_EQ(-1, tabhash_bpf_rekey(map, NULL));
	ASSERT_EQ(0, tabhash_mixed32_bpf_rekey(mixers, seeds[0]));
	EXPECT_EQ(tabhash_mixed32_flow4_key(&bpf->data->key, 0, mixed),
		  run(bpf->progs.mixed_in_map, 1));

	for (int i = 0; i < 2; i++)
		bpf->bss->wanted[i] = tabhash_flow4_key(&bpf->data->key, 0,
							tabhash_from_seed(seeds[i]));
	ASSERT_EQ(0, pthread_create(&thread, NULL, keep_hashing, bpf));
	for (int i = 0; i < 10 || !bpf->bss->seen[0] || !bpf->bss->seen[1]; i++) {
		ASSERT_EQ(0, tabhash_bpf_rekey(map, seeds[i % 2]));
		ASSERT_EQ(bpf->bss->wanted[i % 2], run(bpf->progs.in_map, 1));
	}
	EXPECT_EQ(0, bpf->bss->torn);
	__atomic_store_n(&bpf->bss->wanted[0], 0, __ATOMIC_RELAXED);
	pthread_join(thread, NULL);
}

TEST_HARNESS_MAIN
