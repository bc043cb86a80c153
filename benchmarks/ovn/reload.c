// SPDX-License-Identifier: GPL-2.0
/*
 * ovs-reload DATAPATH: delete every flow of a datapath, add them all again, and print the
 * nanoseconds that the kernel took for one deletion and for one addition.
 *
 * The messages go in batches, because a system call of User-Mode Linux takes longer than either.
 */

#include <fixtures/netlink.h>
#include <linux/openvswitch.h>
#include <net/if.h>
#include <stdio.h>
#include <time.h>

#define MAX_BYTES	(32 << 20)
#define BATCH_BYTES	(128 << 10)

struct messages {
	size_t size;
	char data[MAX_BYTES];
};

static struct messages deletions, additions;
static int family, datapath, flows;

static struct nlmsghdr *begin_flow(void *place, int command, int flags)
{
	struct nlmsghdr *message = begin(place, family, command, flags);

	*(int *)mnl_nlmsg_put_extra_header(message, sizeof(struct ovs_header)) = datapath;
	return message;
}

/* Add a message with those attributes of @flow whose bits are set in @types. */
static void append(struct messages *to, int command, int flags, const struct nlmsghdr *flow,
		   unsigned int types)
{
	const struct nlattr *attribute;
	struct nlmsghdr *message;

	if (to->size + flow->nlmsg_len > MAX_BYTES)
		errx(1, "too many flows");
	message = begin_flow(to->data + to->size, command, flags);
	mnl_attr_for_each(attribute, flow, GENL_HDRLEN + sizeof(struct ovs_header))
		if (types >> mnl_attr_get_type(attribute) & 1)
			mnl_attr_put(message, attribute->nla_type,
				     mnl_attr_get_payload_len(attribute),
				     mnl_attr_get_payload(attribute));
	to->size += message->nlmsg_len;
}

static int take_flow(const struct nlmsghdr *flow, void *unused)
{
	append(&deletions, OVS_FLOW_CMD_DEL, 0, flow, 1 << OVS_FLOW_ATTR_UFID);
	append(&additions, OVS_FLOW_CMD_NEW, NLM_F_CREATE | NLM_F_EXCL, flow,
	       1 << OVS_FLOW_ATTR_UFID | 1 << OVS_FLOW_ATTR_KEY | 1 << OVS_FLOW_ATTR_MASK |
	       1 << OVS_FLOW_ATTR_ACTIONS);
	flows++;
	return MNL_CB_OK;
}

static double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec * 1e9 + time.tv_nsec;
}

/* Only the last message of a batch asks for an answer. An error of any other comes before it. */
static double time_each(struct messages *all)
{
	struct nlmsghdr *last;
	double start = now();
	size_t first, end;

	for (first = 0; first < all->size; first = end) {
		end = first;
		do {
			last = (struct nlmsghdr *)(all->data + end);
			end += last->nlmsg_len;
		} while (end < all->size && end - first < BATCH_BYTES);
		last->nlmsg_flags |= NLM_F_ACK;
		talk(all->data + first, end - first, NULL, NULL);
	}
	return (now() - start) / flows;
}

int main(int argc, char **argv)
{
	struct nlmsghdr *dump;
	char request[64];

	if (argc != 2)
		errx(2, "usage: ovs-reload DATAPATH");
	datapath = if_nametoindex(argv[1]);
	if (!datapath)
		err(1, "%s", argv[1]);
	family = open_family(OVS_FLOW_FAMILY);
	dump = begin_flow(request, OVS_FLOW_CMD_GET, NLM_F_DUMP);
	for (int more = talk(dump, dump->nlmsg_len, take_flow, NULL); more;)
		more = take_replies(take_flow, NULL);
	if (!flows)
		errx(1, "%s has no flows", argv[1]);
	printf("%.0f ", time_each(&deletions));
	printf("%.0f\n", time_each(&additions));
	return 0;
}
