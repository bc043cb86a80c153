// SPDX-License-Identifier: GPL-2.0
/*
 * ovs-flows add|del|get DATAPATH MASKS SERVER4 SERVER6 plain|ufid|tunnel <FLOWS
 *
 * Load many flows into Open vSwitch, for which ovs-dpctl would need a process each. The flows drop
 * their packets, and take up to 1,024 masks in turn, which ignore the last bits of the addresses.
 * With "ufid", flows are named by a UFID. With "tunnel", they also match a tunnel's header.
 */

#include <arpa/inet.h>
#include <err.h>
#include <fixtures/netlink.h>
#include <linux/if_ether.h>
#include <linux/openvswitch.h>
#include <net/if.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define IN_PORT 1

static char buffer[8192];
static bool tunnel;

/* An IPv4 address takes the first word. */
struct flow {
	bool ipv6;
	struct in6_addr source, server;
	in_port_t sport, dport;
};

/* Read a flow as flow-tables.sh writes them. @servers are for IPv4 and IPv6. */
static bool read_flow(struct flow *flow, char **servers)
{
	char line[100], source[INET6_ADDRSTRLEN];
	unsigned short port;
	int family;

	if (!fgets(line, sizeof(line), stdin) || sscanf(line, "%45s %hu", source, &port) != 2)
		return false;
	*flow = (struct flow){
		strchr(source, ':'), .sport = htons(port), .dport = htons(9),
	};
	family = flow->ipv6 ? AF_INET6 : AF_INET;
	if (inet_pton(family, source, &flow->source) != 1 ||
	    inet_pton(family, servers[flow->ipv6], &flow->server) != 1)
		errx(1, "%s is no address", source);
	return true;
}

static void put_tunnel(struct nlmsghdr *message, int ones)
{
	struct nlattr *nest = mnl_attr_nest_start(message, OVS_KEY_ATTR_TUNNEL);

	mnl_attr_put_u64(message, OVS_TUNNEL_KEY_ATTR_ID, htobe64(7 | (int64_t)ones));
	mnl_attr_put_u32(message, OVS_TUNNEL_KEY_ATTR_IPV4_SRC, inet_addr("192.0.2.1") | ones);
	mnl_attr_put_u32(message, OVS_TUNNEL_KEY_ATTR_IPV4_DST, inet_addr("192.0.2.2") | ones);
	mnl_attr_put_u8(message, OVS_TUNNEL_KEY_ATTR_TTL, ones ? 0 : 64);
	mnl_attr_nest_end(message, nest);
}

/* A key and a mask have one form. In a mask, @ones is -1 and the addresses are masks. */
static void put_key(struct nlmsghdr *message, int type, const struct flow *f, int ones)
{
	const struct ovs_key_udp udp = { f->sport | ones, f->dport | ones };
	const struct ovs_key_ipv4 v4 = {
		f->source.s6_addr32[0], f->server.s6_addr32[0], IPPROTO_UDP | ones,
		.ipv4_frag = ones,
	};
	struct ovs_key_ipv6 v6 = { .ipv6_proto = IPPROTO_UDP | ones, .ipv6_frag = ones };
	struct nlattr *nest = mnl_attr_nest_start(message, type);
	const struct ovs_key_ethernet ethernet = {};

	memcpy(v6.ipv6_src, &f->source, sizeof(v6.ipv6_src));
	memcpy(v6.ipv6_dst, &f->server, sizeof(v6.ipv6_dst));
	if (tunnel)
		put_tunnel(message, ones);
	mnl_attr_put_u32(message, OVS_KEY_ATTR_IN_PORT, IN_PORT | ones);
	mnl_attr_put(message, OVS_KEY_ATTR_ETHERNET, sizeof(ethernet), &ethernet);
	mnl_attr_put_u16(message, OVS_KEY_ATTR_ETHERTYPE,
			 htons(f->ipv6 ? ETH_P_IPV6 : ETH_P_IP) | ones);
	if (f->ipv6)
		mnl_attr_put(message, OVS_KEY_ATTR_IPV6, sizeof(v6), &v6);
	else
		mnl_attr_put(message, OVS_KEY_ATTR_IPV4, sizeof(v4), &v4);
	mnl_attr_put(message, OVS_KEY_ATTR_UDP, sizeof(udp), &udp);
	mnl_attr_nest_end(message, nest);
}

int main(int argc, char **argv)
{
	struct nlmsghdr *message;
	struct flow flow, mask;
	int family, datapath, command;
	bool add, ufid;

	if (argc != 7 || atoi(argv[3]) < 1 || atoi(argv[3]) > 1024)
		errx(2, "usage: see the top of ovs-flows.c");
	add = !strcmp(argv[1], "add");
	command = add ? OVS_FLOW_CMD_NEW :
		  strcmp(argv[1], "del") ? OVS_FLOW_CMD_GET : OVS_FLOW_CMD_DEL;
	ufid = !strcmp(argv[6], "ufid");
	tunnel = !strcmp(argv[6], "tunnel");
	datapath = if_nametoindex(argv[2]);
	if (!datapath)
		err(1, "%s", argv[2]);
	family = open_family(OVS_FLOW_FAMILY);

	for (int i = 0; read_flow(&flow, argv + 4); i++) {
		message = begin(buffer, family, command,
				(command == OVS_FLOW_CMD_GET ? 0 : NLM_F_ACK) |
				(add ? NLM_F_CREATE | NLM_F_EXCL : 0));
		*(int *)mnl_nlmsg_put_extra_header(message, sizeof(struct ovs_header)) = datapath;
		if (ufid)
			mnl_attr_put(message, OVS_FLOW_ATTR_UFID, 16,
				     (const int [4]) { flow.sport, flow.ipv6 });
		if (add || !ufid)
			put_key(message, OVS_FLOW_ATTR_KEY, &flow, 0);
		if (add) {
			int nth = i % atoi(argv[3]), last = flow.ipv6 ? 3 : 0;

			mask = flow;
			memset(&mask.source, 0xff, sizeof(mask.source));
			mask.server = mask.source;
			mask.server.s6_addr32[last] = htonl(~0U << nth % 32);
			mask.source.s6_addr32[last] = htonl(~0U << nth / 32);
			put_key(message, OVS_FLOW_ATTR_MASK, &mask, -1);
			mnl_attr_nest_end(message,
					  mnl_attr_nest_start(message, OVS_FLOW_ATTR_ACTIONS));
		}
		talk(message, message->nlmsg_len, NULL, NULL);
	}
	return 0;
}
