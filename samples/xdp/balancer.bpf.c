// SPDX-License-Identifier: GPL-2.0
/*
 * A load balancer for direct server return. A packet to a virtual IP address (VIP) goes back
 * out of the same device, to the MAC address of the backend that scores highest for its flow.
 * It keeps no state. Documentation/bpf.rst has the rules for each kind of packet.
 */

#include <linux/bpf.h>
#include <linux/if_ether.h>
#include <linux/in.h>
#include <linux/ip.h>
#include <linux/ipv6.h>
#include <bpf/bpf_endian.h>
#include <bpf/bpf_helpers.h>
#include <tabhash.bpf.h>

#include "config.h"

#define ICMP_HEADER	8
#define FRAGMENT_OFFSET	0x1fff	/* in IPv4's frag_off */
#define MORE_FRAGMENTS	0x2000

TABHASH_BPF_DEFINE(hasher);
const volatile struct config config = {};

/* Headers have to lie in the frame's first buffer, and within the length that IP gives. */
struct cursor {
	__u8 *at, *end;
	__u64 left;
};

/* What an IP header says beside the addresses. */
struct transport {
	__u8 proto;
	__u8 fragment;
};

/* Return the next @size bytes and step past them, or return NULL if the packet ends first. */
static __always_inline void *take(struct cursor *c, __u32 size)
{
	__u8 *taken = c->at;

	if (size > c->left || taken + size > c->end)
		return NULL;
	c->at += size;
	c->left -= size;
	return taken;
}

/* The packet has @length more bytes, and the rest of the frame is padding. */
static __always_inline int limit(struct cursor *c, __u64 length)
{
	if (length > c->left)
		return 0;
	c->left = length;
	return 1;
}

static __always_inline int is_for_us(const struct ethhdr *ethernet)
{
	__u8 difference = 0;

	for (int i = 0; i < ETH_ALEN; i++)
		difference |= ethernet->h_dest[i] ^ config.mac[i];
	return !difference;
}

static __always_inline int is_vip4(__be32 address)
{
	for (int i = 0; i < MAX_VIPS && i < config.vips4; i++)
		if (address == config.vip4[i])
			return 1;
	return 0;
}

static __always_inline int is_vip6(const struct in6_addr *address)
{
	const __be32 *word = address->in6_u.u6_addr32;

	for (int i = 0; i < MAX_VIPS && i < config.vips6; i++)
		if (!((word[0] ^ config.vip6[i][0]) | (word[1] ^ config.vip6[i][1]) |
		      (word[2] ^ config.vip6[i][2]) | (word[3] ^ config.vip6[i][3])))
			return 1;
	return 0;
}

static __always_inline int is_extension(__u8 kind)
{
	return kind == IPPROTO_HOPOPTS || kind == IPPROTO_ROUTING || kind == IPPROTO_DSTOPTS ||
	       kind == IPPROTO_FRAGMENT || kind == IPPROTO_AH;
}

/* Step past an IPv6 extension header, if one comes next. Return 0 if it is cut off. */
static __always_inline int skip_extension(struct cursor *c, int quoted, struct transport *t)
{
	__u8 kind = t->proto, *header;

	if (!is_extension(kind))
		return 1;
	header = take(c, 8);
	if (!header)
		return 0;
	t->proto = header[0];
	if (kind != IPPROTO_FRAGMENT)
		return !!take(c, kind == IPPROTO_AH ? header[1] * 4 : header[1] * 8);
	/* The fragments of one datagram may name different protocols, so ignore that. */
	if (header[2] || header[3] & (quoted ? 0xf8 : 0xf9))
		*t = (struct transport){ IPPROTO_UDP, 1 };
	return 1;
}

/*
 * These two go on from the fixed header @ip to the transport header. They return 0 if they
 * cannot. A fragment with the offset 0 counts as a whole packet if no more follow, or if it is
 * @quoted in an error, which belongs to the flow that sent it.
 */
static __always_inline int skip_options(struct cursor *c, const struct iphdr *ip, int quoted,
					struct transport *t)
{
	__u32 length = ip->ihl * 4;

	t->proto = ip->protocol;
	t->fragment = !!(ip->frag_off & bpf_htons(FRAGMENT_OFFSET | (quoted ? 0 : MORE_FRAGMENTS)));
	return ip->version == 4 && length >= sizeof(*ip) && take(c, (length - sizeof(*ip)) & 63);
}

static __always_inline int skip_extensions(struct cursor *c, const struct ipv6hdr *ip, int quoted,
					   struct transport *t)
{
	*t = (struct transport){ ip->nexthdr };
	/* Up to four. clang lays a loop out in a way that the verifier of 6.1 refuses. */
	return ip->version == 6 && skip_extension(c, quoted, t) && skip_extension(c, quoted, t) &&
	       skip_extension(c, quoted, t) && skip_extension(c, quoted, t) &&
	       !is_extension(t->proto);
}

/* Leave the ports 0 if the protocol has none. Return 0 if they are cut off. */
static __always_inline int read_ports(struct cursor *c, __u8 proto, __be16 *sport, __be16 *dport)
{
	const __be16 *ports;

	if (proto != IPPROTO_TCP && proto != IPPROTO_UDP && proto != IPPROTO_SCTP)
		return 1;
	ports = take(c, 4);
	if (!ports)
		return 0;
	*sport = ports[0];
	*dport = ports[1];
	return 1;
}

