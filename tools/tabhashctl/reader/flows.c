// SPDX-License-Identifier: GPL-2.0
/* A set of flows. Its hash tables are random, so no capture can be crafted to be slow. */

#include <arpa/inet.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>

#include "flows.h"

int flows_init(struct flows *flows, size_t limit)
{
	*flows = (struct flows){ .limit = limit };
	return getrandom(&flows->tables, sizeof(flows->tables), 0) < 0 ? -errno : 0;
}

/* The slot that holds @key, or the empty one where it belongs. */
static __always_inline u32 *find(const struct flows *flows, const struct flow_set *set,
				 const void *key, size_t size)
{
	size_t mask = 2 * set->room - 1;
	size_t at = tabhash(key, size, (const void *)&flows->tables) & mask;

	while (set->index[at] && memcmp(set->keys + (set->index[at] - 1) * size, key, size))
		at = (at + 1) & mask;
	return &set->index[at];
}

static int grow(const struct flows *flows, struct flow_set *set, size_t size)
{
	size_t room = set->room ? 2 * set->room : 256, i;
	void *keys = reallocarray(set->keys, room, size);
	u32 *index;

	if (!keys)
		return -ENOMEM;
	set->keys = keys;
	index = calloc(2 * room, sizeof(*index));
	if (!index)
		return -ENOMEM;
	free(set->index);
	set->index = index;
	set->room = room;
	for (i = 0; i < set->count; i++)
		*find(flows, set, set->keys + i * size, size) = i + 1;
	return 0;
}

static __always_inline int add(struct flows *flows, struct flow_set *set, const void *key,
			       size_t size)
{
	if (set->count && *find(flows, set, key, size))
		return 0;
	if (flows->v4.count + flows->v6.count == flows->limit)
		return -E2BIG;
	if (set->count == set->room && grow(flows, set, size))
		return -ENOMEM;
	memcpy(set->keys + set->count * size, key, size);
	set->count++;
	*find(flows, set, key, size) = set->count;
	return 0;
}

static u32 *proto_of(struct any_flow *flow)
{
	return flow->ipv6 ? &flow->v6.proto : &flow->v4.proto;
}

int flows_add4(struct flows *flows, const struct tabhash_key4 *key)
{
	return add(flows, &flows->v4, key, sizeof(*key));
}

int flows_add(struct flows *flows, struct any_flow flow)
{
	if (flows->by_zone)
		*proto_of(&flow) |= (u32)flow.zone << 16;
	return flow.ipv6 ? add(flows, &flows->v6, &flow.v6, sizeof(flow.v6)) :
			   flows_add4(flows, &flow.v4);
}

bool flows_get(const struct flows *flows, size_t i, struct any_flow *flow)
{
	if (i >= flows->v4.count + flows->v6.count)
		return false;
	flow->ipv6 = i >= flows->v4.count;
	if (flow->ipv6)
		flow->v6 = ((struct tabhash_key6 *)flows->v6.keys)[i - flows->v4.count];
	else
		flow->v4 = ((struct tabhash_key4 *)flows->v4.keys)[i];
	flow->zone = *proto_of(flow) >> 16;
	*proto_of(flow) &= 0xffff;
	return true;
}

void flow_print(const struct any_flow *flow, const char *behind, FILE *file)
{
	const struct tabhash_key4 *v4 = &flow->v4;
	const struct tabhash_key6 *v6 = &flow->v6;
	char from[INET6_ADDRSTRLEN], to[INET6_ADDRSTRLEN];

	if (flow->ipv6)
		fprintf(file, "flow6 %s %s %u %u %u",
			inet_ntop(AF_INET6, &v6->saddr, from, sizeof(from)),
			inet_ntop(AF_INET6, &v6->daddr, to, sizeof(to)),
			ntohs(v6->sport), ntohs(v6->dport), v6->proto);
	else
		fprintf(file, "flow4 %s %s %u %u %u",
			inet_ntop(AF_INET, &v4->saddr, from, sizeof(from)),
			inet_ntop(AF_INET, &v4->daddr, to, sizeof(to)),
			ntohs(v4->sport), ntohs(v4->dport), v4->proto);
	fprintf(file, flow->zone ? "%s " ZONE_COMMENT "%u\n" : "%s\n", behind, flow->zone);
}

int flows_print(const struct flows *flows, FILE *file)
{
	struct any_flow flow;

	for (size_t i = 0; flows_get(flows, i, &flow) && !ferror(file); i++)
		flow_print(&flow, "", file);
	return ferror(file) ? -errno : 0;
}
