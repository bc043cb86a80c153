// SPDX-License-Identifier: GPL-2.0
/* make bench-bpf: tabhash against jhash under the JIT, by test runs. Nothing is attached. */

#include <bpf/bpf.h>
#include <err.h>
#include <stdio.h>
#include <sys/random.h>
#include <tabhash.h>

#include <benchmarks/bpf/race.skel.h>

#include "../timing.h"
#include "race.h"

#define ROUNDS	41
#define REPEATS	1000

enum { EMPTY, OURS, JHASH2, SHORTEST, IN_MAP, HASHES };

static const char * const names[HASHES] = { "empty", "tabhash", "jhash2", "shortest", "in_map" };

struct result {
	double ns, relative;
	size_t instructions;	/* that the verifier has left */
};

static const struct bpf_program *find(const struct race *race, int family, int hash,
				      const char *mode)
{
	char name[64];

	snprintf(name, sizeof(name), "flow%d_%s_%s", family, names[hash], mode);
	return bpf_object__find_program_by_name(race->obj, name);
}

/* Nanoseconds for one key. */
static double sample(const struct bpf_program *program)
{
	static char packet[64];

	LIBBPF_OPTS(bpf_test_run_opts, run, .data_in = packet, .data_size_in = sizeof(packet),
		    .repeat = REPEATS);
	if (bpf_prog_test_run_opts(bpf_program__fd(program), &run))
		err(1, "this kernel cannot test-run an XDP program");
	if (run.retval != XDP_PASS)
		errx(1, "%s found no hasher", bpf_program__name(program));
	return (double)run.duration / KEYS;
}

static struct bpf_prog_info info_of(const struct bpf_program *program)
{
	struct bpf_prog_info info = {};
	__u32 size = sizeof(info);

	if (bpf_obj_get_info_by_fd(bpf_program__fd(program), &info, &size))
		err(1, "asking the kernel about a program");
	return info;
}

static void measure(const struct race *race, int family, const char *mode, int hashes,
		    struct result *results)
{
	double ns[HASHES][ROUNDS], relative[HASHES][ROUNDS];
	int round, hash;

	for (round = 0; round < ROUNDS; round++) {
		for (int turn = round; turn < round + hashes; turn++)
			ns[turn % hashes][round] = sample(find(race, family, turn % hashes, mode));
		for (hash = 0; hash < hashes; hash++)
			relative[hash][round] = ns[hash][round] / ns[OURS][round];
	}
	for (hash = 0; hash < hashes; hash++)
		results[hash] = (struct result){
			median(ns[hash], ROUNDS), median(relative[hash], ROUNDS),
			info_of(find(race, family, hash, mode)).xlated_prog_len /
				sizeof(struct bpf_insn),
		};
}

static void print_family(const struct race *race, int family)
{
	const char *labels[HASHES] = {
		"the empty loop", "tabhash", "jhash2",
		family == 4 ? "jhash_3words" : "jhash2, 36 bytes", "tabhash, in a map",
	};
	struct result written[HASHES], throughput[HASHES], latency[HASHES];

	measure(race, family, "written", HASHES, written);
	measure(race, family, "throughput", IN_MAP, throughput);
	measure(race, family, "latency", IN_MAP, latency);
	printf("\nIPv%d flow %20s %6s %11s %6s %11s %6s %13s\n", family, "just written", "ratio",
	       "throughput", "ratio", "latency", "ratio", "instructions");
	for (int hash = 0; hash < IN_MAP; hash++)
		printf("  %-20s %7.2f %6.2f %11.2f %6.2f %11.2f %6.2f %13zu\n", labels[hash],
		       written[hash].ns, written[hash].relative,
		       throughput[hash].ns, throughput[hash].relative,
		       latency[hash].ns, latency[hash].relative,
		       (throughput[hash].instructions - throughput[EMPTY].instructions) / UNROLL);
	printf("  %-20s %7.2f %6.2f\n", labels[IN_MAP], written[IN_MAP].ns,
	       written[IN_MAP].relative);
}

/* Microseconds that the loader spends. The program does not wait. */
static double rekey(const struct race *race, const uint8_t *seed)
{
	double us[ROUNDS];

	for (int round = 0; round < ROUNDS; round++) {
		double start = now();

		if (tabhash_bpf_rekey(bpf_map__fd(race->maps.hashers), seed))
			err(1, "rekeying");
		us[round] = (now() - start) / 1e3;
	}
	return median(us, ROUNDS);
}

static void check_jit(const struct race *race)
{
	if (!info_of(race->progs.flow4_empty_latency).jited_prog_len)
		errx(1, "the JIT compiler is off; as root: sysctl net.core.bpf_jit_enable=1");
}

/* A program of two instructions tells a refusal of BPF from a fault of ours. */
static void check_permission(void)
{
	const struct bpf_insn nothing[] = {
		{ BPF_ALU64 | BPF_MOV | BPF_K }, { BPF_JMP | BPF_EXIT },
	};

	if (bpf_prog_load(BPF_PROG_TYPE_XDP, NULL, "GPL", nothing, 2, NULL) >= 0)
		return;
	if (errno == EPERM || errno == EACCES)
		errx(1, "loading a BPF program is not permitted; this needs root, or CAP_BPF, %s",
		     "CAP_PERFMON and CAP_NET_ADMIN, and a sandbox that allows the bpf() call");
	err(1, "this kernel takes no XDP program; it needs CONFIG_BPF_SYSCALL and CONFIG_NET");
}

int main(void)
{
	uint8_t seed[TABHASH_SEED_SIZE];
	struct race *race;

	check_permission();
	race = race__open();
	if (!race || getentropy(seed, sizeof(seed)) ||
	    tabhash_bpf_fill(&race->rodata->hasher, seed))
		err(1, "setting up");
	for (int i = 0; i < KEYS; i++)
		if (getentropy(&race->bss->keys4[i], sizeof(struct tabhash_key4)) ||
		    getentropy(&race->bss->keys6[i], sizeof(struct tabhash_key6)))
			err(1, "getentropy");
	if (race__load(race))
		err(1, "the kernel refused the programs; they need Linux 5.10, and CAP_PERFMON");
	check_jit(race);

	printf("Rekeying a hasher in a map takes %.0f microseconds.\n", rekey(race, seed));
	printf("Nanoseconds for one key, with the loop. A ratio is that time over ours.\n");
	print_family(race, 4);
	print_family(race, 6);
	race__destroy(race);
	return 0;
}