/* These two return a verdict, and for XDP_TX set @hash. */
static __always_inline int hash_ipv4(struct cursor *c, __u32 *hash)
{
	const struct iphdr *ip = take(c, sizeof(*ip));
	struct tabhash_key4 key = {};
	const __u8 *icmp = NULL;
	struct transport t;

	if (!ip || !is_vip4(ip->daddr))
		return XDP_PASS;
	if (bpf_ntohs(ip->tot_len) < sizeof(*ip) ||
	    !limit(c, bpf_ntohs(ip->tot_len) - sizeof(*ip)) || !skip_options(c, ip, 0, &t))
		return XDP_DROP;
	key.saddr = ip->saddr;
	key.daddr = ip->daddr;
	if (!t.fragment && t.proto == IPPROTO_ICMP) {
		icmp = take(c, ICMP_HEADER);
		if (!icmp)
			return XDP_DROP;
	}

	/* These types are errors, and quote a backend's reply. */
	if (icmp && ((icmp[0] >= 3 && icmp[0] <= 5) || icmp[0] == 11 || icmp[0] == 12)) {
		ip = take(c, sizeof(*ip));
		if (!ip || ip->saddr != key.daddr || !skip_options(c, ip, 1, &t))
			return XDP_DROP;
		key.saddr = ip->daddr;
		if (!t.fragment && !read_ports(c, t.proto, &key.dport, &key.sport))
			return XDP_DROP;
	} else if (!t.fragment && !read_ports(c, t.proto, &key.sport, &key.dport)) {
		return XDP_DROP;
	}
	key.proto = t.proto;
	*hash = tabhash_flow4_key(&key, 0, tabhash_bpf(&hasher));
	return XDP_TX;
}

static __always_inline int hash_ipv6(struct cursor *c, __u32 *hash)
{
	const struct ipv6hdr *ip = take(c, sizeof(*ip));
	struct tabhash_key6 key = {};
	const __u8 *icmp = NULL;
	struct transport t;

	if (!ip || !is_vip6(&ip->daddr))
		return XDP_PASS;
	if (!limit(c, bpf_ntohs(ip->payload_len)) || !skip_extensions(c, ip, 0, &t))
		return XDP_DROP;
	key.saddr = ip->saddr;
	key.daddr = ip->daddr;
	if (!t.fragment && t.proto == IPPROTO_ICMPV6) {
		icmp = take(c, ICMP_HEADER);
		if (!icmp)
			return XDP_DROP;
		/* Neighbour discovery is for this machine. */
		if (icmp[0] >= 133 && icmp[0] <= 137)
			return XDP_PASS;
	}

	/* Types below 128 are errors. */
	if (icmp && icmp[0] < 128) {
		ip = take(c, sizeof(*ip));
		if (!ip || !is_vip6(&ip->saddr) || !skip_extensions(c, ip, 1, &t))
			return XDP_DROP;
		key.saddr = ip->daddr;
		key.daddr = ip->saddr;
		if (!t.fragment && !read_ports(c, t.proto, &key.dport, &key.sport))
			return XDP_DROP;
	} else if (!t.fragment && !read_ports(c, t.proto, &key.sport, &key.dport)) {
		return XDP_DROP;
	}
	key.proto = t.proto;
	*hash = tabhash_flow6_key(&key, 0, tabhash_bpf(&hasher));
	return XDP_TX;
}

/* The verifier checks a global function once, and not for each path that leads to it. */
__attribute__((__noinline__)) int choose_backend(__u32 hash)
{
	__u64 best = 0, best_weighted = 0;
	int winner = 0;

	for (int i = 0; i < MAX_BACKENDS && i < config.backends; i++) {
		__u32 id = config.backend[i].id;
		__u64 score = tabhash_score(hash, id), weighted = 0;

		if (config.weighted)
			weighted = tabhash_weighted_score(hash, id, config.backend[i].weight);
		if (weighted > best_weighted || (weighted == best_weighted && score >= best)) {
			best_weighted = weighted;
			best = score;
			winner = i;
		}
	}
	return winner;
}

/* @length is that of the whole frame. */
static __always_inline int forward(struct xdp_md *context, __u64 length)
{
	struct cursor c = { (void *)(long)context->data, (void *)(long)context->data_end, length };
	struct ethhdr *ethernet = take(&c, sizeof(*ethernet));
	int verdict = XDP_PASS;
	__u32 hash = 0, winner;

	/* A switch may flood us frames for others, among them those that we sent to a backend. */
	if (!ethernet || !is_for_us(ethernet))
		return XDP_PASS;
	if (ethernet->h_proto == bpf_htons(ETH_P_IP))
		verdict = hash_ipv4(&c, &hash);
	else if (ethernet->h_proto == bpf_htons(ETH_P_IPV6))
		verdict = hash_ipv6(&c, &hash);
	if (verdict != XDP_TX)
		return verdict;

	winner = choose_backend(hash) & (MAX_BACKENDS - 1);
	for (int i = 0; i < ETH_ALEN; i++) {
		ethernet->h_source[i] = config.mac[i];
		ethernet->h_dest[i] = config.backend[winner].mac[i];
	}
	return XDP_TX;
}

/* For frames in several buffers, from Linux 5.18 on. */
SEC("xdp.frags")
int balance_jumbo(struct xdp_md *context)
{
	return forward(context, bpf_xdp_get_buff_len(context));
}

/* For older kernels. */
SEC("xdp")
int balance(struct xdp_md *context)
{
	return forward(context, (__u8 *)(long)context->data_end - (__u8 *)(long)context->data);
}

char LICENSE[] SEC("license") = "GPL";
