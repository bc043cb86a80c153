// SPDX-License-Identifier: GPL-2.0
/*
 * ovs-tunnel DATAPATH: add the Geneve port "tunnel0", by way of vport-geneve.ko. Today's tools
 * use that module only if they cannot make a Geneve device themselves.
 */

#include <fixtures/netlink.h>
#include <linux/openvswitch.h>
#include <net/if.h>

int main(int argc, char **argv)
{
	static char buffer[4096];
	struct nlmsghdr *message;
	struct ovs_header *header;
	struct nlattr *options;

	message = begin(buffer, open_family(OVS_VPORT_FAMILY), OVS_VPORT_CMD_NEW, NLM_F_ACK);
	header = mnl_nlmsg_put_extra_header(message, sizeof(*header));
	header->dp_ifindex = argc == 2 ? if_nametoindex(argv[1]) : 0;
	mnl_attr_put_strz(message, OVS_VPORT_ATTR_NAME, "tunnel0");
	mnl_attr_put_u32(message, OVS_VPORT_ATTR_TYPE, OVS_VPORT_TYPE_GENEVE);
	mnl_attr_put_u32(message, OVS_VPORT_ATTR_UPCALL_PID, 0);
	options = mnl_attr_nest_start(message, OVS_VPORT_ATTR_OPTIONS);
	mnl_attr_put_u16(message, OVS_TUNNEL_ATTR_DST_PORT, 6081);
	mnl_attr_nest_end(message, options);
	talk(message, message->nlmsg_len, NULL, NULL);
	return 0;
}
