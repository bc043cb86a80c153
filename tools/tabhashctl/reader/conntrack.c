// SPDX-License-Identifier: GPL-2.0
/*
 * A line of conntrack, as the kernel's tools and Open vSwitch write it. Anything may precede it.
 *
 *	tcp 6 117 SYN_SENT src=A dst=B sport=1 dport=2 src=B dst=A sport=2 dport=1 zone=5
 *	tcp,orig=(src=A,dst=B,sport=1,dport=2),reply=(src=B,dst=A,sport=2,dport=1),zone=5
 */

#include <string.h>

#include "conntrack.h"

#define BETWEEN_WORDS " \t,()\""

bool is_conntrack(const char *line)
{
	return strstr(line, " src=") || strstr(line, "\tsrc=") || strstr(line, "(src=");
}

/* Return the word that gives the protocol, if these two hold one. */
static const char *protocol_in(const char *first, const char *second)
{
	unsigned long named, number;

	if (!strcmp(second, "orig="))
		return first;
	if (!parse_number(second, 255, &number))
		return NULL;
	if (!strcmp(first, "unknown"))
		return second;
	if (*first < 'a' || !parse_protocol(first, false, &named))
		return NULL;
	return named == number ? second : NULL;
}

/* A zone holds for both directions, unless its name is zone-orig or zone-reply. */
static const char *take_zone(const char *word, unsigned long *zone)
{
	unsigned long number;

	if (!parse_number(strchr(word, '=') + 1, 65535, &number))
		return BAD_ZONE;
	if (!strstr(word, "reply"))
		zone[0] = number;
	if (!strstr(word, "orig"))
		zone[1] = number;
	return NULL;
}

static const char *take_field(const char *word, const char **tuple)
{
	static const char * const keys[] = { "src=", "dst=", "sport=", "dport=" };

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++) {
		if (strncmp(word, keys[i], strlen(keys[i])))
			continue;
		if (tuple[i])
			return "it has a field twice; were two lines run together?";
		tuple[i] = word + strlen(keys[i]);
	}
	return NULL;
}

const char *parse_conntrack(char *line, struct any_flow direction[2])
{
	const char *tuples[2][FLOW_FIELDS] = {}, *before = "", *proto = NULL, *wrong = NULL, *word;
	unsigned long number, zone[2] = {};
	int sources = 0;

	/* Open vSwitch may add the tuple of the connection that led to this one. */
	while (!wrong && (word = strtok_r(line, BETWEEN_WORDS, &line)) &&
	       strcmp(word, "master=") && strcmp(word, "parent=")) {
		sources += !strncmp(word, "src=", 4);
		if (sources && !strncmp(word, "zone", 4) && strchr(word, '=')) {
			wrong = take_zone(word, zone);
		} else if (sources) {
			wrong = take_field(word, tuples[sources > 1]);
		} else {
			const char *found = protocol_in(before, word);

			if (found && proto)
				wrong = "it names two protocols before src=";
			proto = found ?: proto;
		}
		before = word;
	}
	if (!wrong && (!proto || !parse_protocol(proto, false, &number)))
		return "it has no protocol before src=, such as \"tcp 6\"";

	for (int i = 0; i < 2 && !wrong; i++) {
		const char **tuple = tuples[i];

		tuple[PROTOCOL] = proto;
		if (!has_ports(number)) {
			tuple[SOURCE_PORT] = "0";
			tuple[DESTINATION_PORT] = "0";
		}
		if (!tuple[0] || !tuple[1] || !tuple[2] || !tuple[3])
			return "a line of conntrack needs addresses and ports for both directions";
		wrong = parse_flow(tuple, &direction[i]);
		direction[i].zone = zone[i];
	}
	return wrong;
}
