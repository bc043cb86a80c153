/* SPDX-License-Identifier: GPL-2.0 */
/* One socket of generic netlink. Any error ends the program. */
#ifndef BENCH_PACKETS_NETLINK_H
#define BENCH_PACKETS_NETLINK_H

#include <err.h>
#include <libmnl/libmnl.h>
#include <linux/genetlink.h>

static struct mnl_socket *netlink;

static inline struct nlmsghdr *begin(void *place, int family, int command, int flags)
{
	struct nlmsghdr *message = mnl_nlmsg_put_header(place);
	struct genlmsghdr *header = mnl_nlmsg_put_extra_header(message, sizeof(*header));

	message->nlmsg_type = family;
	message->nlmsg_flags = NLM_F_REQUEST | flags;
	header->cmd = command;
	header->version = 1;
	return message;
}

/* Read once. Return 0 at an acknowledgment, or at the end of a dump. */
static inline int take_replies(mnl_cb_t take_reply, void *data)
{
	static char replies[32768];
	int result = mnl_socket_recvfrom(netlink, replies, sizeof(replies));

	if (result >= 0)
		result = mnl_cb_run(replies, result, 0, 0, take_reply, data);
	if (result < 0)
		err(1, "netlink");
	return result;
}

static inline int talk(const void *messages, size_t size, mnl_cb_t take_reply, void *data)
{
	if (mnl_socket_sendto(netlink, messages, size) < 0)
		err(1, "netlink");
	return take_replies(take_reply, data);
}

static inline int take_family(const struct nlmsghdr *reply, void *family)
{
	const struct nlattr *attribute;

	mnl_attr_for_each(attribute, reply, sizeof(struct genlmsghdr))
		if (mnl_attr_get_type(attribute) == CTRL_ATTR_FAMILY_ID)
			*(int *)family = mnl_attr_get_u16(attribute);
	return MNL_CB_OK;
}

/* Open the socket, and return the number of that family. */
static inline int open_family(const char *name)
{
	struct nlmsghdr *message;
	char request[64];
	int family = 0;

	netlink = mnl_socket_open(NETLINK_GENERIC);
	if (!netlink)
		err(1, "netlink");
	message = begin(request, GENL_ID_CTRL, CTRL_CMD_GETFAMILY, 0);
	mnl_attr_put_strz(message, CTRL_ATTR_FAMILY_NAME, name);
	talk(message, message->nlmsg_len, take_family, &family);
	return family;
}

#endif /* BENCH_PACKETS_NETLINK_H */
