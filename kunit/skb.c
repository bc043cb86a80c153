// SPDX-License-Identifier: GPL-2.0
/* Packets must hash as their fields do. */

#include <linux/if_vlan.h>
#include <linux/ip.h>
#include <linux/skbuff.h>
#include <linux/tabhash/skb.h>
#include <net/ip.h>
#include <net/ipv6.h>

#include "common.h"

#define ZONE 77

/* A packet that is being built, and the flow that it must have. */
struct packet {
	u8 data[200];
	unsigned int len;
	u16 type;
	bool ipv6;
	struct tabhash_key4 v4;
	struct tabhash_key6 v6;
};

static void *put(struct packet *p, const void *data, unsigned int len)
{
	p->len += len;
	return memcpy(p->data + p->len - len, data, len);
}

static struct packet *begin(struct kunit *test, bool ipv6, u8 proto)
{
	struct packet *p = kunit_kzalloc(test, sizeof(*p), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, p);
	random_key4(test->priv, &p->v4);
	random_key6(test->priv, &p->v6);
	p->v4.proto = proto;
	p->v6.proto = proto;
	p->ipv6 = ipv6;
	p->type = ipv6 ? ETH_P_IPV6 : ETH_P_IP;
	return p;
}

static void push(struct packet *p, const void *header, unsigned int len, u16 type)
{
	memmove(p->data + len, p->data, p->len);
	memcpy(p->data, header, len);
	p->len += len;
	p->type = type;
}

static void put_vlan(struct packet *p, u16 type)
{
	const struct vlan_hdr tag = { htons(100), htons(p->type) };

	push(p, &tag, sizeof(tag), type);
}

/* @fragment is for IPv4, whose header has an option; IPv6 has a flow label. */
static void put_ip(struct packet *p, u8 next, u16 fragment)
{
	struct ipv6hdr v6 = { .version = 6, .flow_lbl = { 1, 2, 3 }, .nexthdr = next };
	struct iphdr v4 = { .version = 4, .ihl = 6, .frag_off = htons(fragment), .protocol = next };

	v6.saddr = p->v6.saddr;
	v6.daddr = p->v6.daddr;
	v4.saddr = p->v4.saddr;
	v4.daddr = p->v4.daddr;
	if (p->ipv6) {
		put(p, &v6, sizeof(v6));
	} else {
		put(p, &v4, sizeof(v4));
		put(p, "\1\1\1\1", 4);
	}
}

static void put_extension(struct packet *p, u8 next, u8 length, unsigned int size, u16 fragment)
{
	const u8 header[24] = { next, length, fragment >> 8, fragment & 255, 9, 9, 9, 9 };

	put(p, header, size);
}

static void put_ports(struct packet *p)
{
	put(p, p->ipv6 ? &p->v6.sport : &p->v4.sport, 2);
	put(p, p->ipv6 ? &p->v6.dport : &p->v4.dport, 2);
}

static void expect_no_ports(struct packet *p)
{
	p->v4.sport = 0;
	p->v4.dport = 0;
	p->v6.sport = 0;
	p->v6.dport = 0;
}

static struct packet *plain(struct kunit *test, bool ipv6, u8 proto, u16 fragment)
{
	struct packet *p = begin(test, ipv6, proto);

	put_ip(p, proto, fragment);
	put_ports(p);
	return p;
}

/* The first @head bytes are linear, and the rest lie in a page. */
static struct sk_buff *make_skb(struct kunit *test, const struct packet *p, unsigned int head)
{
	struct sk_buff *skb = alloc_skb(NET_IP_ALIGN + ETH_HLEN + head, GFP_KERNEL);
	struct page *page;

	KUNIT_ASSERT_NOT_NULL(test, skb);
	skb_reserve(skb, NET_IP_ALIGN + ETH_HLEN);
	skb_reset_network_header(skb);
	skb_put_data(skb, p->data, head);
	if (head < p->len) {
		page = alloc_page(GFP_KERNEL);
		KUNIT_ASSERT_NOT_NULL(test, page);
		memcpy(page_address(page), p->data + head, p->len - head);
		skb_add_rx_frag(skb, 0, page, 0, p->len - head, PAGE_SIZE);
	}
	skb->protocol = htons(p->type);
	/* Without a device too, as a SYN cookie leaves. */
	skb->dev = head % 2 ? init_net.loopback_dev : NULL;
	return skb;
}

