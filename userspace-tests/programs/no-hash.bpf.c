// SPDX-License-Identifier: GPL-2.0
/* A tc program that gives each packet the hash 0, which Open vSwitch takes for none. */

#include <linux/bpf.h>
#include <linux/pkt_cls.h>
#include <bpf/bpf_helpers.h>

SEC("tc")
int no_hash(struct __sk_buff *skb)
{
	bpf_set_hash(skb, 0);
	return TC_ACT_OK;
}
