// SPDX-License-Identifier: GPL-2.0
/*
 * Feed UDP frames to the kernel as a driver would, and check where they come out. The files are
 * in debugfs, under ovn_feeder.
 *
 * frames	Each write adds a frame:
 *		"IN OUT SOURCE_MAC MAC SOURCE DESTINATION SOURCE_PORT PORT VNI GENEVE_OPTION".
 *		IN and OUT are devices. Unless the VNI is 0, the frame arrives through Geneve.
 * each		Write "FIRST COUNT" to send those frames, once each.
 * random	Write "PACKETS TRAIN" to send frames at random, each TRAIN times in a row. This
 *		fails with EIO unless every OUT sends as many packets as were meant for it.
 * ns		The nanoseconds for one packet of the last write to "random".
 */

#include <linux/debugfs.h>
#include <linux/etherdevice.h>
#include <linux/inet.h>
#include <linux/module.h>
#include <linux/nsproxy.h>
#include <linux/prandom.h>
#include <net/geneve.h>
#include <net/ip.h>
#include <net/ip6_checksum.h>

#define MAX_FRAMES	65536
#define MAX_IFINDEX	256
#define PAYLOAD		64
#define BUDGET		64	/* packets in one softirq, as in NAPI */

/* The ends of the tunnel, as in node.sh */
#define REMOTE_NODE	"192.0.2.2"
#define LOCAL_NODE	"192.0.2.1"

struct frame {
	u32 in, out, hash, len;
	u8 data[240];
};

struct headers {
	u8 source_mac[ETH_ALEN], mac[ETH_ALEN];
	char source[INET6_ADDRSTRLEN], destination[INET6_ADDRSTRLEN];
	u16 source_port, port;
};

static struct frame *frames;
static u32 n_frames, ns;
static struct dentry *folder;
static struct rnd_state order;

static bool push_ipv4(struct sk_buff *skb, const struct headers *h, struct udphdr *udp)
{
	struct iphdr *ip = skb_push(skb, sizeof(*ip));

	*ip = (struct iphdr){ .version = 4, .ihl = 5, .tot_len = htons(skb->len), .ttl = 64,
			      .protocol = IPPROTO_UDP };
	if (!in4_pton(h->source, -1, (u8 *)&ip->saddr, -1, NULL) ||
	    !in4_pton(h->destination, -1, (u8 *)&ip->daddr, -1, NULL))
		return false;
	ip_send_check(ip);
	udp->check = csum_tcpudp_magic(ip->saddr, ip->daddr, ntohs(udp->len), IPPROTO_UDP,
				       csum_partial(udp, ntohs(udp->len), 0));
	return true;
}

static bool push_ipv6(struct sk_buff *skb, const struct headers *h, struct udphdr *udp)
{
	struct ipv6hdr *ip = skb_push(skb, sizeof(*ip));

	*ip = (struct ipv6hdr){ .version = 6, .payload_len = udp->len, .hop_limit = 64,
				.nexthdr = IPPROTO_UDP };
	if (!in6_pton(h->source, -1, ip->saddr.s6_addr, -1, NULL) ||
	    !in6_pton(h->destination, -1, ip->daddr.s6_addr, -1, NULL))
		return false;
	udp->check = csum_ipv6_magic(&ip->saddr, &ip->daddr, ntohs(udp->len), IPPROTO_UDP,
				     csum_partial(udp, ntohs(udp->len), 0));
	return true;
}

/* Put UDP, IP and Ethernet before the data. Fails if an address is none. */
static bool push_headers(struct sk_buff *skb, const struct headers *h)
{
	struct udphdr *udp = skb_push(skb, sizeof(*udp));
	bool ipv6 = strchr(h->source, ':');
	struct ethhdr *ethernet;

	*udp = (struct udphdr){ htons(h->source_port), htons(h->port), htons(skb->len) };
	if (!(ipv6 ? push_ipv6(skb, h, udp) : push_ipv4(skb, h, udp)))
		return false;
	ethernet = skb_push(skb, ETH_HLEN);
	memcpy(ethernet->h_source, h->source_mac, ETH_ALEN);
	memcpy(ethernet->h_dest, h->mac, ETH_ALEN);
	ethernet->h_proto = htons(ipv6 ? ETH_P_IPV6 : ETH_P_IP);
	return true;
}

/* OVN's one option names the logical ports by which a packet came in and goes out. */
static bool push_tunnel(struct sk_buff *skb, const struct net_device *in, u16 source_port, u32 vni,
			u32 ports)
{
	struct headers outer = { { 2 }, {}, REMOTE_NODE, LOCAL_NODE, source_port, GENEVE_UDP_PORT };
	const __be32 geneve[] = { htonl(0x02400000 | ETH_P_TEB), htonl(vni << 8), htonl(0x01028001),
				  htonl(ports) };

	memcpy(skb_push(skb, sizeof(geneve)), geneve, sizeof(geneve));
	memcpy(outer.mac, in->dev_addr, ETH_ALEN);
	return push_headers(skb, &outer);
}

