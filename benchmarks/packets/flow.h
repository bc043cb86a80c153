/* SPDX-License-Identifier: GPL-2.0 */
#ifndef BENCH_PACKETS_FLOW_H
#define BENCH_PACKETS_FLOW_H

#include <arpa/inet.h>
#include <err.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

/* An IPv4 address takes the first word. */
struct flow {
	bool ipv6;
	struct in6_addr source, server;
	in_port_t sport, dport;
};

/* Read a flow as flow-tables.sh writes them. @servers are for IPv4 and IPv6. */
static inline bool read_flow(struct flow *flow, char **servers)
{
	char line[100], source[INET6_ADDRSTRLEN];
	unsigned short port, server_port = 9;
	int family;

	if (!fgets(line, sizeof(line), stdin) ||
	    sscanf(line, "%45s %hu %hu", source, &port, &server_port) < 2)
		return false;
	*flow = (struct flow){
		strchr(source, ':'), .sport = htons(port), .dport = htons(server_port),
	};
	family = flow->ipv6 ? AF_INET6 : AF_INET;
	if (inet_pton(family, source, &flow->source) != 1 ||
	    inet_pton(family, servers[flow->ipv6], &flow->server) != 1)
		errx(1, "%s is no address", source);
	return true;
}

#endif /* BENCH_PACKETS_FLOW_H */
