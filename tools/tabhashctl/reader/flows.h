/* SPDX-License-Identifier: GPL-2.0 */
/* The distinct flows of a capture. */
#ifndef TABHASHCTL_FLOWS_H
#define TABHASHCTL_FLOWS_H

#include <linux/tabhash.h>
#include <stdio.h>

/* The same as the module's limit on keys. */
#define MAX_FLOWS (16 << 20)
/* In a list of keys the zone is a comment, since the benchmark's keys file knows no zones. */
#define ZONE_COMMENT "# zone="

struct any_flow {
	bool ipv6;
	u16 zone;		/* conntrack's */
	union {
		struct tabhash_key4 v4;
		struct tabhash_key6 v6;
	};
};

/* Keys of one size, in order of arrival, with an index. A key's zone is the top half of proto. */
struct flow_set {
	void *keys;
	u32 *index;		/* twice @room slots: 0, or a position plus 1 */
	size_t count, room;
};

struct flows {
	struct flow_set v4, v6;
	size_t limit;
	bool by_zone;		/* otherwise all flows are in zone 0, as the benchmarks hash them */
	struct tabhash_tables tables;
};

/* These return 0, -E2BIG past the limit, or another negative errno. */
int flows_init(struct flows *flows, size_t limit);
int flows_add4(struct flows *flows, const struct tabhash_key4 *key);
int flows_add(struct flows *flows, struct any_flow flow);
/* The IPv4 flows come first. Returns false past the last flow. */
bool flows_get(const struct flows *flows, size_t i, struct any_flow *flow);
/* Write a line as the benchmark's keys file takes it, with @behind after the key. */
void flow_print(const struct any_flow *flow, const char *behind, FILE *file);
int flows_print(const struct flows *flows, FILE *file);

#endif /* TABHASHCTL_FLOWS_H */
