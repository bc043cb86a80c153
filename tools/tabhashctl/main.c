// SPDX-License-Identifier: GPL-2.0
/* tabhashctl: the command line. */

#include <err.h>
#include <getopt.h>
#include <stdlib.h>

#include "bench.h"
#include "debugfs.h"
#include "hash.h"
#include "results.h"

static const char help[] =
"Usage: tabhashctl bench [--pcap FILE... | --keys FILE] [--verdict | --json]\n"
"                        [--suites LIST] [--set NAME=N]...\n"
"       tabhashctl list\n"
"       tabhashctl flows [--list] [--causes] FILE...\n"
"       tabhashctl hash --seed-file FILE [--symmetric] [--zone N] FLOW | FILE...\n"
"       tabhashctl tables --seed-file FILE [--scheme mixed32] >OUTPUT\n"
"       tabhashctl --version\n"
"\n"
"bench  Time tabhash against the kernel's hashes. Needs root and the module.\n"
"       --pcap FILE...  use the flows of these files; other keys are generated\n"
"       --keys FILE     use the keys of this list, repeats and numbers included\n"
"       --verdict       time only the common cases, and say who wins\n"
"       --json          print every row, as JSON\n"
"       --suites LIST   some of hash,bytes,callers,spread,batch,schemes,table,map,cpus,\n"
"                       shared,flood\n"
"       --set NAME=N    rounds (3-1001), sample_us (1-10000), l1_sweep_kib (4-4096),\n"
"                       l2_sweep_kib (4-65536) or table_max (1000-10000000); the\n"
"                       module keeps the value\n"
"list   Show the named hashers. Needs root and the module.\n"
"flows  Count the packets and distinct flows of files.\n"
"       --list          print the flows too, one a line\n"
"       --causes        say why each packet that gave no flow gave none\n"
"hash   Print the hash of a FLOW, such as 10.0.0.1 10.0.0.2 4000 80 tcp, or of each\n"
"       flow of files.\n"
"       --seed-file FILE  the seed: 32 raw bytes, or 64 hex digits\n"
"       --seed HEX        the same on the command line, where other users see it\n"
"       --symmetric       the hash that is the same in both directions\n"
"       --zone N          hash within that zone\n"
"tables Write the tables of a seed, as the loader of a BPF program needs them.\n"
"       --scheme NAME     everyday, which is the default, or mixed32\n"
"\n"
"A FILE of flows is pcap, pcapng, a list of keys, a listing of conntrack, or a table with\n"
"the columns src, dst, sport, dport and proto. It may be compressed by gzip, zstd, xz,\n"
"bzip2 or lz4, and - is standard input. All files together may have 16777216 flows.\n"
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
	read_files(&c, o->operand, o->operands);
	printf("%s" COUNTS_FORMAT "\n", o->list ? "# " : "", c.packets, c.flows.v4.count,
	       c.flows.v6.count);
	for (size_t i = 0; o->causes && i < c.causes.count; i++)
		printf("# %s\n", cause_text(&c.causes.of[i]));
	if (o->list && flows_print(&c.flows, stdout))
		err(1, "standard output");
}

static const struct option known[] = {
	{ "pcap", required_argument, NULL, 'p' },
	{ "keys", required_argument, NULL, 'k' },
	{ "json", no_argument, NULL, 'j' },
	{ "verdict", no_argument, NULL, 'v' },
	{ "suites", required_argument, NULL, 's' },
	{ "set", required_argument, NULL, 'S' },
	{ "list", no_argument, NULL, 'l' },
	{ "causes", no_argument, NULL, 'c' },
	{ "seed", required_argument, NULL, 'e' },
	{ "seed-file", required_argument, NULL, 'f' },
	{ "symmetric", no_argument, NULL, 'y' },
	{ "zone", required_argument, NULL, 'z' },
	{ "scheme", required_argument, NULL, 'm' },
	{ "version", no_argument, NULL, 'V' },
	{ "help", no_argument, NULL, 'h' },
	{}
};

/* The letters of the options that were given. */
static char given[ARRAY_SIZE(known)];

static bool given_only(const char *letters)
{
	return !given[strspn(given, letters)];
}

/* Return the command. */
static const char *parse_options(int argc, char **argv, struct options *o)
{
	const char *command;
	int letter;

	o->operand = calloc(argc, sizeof(*o->operand));
	if (!o->operand)
		err(1, "reading the options");
	while ((letter = getopt_long(argc, argv, "h", known, NULL)) != -1) {
		if (letter == '?' || (letter == 'S' && o->settings == MAX_SETTINGS))
			misuse("bad options");
		else if (letter == 'p')
			o->operand[o->operands++] = optarg;
		else if (letter == 'k')
			o->keys = optarg;
		else if (letter == 's')
			o->suites = optarg;
		else if (letter == 'S')
			o->setting[o->settings++] = optarg;
		else if (letter == 'e')
			o->seed = optarg;
		else if (letter == 'f')
			o->seed_file = optarg;
		else if (letter == 'z')
			o->zone = optarg;
		else if (letter == 'm')
			o->scheme = optarg;
		if (!strchr(given, letter))
			given[strlen(given)] = letter;
	}
	o->pcap = strchr(given, 'p');
	o->json = strchr(given, 'j');
	o->verdict = strchr(given, 'v');
	o->list = strchr(given, 'l');
	o->causes = strchr(given, 'c');
	o->symmetric = strchr(given, 'y');

	command = optind < argc ? argv[optind++] : "";
	while (optind < argc)
		o->operand[o->operands++] = argv[optind++];
	return command;
}

int main(int argc, char **argv)
{
	static struct options o;
	const char *command = parse_options(argc, argv, &o);

	if (strchr(given, 'h') || !strcmp(command, "help"))
		fputs(help, stdout);
	else if (strchr(given, 'V'))
		printf("tabhashctl %s\n", TABHASH_VERSION);
	else if (!strcmp(command, "bench") && given_only(o.pcap ? "pjvsS" : "kjvsS") &&
		 (o.pcap || !o.operands) && !(o.json && o.verdict))
		run_bench(&o);
	else if (!strcmp(command, "list") && given_only("") && !o.operands)
		list();
	else if (!strcmp(command, "flows") && given_only("lc") && o.operands)
		flows(&o);
	else if (!strcmp(command, "hash") && given_only("efyz") && o.operands)
		run_hash(&o);
	else if (!strcmp(command, "tables") && given_only("efm") && !o.operands)
		run_tables(&o);
	else
		misuse("give bench, list, flows FILE, hash FLOW or tables, each with its options");

	if (ferror(stdout) || fclose(stdout))
		err(1, "standard output");
	return 0;
}