static int add_frame(const char *line)
{
	char in_name[IFNAMSIZ], out_name[IFNAMSIZ], source_mac[18], mac[18];
	struct net *net = current->nsproxy->net_ns;
	struct frame *frame = frames + n_frames;
	struct net_device *in, *out;
	struct sk_buff *skb;
	struct headers h;
	u32 vni, ports;
	bool built;

	if (n_frames == MAX_FRAMES)
		return -ENOSPC;
	if (sscanf(line, "%15s %15s %17s %17s %45s %45s %hu %hu %u %u", in_name, out_name,
		   source_mac, mac, h.source, h.destination, &h.source_port, &h.port, &vni,
		   &ports) != 10 || !mac_pton(source_mac, h.source_mac) || !mac_pton(mac, h.mac))
		return -EINVAL;
	in = __dev_get_by_name(net, in_name);
	out = __dev_get_by_name(net, out_name);
	if (!in || !out || max(in->ifindex, out->ifindex) >= MAX_IFINDEX)
		return -ENODEV;

	skb = alloc_skb(sizeof(frame->data), GFP_KERNEL);
	if (!skb)
		return -ENOMEM;
	skb_reserve(skb, sizeof(frame->data) - PAYLOAD);
	skb_put_zero(skb, PAYLOAD);
	built = push_headers(skb, &h) && (!vni || push_tunnel(skb, in, h.source_port, vni, ports));
	*frame = (struct frame){ in->ifindex, out->ifindex, prandom_u32_state(&order), skb->len };
	memcpy(frame->data, skb->data, skb->len);
	kfree_skb(skb);
	n_frames += built;
	return built ? 0 : -EINVAL;
}

/* The device has checked the sums and hashed the flow. Without a hash, no mask would be cached. */
static void receive(const struct frame *frame, struct net_device *in)
{
	struct sk_buff *skb = netdev_alloc_skb_ip_align(in, frame->len);

	if (!skb)
		return;
	skb_put_data(skb, frame->data, frame->len);
	skb->protocol = eth_type_trans(skb, in);
	skb->ip_summed = CHECKSUM_UNNECESSARY;
	skb->csum_level = 1;
	skb_set_hash(skb, frame->hash, PKT_HASH_TYPE_L4);
	netif_receive_skb(skb);
}

/* Packets from a tunnel go on in a softirq, which Linux 6.1 may leave to ksoftirqd. */
static void end_batch(void)
{
	local_bh_enable();
	while (local_softirq_pending())
		schedule();
}

static struct net_device *devices[MAX_IFINDEX];

static int send_each(const char *line)
{
	u32 first, count, i;

	if (sscanf(line, "%u %u", &first, &count) != 2)
		return -EINVAL;
	for (i = first; i < n_frames && i - first < count; i++) {
		local_bh_disable();
		receive(frames + i, devices[frames[i].in]);
		end_batch();
	}
	return 0;
}

static u64 packets_sent(struct net_device *device)
{
	struct rtnl_link_stats64 stats;

	return device ? dev_get_stats(device, &stats)->tx_packets : 0;
}

static int send_random(const char *line)
{
	static u64 expected[MAX_IFINDEX];
	const struct frame *frame = NULL;
	u32 packets, train, left = 0, i;
	u64 start;

	if (sscanf(line, "%u %u", &packets, &train) != 2 || !packets || !train || !n_frames)
		return -EINVAL;
	for (i = 0; i < MAX_IFINDEX; i++)
		expected[i] = packets_sent(devices[i]);

	start = ktime_get_ns();
	local_bh_disable();
	for (i = 1; i <= packets; i++, left--) {
		if (!left) {
			frame = frames + reciprocal_scale(prandom_u32_state(&order), n_frames);
			left = train;
		}
		expected[frame->out]++;
		receive(frame, devices[frame->in]);
		if (i % BUDGET == 0) {
			end_batch();
			local_bh_disable();
		}
	}
	end_batch();
	ns = div_u64(ktime_get_ns() - start, packets);

	for (frame = frames; frame < frames + n_frames; frame++)
		if (packets_sent(devices[frame->out]) != expected[frame->out])
			return -EIO;
	return 0;
}

/* RTNL keeps the devices from going away, and the writers apart. */
static ssize_t take_line(struct file *file, const char __user *from, size_t size, loff_t *at)
{
	int (*command)(const char *line) = file->private_data;
	char *line = memdup_user_nul(from, size);
	int i, err = 0;

	if (IS_ERR(line))
		return PTR_ERR(line);
	rtnl_lock();
	for (i = 0; i < MAX_IFINDEX; i++)
		devices[i] = __dev_get_by_index(current->nsproxy->net_ns, i);
	for (i = 0; i < n_frames && command != add_frame; i++)
		if (!devices[frames[i].in])
			err = -ENODEV;
	err = err ?: command(line);
	rtnl_unlock();
	kfree(line);
	return err ?: size;
}

static const struct file_operations line_fops = {
	.owner = THIS_MODULE,
	.open = simple_open,
	.write = take_line,
};

static int __init feeder_init(void)
{
	frames = kvcalloc(MAX_FRAMES, sizeof(*frames), GFP_KERNEL);
	if (!frames)
		return -ENOMEM;
	/* Every guest sends the same packets in the same order. */
	prandom_seed_state(&order, 1);
	folder = debugfs_create_dir(KBUILD_MODNAME, NULL);
	debugfs_create_file("frames", 0200, folder, add_frame, &line_fops);
	debugfs_create_file("each", 0200, folder, send_each, &line_fops);
	debugfs_create_file("random", 0200, folder, send_random, &line_fops);
	debugfs_create_u32("ns", 0400, folder, &ns);
	return 0;
}

static void __exit feeder_exit(void)
{
	debugfs_remove(folder);
	kvfree(frames);
}

module_init(feeder_init);
module_exit(feeder_exit);
MODULE_DESCRIPTION("Feeds frames to the ports of Open vSwitch");
MODULE_LICENSE("GPL");
