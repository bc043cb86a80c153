// SPDX-License-Identifier: GPL-2.0
/* The results on one screen: a row for each thing that users do, and who wins. */

#include <err.h>
#include <fnmatch.h>
#include <math.h>

#include "print.h"

#define WIDTH		92
/* Percent. Where the code lies in memory changes a time by this much, unseen within a run. */
#define LEAST_NOISE	5
/* A run is noisy if a quarter of its rows with warm caches have more noise than this. */
#define HIGH_NOISE	15

enum state { WRITTEN, BUSY, RESTING, COLD, STATES };
enum outcome { NOT_RUN, WINS, LEVEL, LOSES, OUTCOMES };

static const struct {
	const char *title, *clause;
} states[STATES] = {
	{ "The key has just been written", "On keys just written" },
	{ "The same, while other work fills L1", "With L1 busy" },
	{ "The keys rest in an array", "On resting keys" },
	{ "L1 and L2 have just been emptied", "With cold caches" },
};

static const struct task {
	const char *title, *short_title;
	struct label label;
	const char *mode[STATES];	/* NULL where it has no row */
} tasks[] = {
	{ "hash an IPv4 flow", "IPv4", { "hash", "flow4" },
	  { "written", "pressure", "throughput", "cold_l2" } },
	{ "hash an IPv6 flow", "IPv6", { "hash", "flow6" },
	  { "written", "pressure", "throughput", "cold_l2" } },
	{ "hash a burst of 64 IPv4 flows", "bursts", { "batch", "flow4/64" },
	  { [RESTING] = "throughput" } },
	{ "rhashtable hit, 1,000 IPv6 flows", "rhashtable", { "table", "40B/1000" },
	  { "written_hit" } },
	{ "flow map hit, 1,000 IPv4 flows", "the IPv4 map", { "map", "16B/1000" },
	  { "written_hit" } },
	{ "flow map hit, 1,000 IPv6 flows", "the IPv6 map", { "map", "40B/1000" },
	  { "written_hit", "pressure_hit", [COLD] = "cold_hit" } },
	{ "flow map hit, a million", "the large map", { "map", "40B/1000000" },
	  { "written_hit", [COLD] = "cold_hit" } },
	{ "a million, in bursts of 32", "map bursts", { "map", "40B/1000000" },
	  { [RESTING] = "burst_hit" } },
	/* These two take the key of the first table that was timed. */
	{ "rhashtable hit, your case", "your rhashtable", { "table" },
	  { "written_hit", [COLD] = "cold_hit" } },
	{ "flow map hit, your case", "your map", { "map" },
	  { "written_hit", "pressure_hit", "hit", "cold_hit" } },
};

#define TASKS ARRAY_SIZE(tasks)

struct row {
	enum outcome outcome;
	double noise;
};

static const char *table_key(const struct results *r)
{
	for (size_t i = 0; i < r->timings; i++)
		if (!strcmp(r->timing[i].mode, "cold_hit"))
			return r->timing[i].label.key;
	return "";
}

static void print_machine(const struct results *r)
{
	const char *path = strstr(r->settings, "batch_path=");

	printf("CPU      %s; bursts use %s code\n", r->cpu,
	       path ? strchr(path, '=') + 1 : "scalar");
	printf("Kernel   %s\n", r->kernel);
	if (r->capture_name)
		printf("Capture  %s: %zu IPv4 and %zu IPv6 flows; other keys are generated\n",
		       r->capture_name, r->capture.flows4, r->capture.flows6);
	else
		printf("Capture  none\n");
}

static const struct timing *find(const struct results *r, const struct task *task,
				 enum state state, const char *hash)
{
	struct label label = task->label;

	if (!*label.key)
		snprintf(label.key, sizeof(label.key), "%s", table_key(r));
	return task->mode[state] ? results_find(r, &label, task->mode[state], hash) : NULL;
}

/* The times include the loop, whose own cost matters where it writes or does other work. */
static void print_title(const struct results *r, enum state state)
{
	const struct timing *ipv4 = find(r, &tasks[0], state, "empty");
	const struct timing *ipv6 = find(r, &tasks[1], state, "empty");

	printf("%s", states[state].title);
	if (state <= BUSY && ipv4 && ipv6)
		printf(" (without a hash: %.1f ns for IPv4, %.1f for IPv6)", ipv4->ns, ipv6->ns);
	printf("\n");
}

static struct row print_row(const struct results *r, const struct task *task, enum state state)
{
	static const char * const words[OUTCOMES] = { "", "wins", "level", "loses" };
	const struct timing *ours = find(r, task, state, "tabhash");
	const struct timing *jhash = find(r, task, state, "jhash*");
	const struct timing *sip = find(r, task, state, "siphash*");
	const struct timing *hsip = find(r, task, state, "hsiphash*");
	double ratio, margin;
	struct row row;

	if (!ours || !jhash || !sip || !hsip)
		return (struct row){ NOT_RUN };

	/* Each time is uncertain by half the distance between its quartiles. */
	row.noise = (ours->spread + jhash->spread) / 2;
	if (row.noise < LEAST_NOISE)
		row.noise = LEAST_NOISE;
	ratio = jhash->relative / ours->relative;
	margin = 1 + row.noise / 100;
	row.outcome = ratio > margin ? WINS : ratio < 1 / margin ? LOSES : LEVEL;

	printf("  %-32s %7.1f %7.1f %8.1f", task->title, ours->ns, sip->ns, hsip->ns);
	printf(" %6.1f  %-12s %5.2f %4.0f%%  %s\n", jhash->ns, jhash->hash, ratio, row.noise,
	       words[row.outcome]);
	return row;
}

