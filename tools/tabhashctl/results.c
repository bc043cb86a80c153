// SPDX-License-Identifier: GPL-2.0
/* Reading the results of a run, and finding rows in them. */

#include <err.h>
#include <fnmatch.h>
#include <stdlib.h>

#include "results.h"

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

const char * const results_flood_names[FLOOD_FIGURES] = {
	"entries", "insert_ns", "insert_p999", "hit_ns", "hit_p999", "peak_bytes", "refused",
	"rebuild_us",
};

static void parse_flood(struct results *r, const char *line)
{
	struct flood f;
	unsigned int *n = f.figure;

	if (sscanf(line, "%31s %u %u %u %u %u %u %u %u", f.hash, n, n + 1, n + 2, n + 3, n + 4,
		   n + 5, n + 6, n + 7) == 1 + FLOOD_FIGURES)
		r->flood = append(r->flood, &r->floods, &f, sizeof(f));
}

void results_parse(struct results *r, FILE *file, enum results_kind kind)
{
	char line[256];

	while (fgets(line, sizeof(line), file))
		if (kind == FLOODS)
			parse_flood(r, line);
		else
			parse_line(r, line, kind == TIMINGS);
	if (ferror(file))
		err(1, "reading the results");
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
