// SPDX-License-Identifier: GPL-2.0
/* tabhashctl bench: load keys, run the module's benchmark, and print its results. */

#include <err.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <unistd.h>

#include "bench.h"
#include "debugfs.h"
#include "machine.h"
#include "print.h"

static struct capture capture;

static void apply_setting(char *setting)
{
	const char *names = "@(rounds|sample_us|l[12]_sweep_kib|table_max|key_len|entries)";
	const char *name = strsep(&setting, "=");
	char path[64];

	if (!setting || fnmatch(names, name, FNM_EXTMATCH))
		misuse("--set takes the name of a setting, = and a number");
	snprintf(path, sizeof(path), "bench/%s", name);
	debugfs_write(path, setting);
}

/* If we exit in mid-file, a NUL makes the module discard the keys that it has taken. */
static void discard_keys(void)
{
	if (capture.keys_out)
		putc('\0', capture.keys_out);
}

static void load_keys(struct results *r, char *path)
{
	struct counts *c = &r->capture;
	FILE *keys = debugfs_open("bench/keys", "w");

	capture.keys_out = keys;
	atexit(discard_keys);
	read_files(&capture, &path, 1);
	capture.keys_out = NULL;
	/* A list that "flows --list" made begins with the counts of its capture. */
	if (sscanf(capture.first_comment, "# " COUNTS_FORMAT, &c->packets, &c->flows4,
		   &c->flows6) == 3)
		r->capture_name = path;
	debugfs_finish_keys(keys, &capture.flows, path);
}

static void read_results(struct results *r, const char *name, enum results_kind kind)
{
	FILE *file = debugfs_open(name, "r");

	results_parse(r, file, kind);
	fclose(file);
}

void run_bench(const struct options *o)
{
	static struct results results;
	static char name[256];

	start_capture(&capture);
	if (o->pcap) {
		read_files(&capture, o->operand, o->operands);
		results.capture = (struct counts){ capture.packets, capture.flows.v4.count,
						   capture.flows.v6.count };
		snprintf(name, sizeof(name), "%.200s and %d more", o->operand[0], o->operands - 1);
		results.capture_name = o->operands > 1 ? name : o->operand[0];
		if (!results.capture.flows4 && !results.capture.flows6)
			errx(1, "%s has no IP flows to benchmark; %s", results.capture_name,
			     "give another capture, or none for generated flows");
	}
	debugfs_lock();
	for (int i = 0; i < o->settings; i++)
		apply_setting(o->setting[i]);
	if (o->keys)
		load_keys(&results, (char *)o->keys);
	else
		debugfs_finish_keys(debugfs_open("bench/keys", "w"), &capture.flows, "the capture");
	if (isatty(STDERR_FILENO))
		warnx("running; this can take a minute");
	debugfs_write("bench/run", o->suites ?: o->verdict ? "brief" : "all");

	describe_machine(&results);
	read_results(&results, "bench/results", TIMINGS);
	read_results(&results, "bench/spread", SPREADS);
	read_results(&results, "bench/flood", FLOODS);
	if (o->json)
		print_json(&results);
	else if (o->verdict)
		print_verdict(&results);
	else
		print_tables(&results);
}