static void print_spread(const struct results *r, const char *key, const char *family)
{
	const struct spread *s;
	bool begun = false;

	for (s = r->spread; s < r->spread + r->spreads; s++) {
		if (strcmp(s->label.suite, "spread") || strcmp(s->label.key, key))
			continue;
		if (!begun)
			printf("  %u %s%s flows:", s->keys,
			       strcmp(s->label.source, "generated") ? "" : "generated ", family);
		printf("%s %s %u (%.2f)", begun ? "," : "", s->hash, s->longest,
		       (double)s->chi_square / s->buckets);
		begun = true;
	}
	if (begun)
		printf("\n");
}

static void print_saving(const struct results *r, const struct task *task, const char *title)
{
	for (int cold = 0; cold < 2; cold++) {
		const struct timing *ours = find(r, task, cold ? COLD : WRITTEN, "tabhash");
		const struct timing *jhash = find(r, task, cold ? COLD : WRITTEN, "jhash*");

		if (ours && jhash)
			printf("%s %s %.1f ns with %s", cold ? ", and" : title,
			       jhash->ns < ours->ns ? "loses" : "saves", fabs(jhash->ns - ours->ns),
			       cold ? "cold caches\n" : "warm caches");
	}
}

/* Write to @out what became of the tasks in one state. */
static void write_sentence(FILE *out, const struct row *rows, enum state state)
{
	static const char * const verbs[OUTCOMES] = { "", "wins", "is level", "loses" };
	size_t i, total[OUTCOMES] = {}, left, timed;
	const char *separator = "";

	for (i = 0; i < TASKS; i++)
		total[rows[i].outcome]++;
	timed = TASKS - total[NOT_RUN];
	if (!timed)
		return;
	fprintf(out, "%s tabhash", states[state].clause);
	for (enum outcome outcome = WINS; outcome < OUTCOMES; outcome++) {
		left = total[outcome];
		if (!left)
			continue;
		fprintf(out, "%s %s %s", separator, verbs[outcome],
			left == timed && timed > 1 ? "in every row" : "on");
		separator = ";";
		for (i = 0; i < TASKS && (total[outcome] < timed || timed == 1); i++) {
			if (rows[i].outcome != outcome)
				continue;
			left--;
			fprintf(out, " %s%s", tasks[i].short_title,
				left > 1 ? "," : left ? " and" : "");
		}
	}
	fprintf(out, ". ");
}

static void write_verdict(FILE *out, const struct results *r, struct row rows[STATES][TASKS])
{
	size_t timed = 0, noisy = 0;

	for (enum state state = 0; state < COLD; state++) {
		for (size_t i = 0; i < TASKS; i++) {
			timed += rows[state][i].outcome != NOT_RUN;
			noisy += rows[state][i].noise > HIGH_NOISE;
		}
	}
	if (r->emulated || !timed) {
		fprintf(out, "No verdict: %s.", timed ? "this processor is emulated" :
							"the run has none of the rows for one");
		return;
	}
	fprintf(out, "Verdict, against the fastest jhash: ");
	for (enum state state = 0; state < STATES; state++)
		write_sentence(out, rows[state], state);
	if (4 * noisy >= timed)
		fprintf(out, "This run was noisy: repeat it on an idle machine. ");
	if (strstr(r->kernel, "User-Mode"))
		fprintf(out, "User-Mode Linux flatters bursts and large tables: see %s.",
			"Documentation/performance.rst");
}

/* Break @text into lines. This changes @text. */
static void print_paragraph(char *text)
{
	size_t column = 0;

	for (char *word = strtok(text, " "); word; word = strtok(NULL, " ")) {
		if (column && column + 1 + strlen(word) > WIDTH) {
			printf("\n");
			column = 0;
		}
		column += printf("%s%s", column ? " " : "", word);
	}
	printf("\n");
}

void print_verdict(const struct results *r)
{
	bool own_case = !fnmatch("*@(key_len|entries)=[1-9]*", r->settings, FNM_EXTMATCH);
	struct row rows[STATES][TASKS] = {};
	char text[2048] = "";
	FILE *out;

	print_machine(r);
	printf("\nNanoseconds for one key. ");
	printf("The ratio is jhash's time over ours; within the noise, \"level\".\n");
	printf("In the rows of the flow map, the other hashes are in an rhashtable.\n");
	printf("\n%-34s %7s %7s %8s %6s  %-12s %5s %5s\n",
	       "", "tabhash", "siphash", "hsiphash", "jhash", "fastest form", "ratio", "noise");
	for (enum state state = 0; state < STATES; state++) {
		print_title(r, state);
		for (size_t i = 0; i < (own_case ? TASKS : TASKS - 2); i++)
			rows[state][i] = print_row(r, &tasks[i], state);
	}
	printf("\nSpread over buckets: the longest chain (and chi-square a bucket; 1 is random)\n");
	print_spread(r, "flow4", "IPv4");
	print_spread(r, "flow6", "IPv6");
	if (*table_key(r))
		printf("\nOne lookup in %s, against an rhashtable with jhash\n", table_key(r));
	print_saving(r, &tasks[TASKS - 2], "  rhashtable with tabhash");
	print_saving(r, &tasks[TASKS - 1], "  the flow map");
	printf("\n");

	out = fmemopen(text, sizeof(text) - 1, "w");
	if (!out)
		err(1, "writing the verdict");
	write_verdict(out, r, rows);
	fclose(out);
	print_paragraph(text);
}
