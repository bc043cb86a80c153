// SPDX-License-Identifier: GPL-2.0
/* tabhashctl: the command line. */

#include <err.h>
#include <getopt.h>
#include <stdlib.h>

#include "bench.h"
#include "debugfs.h"
#include "hash.h"
#include "results.h"

/* scripts/user.mk copies this into the man page. */
static const char help[] =
"Usage: tabhashctl bench [--pcap FILE... | --keys FILE] [--verdict | --json]\n"
"                        [--suites LIST] [--set NAME=N]...\n"
"       tabhashctl list\n"
"       tabhashctl flows [--list] [--causes] FILE...\n"
"       tabhashctl hash --seed-file FILE [--symmetric] [--zone N] FLOW | FILE...\n"
"       tabhashctl tables --seed-file FILE [--scheme NAME] --map PATH | >OUTPUT\n"
"       tabhashctl --version\n"
"\n"
"bench  Time tabhash against the kernel's hashes. Needs root and the module.\n"
"       --pcap FILE...  use the flows of these files; other keys are generated\n"
"       --keys FILE     use the keys of this list, repeats and numbers included\n"
"       --verdict       time only the common cases, and say who wins\n"
"       --json          print every row, as JSON\n"
"       --suites LIST   some of hash,bytes,callers,spread,batch,schemes,table,\n"
"                       map,cpus,shared,flood\n"
"       --set NAME=N    rounds (3-1001), sample_us (1-10000), l1_sweep_kib\n"
"                       (4-4096), l2_sweep_kib (4-65536), table_max\n"
"                       (1000-10000000), or your own table's key_len (1-256) and\n"
"                       entries (1-10000000), which 0 turns off; the module\n"
"                       keeps the value\n"
"list   Show the named hashers. Needs root and the module.\n"
"flows  Count the packets and distinct flows of files.\n"
"       --list          print the flows too, one a line\n"
"       --causes        say why each packet that gave no flow gave none\n"
"hash   Print the hash of a FLOW, such as 10.0.0.1 10.0.0.2 4000 80 tcp, or of\n"
"       each flow of files.\n"
"       --seed-file FILE  the seed: 32 raw bytes, or 64 hex digits\n"
"       --seed HEX        the same on the command line, where other users see it\n"
"       --symmetric       the hash that is the same in both directions\n"
"       --zone N          32 bits to hash along, such as a tenant's id; default 0\n"
"tables Write the tables of a seed, as the loader of a BPF program needs them.\n"
"       --scheme NAME     everyday, which is the default, or mixed32\n"
"       --map PATH        put them into this pinned map of a BPF program\n"
"\n"
"A FILE of flows is pcap, pcapng, a list of keys, a listing of conntrack, or a\n"
"table. It may be compressed by gzip, zstd, xz, bzip2 or lz4, and - is standard\n"
"input. All files together may have 16777216 flows.\n"
"Exit status: 0 for success, 1 for failure, 2 for a wrong command line.\n";

static void list(void)
{
	FILE *file = debugfs_open("hashers", "r");
	int c;

	while ((c = getc(file)) != EOF)
		putchar(c);
	if (ferror(file))
		err(1, "hashers");
	fclose(file);
}

static void flows(const struct options *o)
{
	static struct capture c;

	start_capture(&c);
	c.flows.by_zone = true;
	read_files(&c, o->operand, o->operands);
	printf("%s" COUNTS_FORMAT "\n", o->list ? "# " : "", c.packets, c.flows.v4.count,
	       c.flows.v6.count);
	for (size_t i = 0; o->causes && i < c.causes; i++)
		printf("# %llu %s\n", c.cause[i].count, c.cause[i].text);
	if (o->list && flows_print(&c.flows, stdout))
		err(1, "standard output");
}

static struct options o;

static const struct {
	const char *name, *commands, **value;
	bool has_argument;
} known[] = {
	{ "pcap", "bench", &o.pcap, true },
	{ "keys", "bench", &o.keys, true },
	{ "json", "bench", &o.json },
	{ "verdict", "bench", &o.verdict },
	{ "suites", "bench", &o.suites, true },
	{ "set", "bench", &o.set, true },
	{ "list", "flows", &o.list },
	{ "causes", "flows", &o.causes },
	{ "seed", "hash tables", &o.seed, true },
	{ "seed-file", "hash tables", &o.seed_file, true },
	{ "symmetric", "hash", &o.symmetric },
	{ "zone", "hash", &o.zone, true },
	{ "scheme", "tables", &o.scheme, true },
	{ "map", "tables", &o.map, true },
	{ "version", "", &o.version },
	{ "help", "", &o.help },
};

/* Return the command, or "" if an option is not one of its own. */
static const char *parse_options(int argc, char **argv)
{
	struct option options[ARRAY_SIZE(known) + 1] = {};
	const char *command;
	int got, i;

	o.operand = calloc(argc, sizeof(*o.operand));
	o.setting = calloc(argc, sizeof(*o.setting));
	if (!o.operand || !o.setting)
		err(1, "reading the options");
	for (i = 0; i < (int)ARRAY_SIZE(known); i++)
		options[i] = (struct option){ known[i].name, known[i].has_argument, NULL, i };
	while ((got = getopt_long(argc, argv, "h", options, NULL)) != -1) {
		const char **value = got == 'h' ? &o.help : got == '?' ? NULL : known[got].value;

		if (!value)
			misuse("bad options");
		*value = optarg ?: "";
		if (value == &o.pcap)
			o.operand[o.operands++] = optarg;
		if (value == &o.set)
			o.setting[o.settings++] = optarg;
	}
	command = optind < argc ? argv[optind++] : "";
	while (optind < argc)
		o.operand[o.operands++] = argv[optind++];
	while (i--)
		if (*known[i].value && !strstr(known[i].commands, command))
			return "";
	return command;
}

int main(int argc, char **argv)
{
	const char *command = parse_options(argc, argv);

	if (o.help || !strcmp(command, "help"))
		fputs(help, stdout);
	else if (o.version)
		printf("tabhashctl %s\n", TABHASH_VERSION);
	else if (!strcmp(command, "bench") && (o.pcap ? !o.keys : !o.operands) &&
		 !(o.json && o.verdict))
		run_bench(&o);
	else if (!strcmp(command, "list") && !o.operands)
		list();
	else if (!strcmp(command, "flows") && o.operands)
		flows(&o);
	else if (!strcmp(command, "hash") && o.operands)
		run_hash(&o);
	else if (!strcmp(command, "tables") && !o.operands)
		run_tables(&o);
	else
		misuse("give bench, list, flows FILE, hash FLOW or tables, each with its options");

	if (ferror(stdout) || fclose(stdout))
		err(1, "standard output");
	return 0;
}