static u32 expected(struct kunit *test, const struct packet *p, u32 zone, bool symmetric)
{
	const struct tabhash *h = ((struct fixture *)test->priv)->h;
	struct tabhash_key4 a = p->v4;
	struct tabhash_key6 b = p->v6;

	if (symmetric) {
		tabhash_key4_order(&a);
		tabhash_key6_order(&b);
	}
	return p->ipv6 ? tabhash_flow6_key(&b, zone, h) : tabhash_flow4_key(&a, zone, h);
}

/* With the packet split at every byte between its head and a page. */
static void check(struct kunit *test, const struct packet *p)
{
	const struct tabhash *h = ((struct fixture *)test->priv)->h;

	for (unsigned int head = 0; head <= p->len; head++) {
		struct sk_buff *skb = make_skb(test, p, head);
		bool ok = tabhash_skb(skb, 0, h) == expected(test, p, 0, false) &&
			  tabhash_skb(skb, ZONE, h) == expected(test, p, ZONE, false) &&
			  tabhash_skb_symmetric(skb, ZONE, h) == expected(test, p, ZONE, true);
		bool untouched = !skb->hash && !skb->sw_hash && skb_headlen(skb) == head;

		kfree_skb(skb);
		KUNIT_ASSERT_TRUE_MSG(test, ok, "%u of %u bytes linear: %*ph", head, p->len,
				      p->len, p->data);
		KUNIT_ASSERT_TRUE(test, untouched);
	}
}

static void fields_batch_and_packet_agree(struct kunit *test)
{
	static const u8 protocols[] = { IPPROTO_TCP, IPPROTO_UDP, IPPROTO_SCTP };
	const struct tabhash *h = ((struct fixture *)test->priv)->h;

	for (int i = 0; i < 12; i++) {
		struct packet *p = plain(test, i % 2, protocols[i % 3], IP_DF);
		u32 hash;

		if (p->ipv6)
			tabhash_flow6_batch(&p->v6, &hash, 1, 0, h);
		else
			tabhash_flow4_batch(&p->v4, &hash, 1, 0, h);
		KUNIT_EXPECT_EQ(test, hash, expected(test, p, 0, false));
		check(test, p);
	}
}

static void vlan_tags_do_not_count(struct kunit *test)
{
	const struct tabhash *h = ((struct fixture *)test->priv)->h;

	for (int ipv6 = 0; ipv6 < 2; ipv6++) {
		struct packet *p = plain(test, ipv6, IPPROTO_UDP, 0);
		struct sk_buff *skb = make_skb(test, p, p->len);

		__vlan_hwaccel_put_tag(skb, htons(ETH_P_8021Q), 5);
		KUNIT_EXPECT_EQ(test, tabhash_skb(skb, 0, h), expected(test, p, 0, false));
		kfree_skb(skb);
		put_vlan(p, ETH_P_8021Q);
		check(test, p);
		put_vlan(p, ETH_P_8021AD);
		check(test, p);
	}
}

static void labels_and_old_tags_do_not_count(struct kunit *test)
{
	for (int i = 0; i < 4; i++) {
		struct packet *p = plain(test, i % 2, IPPROTO_UDP, 0);
		const u8 pseudowire[4 + ETH_HLEN] = { [16] = p->type >> 8, p->type };

		if (i >= 2) {
			put_vlan(p, ETH_P_QINQ1);
			check(test, p);
			put_vlan(p, ETH_P_8021Q);
			check(test, p);
			p = plain(test, i % 2, IPPROTO_UDP, 0);
			push(p, pseudowire, sizeof(pseudowire), 0);
		}
		push(p, "\0\1\1\x40", 4, ETH_P_MPLS_UC);
		check(test, p);
		/* More labels than the dissector takes. */
		for (int label = 0; label < 9; label++)
			push(p, "\0\2\0\x40", 4, ETH_P_MPLS_MC);
		check(test, p);
		push(p, "\x11\0\0\1\0\x40\x02\x81", 8, ETH_P_PPP_SES);
		put_vlan(p, ETH_P_8021AD);
		check(test, p);
	}
}

