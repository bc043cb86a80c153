// SPDX-License-Identifier: GPL-2.0
/* Reading the results, and noting the machine that gave them. */

#include <err.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <sys/utsname.h>
#ifdef __x86_64__
#include <cpuid.h>
#endif

#include "debugfs.h"
#include "results.h"

#ifdef __x86_64__
/* /proc/cpuinfo would not do: in User-Mode Linux it hides the real processor. */
static void describe_cpu(struct results *r)
{
	unsigned int name[13] = {}, id[4], *w;
	char *text = (char *)name, *end;

	for (w = name; w < name + 12; w += 4)
		__cpuid(0x80000002 + (w - name) / 4, w[0], w[1], w[2], w[3]);
	__cpuid(1, id[0], id[1], id[2], id[3]);
	for (end = text + strlen(text); end > text && end[-1] == ' '; end--)
		end[-1] = '\0';
	snprintf(r->cpu, sizeof(r->cpu), "%s, family %u",
		 text + strspn(text, " "), (id[0] >> 8 & 15) + (id[0] >> 20 & 255));
	__cpuid(0x40000000, id[0], id[1], id[2], id[3]);
	r->emulated = !memcmp(id + 1, "TCGTCGTCGTCG", 12);
}
#else
static void describe_cpu(struct results *r)
{
	FILE *file = fopen("/proc/cpuinfo", "r");
	char line[256];

	snprintf(r->cpu, sizeof(r->cpu), "unknown");
	while (file && fgets(line, sizeof(line), file))
		if (sscanf(line, "model name : %127[^\n]", r->cpu) == 1)
			break;
	if (file)
		fclose(file);
}
#endif

static void *append(void *array, size_t *count, const void *row, size_t size)
{
	array = reallocarray(array, *count + 1, size);
	if (!array)
		err(1, "reading the results");
	memcpy(array + (*count)++ * size, row, size);
	return array;
}

/* The rest of @line, or NULL if that is no row. */
static const char *parse_label(const struct results *r, const char *line, struct label *label)
{
	char source[32];
	int used;

	if (sscanf(line, "%31s %31s %31s%n", label->suite, label->key, source, &used) != 3)
		return NULL;
	if (strcmp(source, "loaded"))
		label->source = "generated";
	else
		label->source = r->capture_name ? "capture" : "loaded";
	return line + used;
}

static void parse_line(struct results *r, const char *line, bool is_timing)
{
	struct timing t;
	struct spread s;
	const char *rest = parse_label(r, line, is_timing ? &t.label : &s.label);

	if (!rest || sscanf(line, "# %255[^\n]", r->settings) == 1)
		return;
	if (is_timing && sscanf(rest, "%31s %31s %lf %lf %lf", t.mode, t.hash, &t.ns, &t.spread,
				&t.relative) == 5)
		r->timing = append(r->timing, &r->timings, &t, sizeof(t));
	if (!is_timing && sscanf(rest, "%31s %u %u %u %llu", s.hash, &s.keys, &s.buckets,
				 &s.longest, &s.chi_square) == 5)
		r->spread = append(r->spread, &r->spreads, &s, sizeof(s));
}

static void read_file(struct results *r, const char *name, bool is_timing)
{
	FILE *file = debugfs_open(name, "r");
	char line[256];

	while (fgets(line, sizeof(line), file))
		parse_line(r, line, is_timing);
	if (ferror(file))
		err(1, "%s", name);
	fclose(file);
}

void results_read(struct results *r)
{
	struct utsname uts;

	uname(&uts);
	snprintf(r->kernel, sizeof(r->kernel), "%s %s %s",
		 file_says("/proc/cpuinfo", "User Mode Linux") ? "User-Mode Linux" : uts.sysname,
		 uts.release, uts.machine);
	describe_cpu(r);
	read_file(r, "bench/results", true);
	read_file(r, "bench/spread", false);
}

const struct timing *results_find(const struct results *r, const struct label *label,
				  const char *mode, const char *hash)
{
	const struct timing *t, *best = NULL;

	for (t = r->timing; t < r->timing + r->timings; t++)
		if (same_key(&t->label, label) && !strcmp(t->mode, mode) &&
		    !fnmatch(hash, t->hash, 0) && (!best || t->relative < best->relative))
			best = t;
	return best;
}
