// SPDX-License-Identifier: GPL-2.0
/*
 * The module's answers, through debugfs. Write a seed and a question to
 * tabhash_oracle/hashes, or an Ethernet frame to tabhash_oracle/flow, and then read the
 * same file.
 */

#include <linux/debugfs.h>
#include <linux/etherdevice.h>
#include <linux/module.h>
#include <linux/tabhash/mixed.h>
#include <linux/tabhash/skb.h>
#include <linux/uaccess.h>

#include "../agree/forms.h"

static struct dentry *folder;
static char flow[128];
static u32 quoted_hash;
static struct question question;

static ssize_t oracle_write(struct file *f, const char __user *buf, size_t size, loff_t *pos)
{
	struct tabhash_mixed32 *mixed;
	u8 seed[TABHASH_SEED_SIZE];
	struct tabhash *h;

	if (size != sizeof(seed) + sizeof(question))
		return -EINVAL;
	if (copy_from_user(seed, buf, sizeof(seed)) ||
	    copy_from_user(&question, buf + sizeof(seed), sizeof(question)))
		return -EFAULT;
	h = tabhash_create_seeded(NULL, seed);
	mixed = tabhash_mixed32_create_seeded(NULL, seed);
	if (!IS_ERR(h) && !IS_ERR(mixed))
		answer(&question, h, mixed);
	tabhash_mixed32_destroy(mixed);
	tabhash_destroy(h);
	return PTR_ERR_OR_ZERO(h) ?: PTR_ERR_OR_ZERO(mixed) ?: size;
}

static ssize_t oracle_read(struct file *f, char __user *buf, size_t size, loff_t *pos)
{
	return simple_read_from_buffer(buf, size, pos, &question, sizeof(question));
}

static const struct file_operations oracle_fops = {
	.owner = THIS_MODULE,
	.read = oracle_read,
	.write = oracle_write,
};

static void describe(const struct sk_buff *skb)
{
	struct flow_keys keys;
	int len;

	flow[0] = '\0';
	if (!tabhash_skb_dissect(skb, &keys))
		return;
	if (keys.control.addr_type == FLOW_DISSECTOR_KEY_IPV4_ADDRS)
		len = sprintf(flow, "flow4 %pI4 %pI4", &keys.addrs.v4addrs.src,
			      &keys.addrs.v4addrs.dst);
	else
		len = sprintf(flow, "flow6 %pI6c %pI6c", &keys.addrs.v6addrs.src,
			      &keys.addrs.v6addrs.dst);
	sprintf(flow + len, " %u %u %u\n", ntohs(keys.ports.src), ntohs(keys.ports.dst),
		keys.basic.ip_proto);
}

static struct sk_buff *receive(const char __user *buf, size_t size)
{
	struct sk_buff *skb =
		size >= ETH_HLEN && size < PAGE_SIZE ? alloc_skb(size, GFP_KERNEL) : NULL;

	if (!skb || copy_from_user(skb_put(skb, size), buf, size)) {
		kfree_skb(skb);
		return NULL;
	}
	skb->protocol = eth_type_trans(skb, init_net.loopback_dev);
	skb_reset_network_header(skb);
	return skb;
}

static ssize_t flow_write(struct file *f, const char __user *buf, size_t size, loff_t *pos)
{
	struct sk_buff *skb = receive(buf, size);

	if (!skb)
		return -EINVAL;
	describe(skb);
	kfree_skb(skb);
	return size;
}

static ssize_t flow_read(struct file *f, char __user *buf, size_t size, loff_t *pos)
{
	return simple_read_from_buffer(buf, size, pos, flow, strlen(flow));
}

static const struct file_operations flow_fops = {
	.owner = THIS_MODULE,
	.read = flow_read,
	.write = flow_write,
};

/* Write a seed and a frame, and read the hash that a load balancer would take. */
static ssize_t quoted_write(struct file *f, const char __user *buf, size_t size, loff_t *pos)
{
	u8 seed[TABHASH_SEED_SIZE];
	struct flow_keys keys;
	struct sk_buff *skb;
	struct tabhash *h;

	if (size < sizeof(seed) || copy_from_user(seed, buf, sizeof(seed)))
		return -EINVAL;
	skb = receive(buf + sizeof(seed), size - sizeof(seed));
	if (!skb)
		return -EINVAL;
	tabhash_skb_dissect_quoted(skb, &keys, true);
	kfree_skb(skb);
	h = tabhash_create_seeded(NULL, seed);
	if (IS_ERR(h))
		return PTR_ERR(h);
	quoted_hash = tabhash_flow_keys(&keys, 0, h);
	tabhash_destroy(h);
	return size;
}

static ssize_t quoted_read(struct file *f, char __user *buf, size_t size, loff_t *pos)
{
	return simple_read_from_buffer(buf, size, pos, &quoted_hash, sizeof(quoted_hash));
}

static const struct file_operations quoted_fops = {
	.owner = THIS_MODULE,
	.read = quoted_read,
	.write = quoted_write,
};

static int __init oracle_init(void)
{
	folder = debugfs_create_dir("tabhash_oracle", NULL);
	debugfs_create_file("hashes", 0600, folder, NULL, &oracle_fops);
	debugfs_create_file("flow", 0600, folder, NULL, &flow_fops);
	debugfs_create_file("quoted", 0600, folder, NULL, &quoted_fops);
	return PTR_ERR_OR_ZERO(folder);
}

static void __exit oracle_exit(void)
{
	debugfs_remove(folder);
}

module_init(oracle_init);
module_exit(oracle_exit);
MODULE_DESCRIPTION("Answers questions about hashes, for the tests of tabhash");
MODULE_LICENSE("GPL");
