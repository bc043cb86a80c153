// SPDX-License-Identifier: GPL-2.0
/* The commands that take a seed: hash, of a flow or of each flow of some files, and tables. */

#include <reader/fields.h>
#include <err.h>
#include <errno.h>
#include <linux/bpf.h>
#include <linux/tabhash/mixed.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "hash.h"

/* From libtabhash, whose header cannot be included beside the kernel's. */
struct tabhash *tabhash_from_seed(const u8 seed[TABHASH_SEED_SIZE]);
void tabhash_free(struct tabhash *h);
int tabhash_read_seed(const char *path, u8 seed[TABHASH_SEED_SIZE]);
int tabhash_bpf_fill(void *tables, const u8 seed[TABHASH_SEED_SIZE]);
int tabhash_mixed32_bpf_fill(void *tables, const u8 seed[TABHASH_SEED_SIZE]);
int tabhash_bpf_rekey(int map_fd, const u8 seed[TABHASH_SEED_SIZE]);
int tabhash_mixed32_bpf_rekey(int map_fd, const u8 seed[TABHASH_SEED_SIZE]);

static void get_seed(const struct options *o, u8 *seed)
{
	const char *path = o->seed_file;

	if (!o->seed == !path)
		misuse("give either --seed-file or --seed");
	if (path) {
		if (!tabhash_read_seed(strcmp(path, "-") ? path : "/dev/stdin", seed))
			return;
		if (errno == EINVAL)
			errx(1, "%s holds neither 64 hex digits nor 32 raw bytes", path);
		err(1, "%s", path);
	}
	for (int i = 0; i < TABHASH_SEED_SIZE; i++)
		if (strlen(o->seed) != 2 * TABHASH_SEED_SIZE || o->seed[strspn(o->seed, HEX)] ||
		    sscanf(o->seed + 2 * i, "%2hhx", &seed[i]) != 1)
			misuse("--seed takes 64 hex digits");
}

static u32 hash_of(struct any_flow flow, bool symmetric, u32 zone, const struct tabhash *h)
{
	if (symmetric && flow.ipv6)
		tabhash_key6_order(&flow.v6);
	else if (symmetric)
		tabhash_key4_order(&flow.v4);
	return flow.ipv6 ? tabhash_flow6_key(&flow.v6, zone, h) :
			   tabhash_flow4_key(&flow.v4, zone, h);
}

static void hash_files(const struct options *o, u32 zone, const struct tabhash *h)
{
	static struct capture c;
	struct any_flow flow;
	char hash[10];

	start_capture(&c);
	c.flows.by_zone = true;
	read_files(&c, o->operand, o->operands);
	for (size_t i = 0; o->zone && flows_get(&c.flows, i, &flow); i++)
		if (flow.zone && flow.zone != zone)
			errx(1, "a flow is in zone %u, not %u; leave out --zone", flow.zone, zone);
	for (size_t i = 0; flows_get(&c.flows, i, &flow); i++) {
		snprintf(hash, sizeof(hash), " %08x",
			 hash_of(flow, o->symmetric, flow.zone ?: zone, h));
		flow_print(&flow, hash, stdout);
	}
}

/* Return false if the operands are files. A flow may begin with flow4 or flow6, as in a list. */
static bool take_flow(const struct options *o, struct any_flow *flow)
{
	int named = !strcmp(o->operand[0], "flow4") || !strcmp(o->operand[0], "flow6");
	const char *field[FLOW_FIELDS], *wrong = "a flow has five words";
	unsigned long n;

	if (o->operands == FLOW_FIELDS + named) {
		order_fields(o->operand + named, field);
		wrong = parse_flow(field, flow);
	}
	for (char **word = o->operand; wrong && *word; word++)
		if ((has_address(*word) || parse_number(*word, 65535, &n)) && access(*word, F_OK))
			errx(2, "%s is no file, nor part of a flow such as %s: %s", *word,
			     "10.0.0.1 10.0.0.2 4000 80 tcp", wrong);
	return !wrong;
}

void run_hash(const struct options *o)
{
	u8 seed[TABHASH_SEED_SIZE];
	unsigned long zone = 0;
	struct any_flow flow;
	bool one = take_flow(o, &flow);
	struct tabhash *h;

	if (o->zone && !parse_number(o->zone, 0xffffffff, &zone))
		misuse("--zone takes a number of 32 bits");
	if (one && flow_caveat(&flow))
		warnx("warning: such %s", flow_caveat(&flow));
	get_seed(o, seed);
	h = tabhash_from_seed(seed);
	if (!h)
		err(1, "making the hasher");
	if (one)
		printf("%08x\n", hash_of(flow, o->symmetric, zone, h));
	else
		hash_files(o, zone, h);
	tabhash_free(h);
}

/* bpftool could do this too, but only with the tables on its command line. */
static void fill_map(const char *path, bool mixed, const u8 *seed)
{
	union bpf_attr attr = { .pathname = (unsigned long)path };
	int fd = syscall(SYS_bpf, BPF_OBJ_GET, &attr, offsetof(union bpf_attr, file_flags));
	struct bpf_map_info info = {};

	attr = (union bpf_attr){ .info = { fd, sizeof(info), (unsigned long)&info } };
	if (fd < 0 || syscall(SYS_bpf, BPF_OBJ_GET_INFO_BY_FD, &attr, sizeof(attr.info)))
		err(1, "%s is no pinned BPF map that we may open", path);
	if (info.type != BPF_MAP_TYPE_ARRAY_OF_MAPS)
		errx(1, "%s is no map of TABHASH_BPF_DEFINE_MAP()", path);
	if (mixed ? tabhash_mixed32_bpf_rekey(fd, seed) : tabhash_bpf_rekey(fd, seed))
		err(1, "%s%s", path, errno == EINVAL ? " is not for tables of this scheme" : "");
}

static void write_tables(bool mixed, const u8 *seed)
{
	u64 tables[sizeof(struct tabhash_mixed32_tables) / sizeof(u64) + 1];
	size_t size = mixed ? sizeof(tables) : sizeof(struct tabhash_tables) + sizeof(u64);
	struct stat file;

	if (isatty(STDOUT_FILENO))
		errx(1, "the tables are binary and secret; send them to a file or a pipe");
	/* The shell has made the file, and has usually let everyone read it. */
	if (fstat(STDOUT_FILENO, &file) || (S_ISREG(file.st_mode) && file.st_mode & 077 &&
					    fchmod(STDOUT_FILENO, file.st_mode & 0700)))
		err(1, "the tables are secret, and the output cannot be closed to other users");
	if (mixed)
		tabhash_mixed32_bpf_fill(tables, seed);
	else
		tabhash_bpf_fill(tables, seed);
	fwrite(tables, 1, size, stdout);
}

void run_tables(const struct options *o)
{
	bool mixed = o->scheme && !strcmp(o->scheme, "mixed32");
	u8 seed[TABHASH_SEED_SIZE];

	if (o->scheme && !mixed && strcmp(o->scheme, "everyday"))
		misuse("--scheme takes everyday or mixed32");
	get_seed(o, seed);
	if (o->map)
		fill_map(o->map, mixed, seed);
	else
		write_tables(mixed, seed);
}
