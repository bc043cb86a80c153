// SPDX-License-Identifier: GPL-2.0
/* The results as JSON. The fields are an interface: add, but never change one. */

#include <ctype.h>
#include <stdlib.h>

#include "print.h"

/* The length of the well-formed UTF-8 sequence of several bytes at @p, or 0. */
static int utf8_length(const unsigned char *p)
{
	int n = *p < 0xc2 || *p > 0xf4 ? 0 : 2 + (*p >= 0xe0) + (*p >= 0xf0), i;

	for (i = 1; i < n; i++)
		if ((p[i] & 0xc0) != 0x80)
			return 0;
	if ((*p == 0xe0 && p[1] < 0xa0) || (*p == 0xed && p[1] > 0x9f) ||
	    (*p == 0xf0 && p[1] < 0x90) || (*p == 0xf4 && p[1] > 0x8f))
		return 0;
	return n;
}

/* A file's name may hold any bytes. */
static void print_string(const char *name, const char *text)
{
	const unsigned char *p = (const unsigned char *)text;
	int n;

	printf("\"%s\": \"", name);
	for (; *p; p += n ?: 1) {
		n = utf8_length(p);
		if (n)
			printf("%.*s", n, (const char *)p);
		else if (*p < ' ' || *p > '~' || *p == '"' || *p == '\\')
			printf("\\u%04x", *p);
		else
			putchar(*p);
	}
	printf("\"");
}

static void print_settings(const char *settings)
{
	const char *comma = "";
	char name[32], value[32];
	int used;

	printf("  \"settings\": {");
	for (; sscanf(settings, " %31[^=]=%31s%n", name, value, &used) == 2; settings += used) {
		printf(isdigit(*value) ? "%s\"%s\": %s" : "%s\"%s\": \"%s\"", comma, name, value);
		comma = ", ";
	}
	printf("},\n");
}

static void begin_row(bool first, const struct label *label, const char *hash)
{
	printf("%s\n    {\"suite\": \"%s\", \"key\": \"%s\", \"source\": \"%s\", \"hash\": \"%s\"",
	       first ? "" : ",", label->suite, label->key, label->source, hash);
}

static void print_ratio(const char *name, const struct timing *over, const struct timing *under)
{
	if (over && under)
		printf(", \"%s\": %.3f", name, over->relative / under->relative);
	else
		printf(", \"%s\": null", name);
}

void print_json(const struct results *r)
{
	const struct timing *t;
	const struct spread *s;

	printf("{\n  ");
	print_string("cpu", r->cpu);
	printf(",\n  ");
	print_string("kernel", r->kernel);
	printf(",\n  \"emulated\": %s,\n", r->emulated ? "true" : "false");
	print_settings(r->settings);
	if (r->capture_name) {
		printf("  \"capture\": {");
		print_string("file", r->capture_name);
		printf(", \"packets\": %llu, \"flows4\": %zu, \"flows6\": %zu},\n",
		       r->capture.packets, r->capture.flows4, r->capture.flows6);
	} else {
		printf("  \"capture\": null,\n");
	}

	printf("  \"timings\": [");
	for (t = r->timing; t < r->timing + r->timings; t++) {
		begin_row(t == r->timing, &t->label, t->hash);
		printf(", \"mode\": \"%s\", \"ns\": %.3f, \"spread_percent\": %.1f",
		       t->mode, t->ns, t->spread);
		print_ratio("vs_jhash", results_find(r, &t->label, t->mode, "jhash*"), t);
		print_ratio("over_tabhash", t, results_find(r, &t->label, t->mode, "tabhash"));
		printf("}");
	}
	printf("\n  ],\n  \"spreads\": [");
	for (s = r->spread; s < r->spread + r->spreads; s++) {
		begin_row(s == r->spread, &s->label, s->hash);
		printf(", \"keys\": %u, \"buckets\": %u, \"longest\": %u, \"chi_square\": %llu}",
		       s->keys, s->buckets, s->longest, s->chi_square);
	}
	printf("\n  ],\n  \"floods\": [");
	for (const struct flood *f = r->flood; f < r->flood + r->floods; f++) {
		printf("%s\n    {\"hash\": \"%s\"", f == r->flood ? "" : ",", f->hash);
		for (int i = 0; i < FLOOD_FIGURES; i++)
			printf(", \"%s\": %u", results_flood_names[i], f->figure[i]);
		printf("}");
	}
	printf("\n  ]\n}\n");
}