static u32 quoted_hash(struct kunit *test, const struct packet *p, bool reverse)
{
	struct sk_buff *skb = make_skb(test, p, p->len / 2);
	struct flow_keys keys;

	KUNIT_EXPECT_TRUE(test, tabhash_skb_dissect_quoted(skb, &keys, reverse));
	kfree_skb(skb);
	return tabhash_flow_keys(&keys, ZONE, ((struct fixture *)test->priv)->h);
}

static void an_icmp_error_has_the_flow_that_it_quotes(struct kunit *test)
{
	for (int ipv6 = 0; ipv6 < 2; ipv6++) {
		struct packet *p = begin(test, ipv6, ipv6 ? IPPROTO_ICMPV6 : IPPROTO_ICMP);
		struct packet *quoted = plain(test, ipv6, IPPROTO_TCP, 0);
		u8 *type;

		put_ip(p, p->v4.proto, 0);
		type = put(p, ipv6 ? "\2\0\0\0\0\0\5\0" : "\3\4\0\0\0\0\5\0", 8);
		put(p, quoted->data, quoted->len);
		expect_no_ports(p);
		check(test, p);
		KUNIT_EXPECT_EQ(test, quoted_hash(test, p, false),
				expected(test, quoted, ZONE, false));
		KUNIT_EXPECT_EQ(test, quoted_hash(test, quoted, true),
				expected(test, quoted, ZONE, false));

		swap(quoted->v4.saddr, quoted->v4.daddr);
		swap(quoted->v4.sport, quoted->v4.dport);
		swap(quoted->v6.saddr, quoted->v6.daddr);
		swap(quoted->v6.sport, quoted->v6.dport);
		KUNIT_EXPECT_EQ(test, quoted_hash(test, p, true),
				expected(test, quoted, ZONE, false));

		/* An echo request quotes nothing, and nor does an error that is cut short. */
		*type = ipv6 ? 128 : 8;
		KUNIT_EXPECT_EQ(test, quoted_hash(test, p, true), expected(test, p, ZONE, false));
		*type = 3;
		p->len -= 9;
		KUNIT_EXPECT_EQ(test, quoted_hash(test, p, true), expected(test, p, ZONE, false));
	}
}

static void ipv6_extension_headers_are_skipped(struct kunit *test)
{
	for (int with_ah = 0; with_ah < 2; with_ah++) {
		struct packet *p = begin(test, true, IPPROTO_TCP);
		struct flow_keys keys;
		struct sk_buff *skb;

		put_ip(p, NEXTHDR_HOP, 0);
		put_extension(p, NEXTHDR_ROUTING, 0, 8, 0);
		put_extension(p, with_ah ? NEXTHDR_AUTH : NEXTHDR_DEST, 2, 24, 0);
		if (with_ah)
			put_extension(p, NEXTHDR_DEST, 4, 24, 0);
		put_extension(p, IPPROTO_TCP, 1, 16, 0);
		put_ports(p);
		check(test, p);

		skb = make_skb(test, p, p->len);
		tabhash_skb_dissect(skb, &keys);
		kfree_skb(skb);
		KUNIT_EXPECT_EQ(test, keys.control.thoff, p->len - 4);
	}
}

static void no_fragment_has_ports(struct kunit *test)
{
	for (int later = 0; later < 2; later++) {
		struct packet *p = plain(test, false, IPPROTO_UDP, later ? 185 : IP_MF);

		expect_no_ports(p);
		check(test, p);

		for (int with_ah = 0; with_ah < 2; with_ah++) {
			p = begin(test, true, IPPROTO_UDP);
			put_ip(p, with_ah ? NEXTHDR_AUTH : NEXTHDR_FRAGMENT, 0);
			if (with_ah)
				put_extension(p, NEXTHDR_FRAGMENT, 4, 24, 0);
			/* Whatever protocol a fragment names, it is hashed as UDP. */
			put_extension(p, later ? IPPROTO_TCP : NEXTHDR_DEST, 0, 8,
				      later ? 1480 : IP6_MF);
			put_ports(p);
			expect_no_ports(p);
			check(test, p);
		}
	}
}

static void an_atomic_fragment_is_a_whole_packet(struct kunit *test)
{
	struct packet *p = begin(test, true, IPPROTO_TCP);

	put_ip(p, NEXTHDR_FRAGMENT, 0);
	put_extension(p, NEXTHDR_DEST, 0, 8, 0);
	put_extension(p, IPPROTO_TCP, 1, 16, 0);
	put_ports(p);
	check(test, p);
}

