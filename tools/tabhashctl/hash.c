// SPDX-License-Identifier: GPL-2.0
/* The commands that take a seed: hash, of a flow or of each flow of some files, and tables. */

#include <capture/fields.h>
#include <err.h>
#include <errno.h>
#include <linux/tabhash/mixed.h>
#include <string.h>
#include <unistd.h>

#include "hash.h"

/* From libtabhash, whose header cannot be included beside the kernel's. */
struct tabhash *tabhash_from_seed(const u8 seed[TABHASH_SEED_SIZE]);
void tabhash_free(struct tabhash *h);
int tabhash_read_seed(const char *path, u8 seed[TABHASH_SEED_SIZE]);
int tabhash_bpf_fill(void *tables, const u8 seed[TABHASH_SEED_SIZE]);
int tabhash_mixed32_bpf_fill(void *tables, const u8 seed[TABHASH_SEED_SIZE]);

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
	if (strlen(o->seed) != 2 * TABHASH_SEED_SIZE ||
	    o->seed[strspn(o->seed, "0123456789abcdefABCDEF")])
		misuse("--seed takes 64 hex digits");
	for (int i = 0; i < TABHASH_SEED_SIZE; i++)
		if (sscanf(o->seed + 2 * i, "%2hhx", &seed[i]) != 1)
			misuse("--seed takes 64 hex digits");
}

static void print_hash(struct any_flow flow, bool symmetric, u32 zone, const struct tabhash *h)
{
	if (symmetric && flow.ipv6)
		tabhash_key6_order(&flow.v6);
	else if (symmetric)
		tabhash_key4_order(&flow.v4);
	printf("%08x\n", flow.ipv6 ? tabhash_flow6_key(&flow.v6, zone, h) :
				     tabhash_flow4_key(&flow.v4, zone, h));
}

static void hash_files(const struct options *o, u32 zone, const struct tabhash *h)
{
	static struct capture c;
	struct any_flow flow;
	size_t i;

	start_capture(&c);
	read_files(&c, o->operand, o->operands);
	for (i = 0; i < c.flows.v4.count + c.flows.v6.count; i++) {
		flow.ipv6 = i >= c.flows.v4.count;
		if (flow.ipv6) {
			flow.v6 = ((struct tabhash_key6 *)c.flows.v6.keys)[i - c.flows.v4.count];
			flow6_print(&flow.v6, stdout);
		} else {
			flow.v4 = ((struct tabhash_key4 *)c.flows.v4.keys)[i];
			flow4_print(&flow.v4, stdout);
		}
		putchar(' ');
		print_hash(flow, o->symmetric, zone, h);
	}
}

/* Five operands are a flow if the third, its source port, is a number. So are six, as in a list. */
static char * const *flow_fields(const struct options *o)
{
	int named = !strcmp(o->operand[0], "flow4") || !strcmp(o->operand[0], "flow6");
	char * const *fields = o->operand + named;

	return o->operands == FLOW_FIELDS + named && !fields[2][strspn(fields[2], "0123456789")] ?
	       fields : NULL;
}

void run_hash(const struct options *o)
{
	char * const *fields = flow_fields(o);
	u8 seed[TABHASH_SEED_SIZE];
	unsigned long zone = 0;
	struct any_flow flow;
	const char *wrong;
	struct tabhash *h;

	if (o->zone && !parse_number(o->zone, 0xffffffff, &zone))
		misuse("--zone takes a number of 32 bits");
	wrong = fields ? parse_flow((const char * const *)fields, &flow) : NULL;
	if (wrong)
		misuse(wrong);
	if (fields && flow_caveat(&flow))
		warnx("warning: such %s", flow_caveat(&flow));
	get_seed(o, seed);
	h = tabhash_from_seed(seed);
	if (!h)
		err(1, "making the hasher");
	if (fields)
		print_hash(flow, o->symmetric, zone, h);
	else
		hash_files(o, zone, h);
	tabhash_free(h);
}

void run_tables(const struct options *o)
{
	bool mixed = o->scheme && !strcmp(o->scheme, "mixed32");
	u64 tables[sizeof(struct tabhash_mixed32_tables) / sizeof(u64) + 1];
	size_t size = mixed ? sizeof(tables) : sizeof(struct tabhash_tables) + sizeof(u64);
	u8 seed[TABHASH_SEED_SIZE];

	if (o->scheme && !mixed && strcmp(o->scheme, "everyday"))
		misuse("--scheme takes everyday or mixed32");
	if (isatty(STDOUT_FILENO))
		errx(1, "the tables are binary and secret; send them to a file or a pipe");
	get_seed(o, seed);
	if (mixed)
		tabhash_mixed32_bpf_fill(tables, seed);
	else
		tabhash_bpf_fill(tables, seed);
	fwrite(tables, 1, size, stdout);
}
