// SPDX-License-Identifier: GPL-2.0
/* Counting and naming the reasons for which packets give no flow. */

#include <pcap/pcap.h>
#include <stdio.h>

#include "causes.h"

static struct cause *find(struct causes *causes, enum cause_kind kind, const char *name, u32 number)
{
	for (struct cause *c = causes->of; c < causes->of + causes->count; c++)
		if (c->kind == kind && c->name == name && c->number == number)
			return c;
	return NULL;
}

void causes_count(struct causes *causes, enum cause_kind kind, const char *name, u32 number)
{
	struct cause *c = find(causes, kind, name, number);

	if (!c && causes->count >= MAX_CAUSES && kind != CAUSE_NOTE) {
		kind = kind == CAUSE_NOT_IP ? kind : CAUSE_OTHERS;
		name = "further protocols";
		number = 0;
		c = find(causes, kind, name, number);
	}
	if (!c) {
		c = &causes->of[causes->count++];
		*c = (struct cause){ kind, name, number };
	}
	c->count++;
}

void causes_note(struct causes *causes, const char *text, unsigned long long line)
{
	struct cause *c;

	causes_count(causes, CAUSE_NOTE, text, 0);
	c = find(causes, CAUSE_NOTE, text, 0);
	c->line = c->line ?: line;
}

const char *cause_text(const struct cause *c)
{
	static const char * const formats[] = {
		[CAUSE_NOT_IP] = "packets are not IP: %s",
		[CAUSE_UNKNOWN] = "packets give no flow: tabhashctl cannot read %s 0x%04x",
		[CAUSE_UNKNOWN_LINK] =
			"packets give no flow: tabhashctl cannot read link type %s (%u)",
		[CAUSE_BROKEN] = "packets give no flow: their %s header is cut off or malformed",
		[CAUSE_UNREADABLE] = "packets give no flow: they are %s",
		[CAUSE_TOO_DEEP] = "packets give no flow: their headers nest too deep, up to %s",
		[CAUSE_NO_PORTS] = "packets are cut off before their %s ports, which count as 0",
		[CAUSE_OTHERS] = "packets give no flow, for causes in %s",
	};
	const char *name = c->name;
	static char text[256];
	int used = snprintf(text, sizeof(text), "%llu ", c->count);

	if (c->kind == CAUSE_UNKNOWN_LINK)
		name = pcap_datalink_val_to_description(c->number) ?: "without a name";
	if (c->kind == CAUSE_NOTE)
		snprintf(text + used, sizeof(text) - used, "%s (first in line %llu)", name,
			 c->line);
	else
		snprintf(text + used, sizeof(text) - used, formats[c->kind], name, c->number);
	return text;
}