/* A tunnel is one flow, and an SPI is no port. */
static void other_protocols_have_no_ports(struct kunit *test)
{
	static const u8 protocols[] = {
		IPPROTO_ICMP, IPPROTO_ESP, IPPROTO_GRE, IPPROTO_IPIP, IPPROTO_IPV6,
	};

	for (int i = 0; i < 2 * ARRAY_SIZE(protocols); i++) {
		struct packet *p = begin(test, i % 2, protocols[i / 2]);
		const struct packet *inner = plain(test, protocols[i / 2] == IPPROTO_IPV6,
						   IPPROTO_TCP, 0);

		put_ip(p, protocols[i / 2], 0);
		put(p, inner->data, inner->len);
		expect_no_ports(p);
		check(test, p);
	}
}

static void expect_not_ip(struct packet *p)
{
	p->ipv6 = false;
	p->v4 = (struct tabhash_key4){ .proto = 0x10000 | p->type };
}

static void truncated_packets_keep_what_they_have(struct kunit *test)
{
	for (int ipv6 = 0; ipv6 < 2; ipv6++) {
		struct packet *p = plain(test, ipv6, IPPROTO_TCP, 0);

		expect_no_ports(p);
		while (p->len--) {
			if (p->len < (ipv6 ? sizeof(struct ipv6hdr) : sizeof(struct iphdr)))
				expect_not_ip(p);
			check(test, p);
		}
	}
}

static void other_packets_hash_by_their_type(struct kunit *test)
{
	struct packet *p = plain(test, false, IPPROTO_TCP, 0);
	struct flow_keys keys;
	struct sk_buff *skb;

	for (int i = 0; i < 2; i++) {
		p->type = i ? ETH_P_ARP : ETH_P_LLDP;
		expect_not_ip(p);
		check(test, p);
	}
	skb = make_skb(test, p, p->len);
	KUNIT_EXPECT_FALSE(test, tabhash_skb_dissect(skb, &keys));
	skb->protocol = htons(ETH_P_IP);
	KUNIT_EXPECT_TRUE(test, tabhash_skb_dissect(skb, &keys));
	kfree_skb(skb);
}

/* Keys from a caller's own dissection, which may hold the ports of a first fragment. */
static void flow_keys_of_the_caller(struct kunit *test)
{
	const struct tabhash *h = ((struct fixture *)test->priv)->h;

	for (int fragment = 0; fragment < 2; fragment++) {
		struct packet *p = plain(test, false, IPPROTO_UDP, fragment ? IP_MF : 0);
		struct sk_buff *skb = make_skb(test, p, p->len);
		const struct tabhash_key4 *k = &p->v4;
		struct flow_keys keys;

		skb->dev = init_net.loopback_dev;
		skb_flow_dissect_flow_keys(skb, &keys, FLOW_DISSECTOR_F_PARSE_1ST_FRAG);
		kfree_skb(skb);
		if (fragment)
			expect_no_ports(p);
		KUNIT_EXPECT_EQ(test, tabhash_flow_keys(&keys, 0, h),
				tabhash_flow4(k->saddr, k->daddr, k->sport, k->dport, k->proto, h));
		KUNIT_EXPECT_EQ(test, tabhash_flow_keys_symmetric(&keys, 0, h),
				tabhash_flow4_symmetric(k->daddr, k->saddr, k->dport, k->sport,
							k->proto, h));
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(fields_batch_and_packet_agree),
	KUNIT_CASE(vlan_tags_do_not_count),
	KUNIT_CASE(labels_and_old_tags_do_not_count),
	KUNIT_CASE(an_icmp_error_has_the_flow_that_it_quotes),
	KUNIT_CASE(ipv6_extension_headers_are_skipped),
	KUNIT_CASE(no_fragment_has_ports),
	KUNIT_CASE(an_atomic_fragment_is_a_whole_packet),
	KUNIT_CASE(other_protocols_have_no_ports),
	KUNIT_CASE(truncated_packets_keep_what_they_have),
	KUNIT_CASE(other_packets_hash_by_their_type),
	KUNIT_CASE(flow_keys_of_the_caller),
	{}
};

FIXTURE_SUITE(tabhash_packets, cases);
