// SPDX-License-Identifier: GPL-2.0
/*
 * A flow meter, for the network namespace that loads it. It uses tabhash in three
 * ways: to find a flow, to sample flows, and to count distinct ones in 4 KiB.
 * Documentation/flowmeter.rst says how to run it.
 */

#include <linux/module.h>
#include <linux/netdevice.h>
#include <linux/netfilter.h>
#include <linux/netfilter_bridge.h>
#include <linux/nsproxy.h>
#include <linux/proc_fs.h>
#include <linux/seq_file.h>
#include <linux/tabhash/map.h>
#include <linux/tabhash/mixed.h>
#include <linux/tabhash/skb.h>
#include <linux/tabhash/twisted.h>
#include <linux/version.h>

/* 6.4 gives hex2bin() this header, and later kernel.h stops including it. */
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 4, 0)
#include <linux/hex.h>
#endif

static unsigned int max_flows = 65536;
module_param(max_flows, uint, 0444);
MODULE_PARM_DESC(max_flows, "Flows to keep at most, 1 to 4194304");

static unsigned int idle_seconds = 60;
module_param(idle_seconds, uint, 0444);
MODULE_PARM_DESC(idle_seconds, "Forget a flow after this long without a packet, 1 to 86400");

static unsigned int sample = 1;
module_param(sample, uint, 0444);
MODULE_PARM_DESC(sample, "Keep one flow in this many");

static char *seed;
module_param(seed, charp, 0);
MODULE_PARM_DESC(seed, "64 hex digits; meters with one seed sample the same flows");

/* Every byte of a key is hashed, so it has no padding. IPv4 uses the first word of an address. */
struct flow_key {
	struct tabhash_key6 tuple;
	u32 family;
};

struct flow {
	struct flow_key key;
	atomic64_t packets, bytes;
	unsigned long seen;
	struct rcu_head rcu;
};

/* One: finding a flow. The map has a fixed size, and so never turns a flow away early. */
static const struct tabhash_map_params flow_params = {
	.key_offset = offsetof(struct flow, key),
	.key_len = sizeof(struct flow_key),
};

static struct net *meter_net;
static struct tabhash_map *flows;
static atomic64_t turned_away, expired;

/*
 * Two: sampling. Each packet of a flow, in either direction, gets the same answer. New
 * code should take mixed32, which is more even on regular keys. Here the
 * scheme must not change, because a stored seed must always sample the same flows.
 */
static struct tabhash_twisted32 *sampler;

static bool is_sampled(struct tabhash_key6 tuple, u32 family)
{
	tabhash_key6_order(&tuple);
	return !reciprocal_scale(tabhash_twisted32_flow6_key(&tuple, family, sampler), sample);
}

/*
 * Three: counting distinct flows. These are the registers of a HyperLogLog sketch.
 * "chance" is the probability that a new flow makes some register grow. Each time one
 * does, the estimate grows by 1 / chance. This is unbiased, with a standard error of at
 * most about 0.83 / sqrt(REGISTERS), or 1.3%.
 */
#define REGISTER_BITS	12
#define REGISTERS	BIT(REGISTER_BITS)
#define CERTAIN		BIT_ULL(32 + REGISTER_BITS)
#define ONE_FLOW	BIT_ULL(16)

static struct tabhash_mixed64 *counter;
static DEFINE_SPINLOCK(sketch_lock);
static u8 registers[REGISTERS];
static u64 chance = CERTAIN;
static atomic64_t estimate;

static void count_distinct(const struct flow_key *key)
{
	u64 hash = tabhash_mixed64_flow6_key(&key->tuple, key->family, counter);
	u8 *reg = &registers[hash >> (64 - REGISTER_BITS)];
	u8 rank = __ffs((u32)hash | BIT(31)) + 1;

	if (rank <= READ_ONCE(*reg))
		return;
	spin_lock_bh(&sketch_lock);
	if (rank > *reg) {
		atomic64_add(div64_u64(CERTAIN * ONE_FLOW, chance), &estimate);
		chance -= BIT_ULL(32 - *reg) - BIT_ULL(32 - rank);
		WRITE_ONCE(*reg, rank);
	}
	spin_unlock_bh(&sketch_lock);
}

static struct flow *add_flow(const struct flow_key *key)
{
	struct flow *flow = kzalloc(sizeof(*flow), GFP_ATOMIC | __GFP_NOWARN), *other;

	if (!flow)
		return NULL;
	flow->key = *key;
	flow->seen = jiffies;
	other = tabhash_map_insert_or_get(flows, flow, flow_params);
	if (!other)
		return flow;
	/* Another CPU has just added this flow, or the map is full. */
	kfree(flow);
	return IS_ERR(other) ? NULL : other;
}

static bool was_counted(const struct sk_buff *skb, const struct nf_hook_state *state)
{
#if IS_ENABLED(CONFIG_BRIDGE_NETFILTER)
	const struct nf_bridge_info *bridged = nf_bridge_info_get(skb);

	/* br_netfilter has shown us this packet at the bridge's port. Now it is delivered to IP. */
	if (state->in && bridged && !bridged->in_prerouting)
		return true;
#endif
	/* What comes in on the loopback device was counted as it went out. */
	return state->in && state->in->flags & IFF_LOOPBACK;
}

/* Netfilter calls this under rcu_read_lock(). */
static unsigned int meter(void *priv, struct sk_buff *skb, const struct nf_hook_state *state)
{
	struct flow_key key = {};
	struct flow_keys keys;
	struct flow *flow;

	if (was_counted(skb, state) || !tabhash_skb_dissect(skb, &keys))
		return NF_ACCEPT;
	if (keys.control.addr_type == FLOW_DISSECTOR_KEY_IPV4_ADDRS) {
		key.family = NFPROTO_IPV4;
		key.tuple.saddr.s6_addr32[0] = keys.addrs.v4addrs.src;
		key.tuple.daddr.s6_addr32[0] = keys.addrs.v4addrs.dst;
	} else {
		key.family = NFPROTO_IPV6;
		key.tuple.saddr = keys.addrs.v6addrs.src;
		key.tuple.daddr = keys.addrs.v6addrs.dst;
	}
	key.tuple.sport = keys.ports.src;
	key.tuple.dport = keys.ports.dst;
	key.tuple.proto = keys.basic.ip_proto;

	count_distinct(&key);
	if (sample > 1 && !is_sampled(key.tuple, key.family))
		return NF_ACCEPT;

	flow = tabhash_map_lookup(flows, &key, flow_params) ?: add_flow(&key);
	if (flow) {
		atomic64_inc(&flow->packets);
		atomic64_add(skb->len, &flow->bytes);
		WRITE_ONCE(flow->seen, jiffies);
	} else {
		atomic64_inc(&turned_away);
	}
	return NF_ACCEPT;
}

static const struct nf_hook_ops hooks[] = {
	{ .hook = meter, .pf = NFPROTO_INET, .hooknum = NF_INET_PRE_ROUTING, .priority = INT_MIN },
	{ .hook = meter, .pf = NFPROTO_INET, .hooknum = NF_INET_LOCAL_OUT, .priority = INT_MIN },
};

static void expire(struct work_struct *work)
{
	struct tabhash_map_walk walk = {};
	struct flow *flow;

	do {
		rcu_read_lock();
		flow = tabhash_map_walk_next(flows, &walk);
		if (!IS_ERR_OR_NULL(flow) &&
		    time_is_before_jiffies(READ_ONCE(flow->seen) + idle_seconds * HZ) &&
		    !tabhash_map_remove(flows, flow, flow_params)) {
			kfree_rcu(flow, rcu);
			atomic64_inc(&expired);
		}
		rcu_read_unlock();
		cond_resched();
	} while (flow);
	schedule_delayed_work(to_delayed_work(work), idle_seconds * HZ / 2);
}

static DECLARE_DELAYED_WORK(expire_work, expire);

/*
 * seq_file may show a record twice, if its buffer was too small the first time. So showing
 * takes the step from "walk" to "after", and only flows_next() commits to it.
 */
struct listing {
	struct tabhash_map_walk walk, after;
	bool last, ended;
};

static void *flows_start(struct seq_file *m, loff_t *pos)
{
	struct listing *listing = m->private;

	if (!*pos)
		*listing = (struct listing){};
	return listing->ended ? NULL : listing;
}

static void *flows_next(struct seq_file *m, void *v, loff_t *pos)
{
	struct listing *listing = v;

	cond_resched();
	++*pos;
	listing->walk = listing->after;
	listing->ended = listing->last;
	return flows_start(m, pos);
}

static void flows_stop(struct seq_file *m, void *v)
{
}

static void show_flow(struct seq_file *m, const struct flow *flow)
{
	const struct tabhash_key6 *t = &flow->key.tuple;

	if (flow->key.family == NFPROTO_IPV4)
		seq_printf(m, "flow4 %pI4 %pI4", &t->saddr, &t->daddr);
	else
		seq_printf(m, "flow6 %pI6c %pI6c", &t->saddr, &t->daddr);
	seq_printf(m, " %u %u %u packets=%lld bytes=%lld\n", ntohs(t->sport), ntohs(t->dport),
		   t->proto, atomic64_read(&flow->packets), atomic64_read(&flow->bytes));
}

static int flows_show(struct seq_file *m, void *v)
{
	struct listing *listing = v;
	const struct flow *flow;

	listing->after = listing->walk;
	rcu_read_lock();
	flow = tabhash_map_walk_next(flows, &listing->after);
	if (!IS_ERR_OR_NULL(flow))
		show_flow(m, flow);
	rcu_read_unlock();
	listing->last = !flow;
	return 0;
}

static const struct seq_operations flows_ops = {
	.start = flows_start, .next = flows_next, .stop = flows_stop, .show = flows_show,
};

static int stats_show(struct seq_file *m, void *unused)
{
	struct tabhash_map_stats stats;
	unsigned int fullest = ARRAY_SIZE(stats.fill) - 1, i;

	tabhash_map_get_stats(flows, &stats);
	while (!stats.fill[fullest])
		fullest--;
	seq_printf(m, "flows %u\nexpired %lld\nturned_away %lld\ndistinct %llu\n",
		   stats.entries, atomic64_read(&expired), atomic64_read(&turned_away),
		   (u64)atomic64_read(&estimate) / ONE_FLOW);
	seq_printf(m, "longest_chain %u\nchains", fullest);
	for (i = 0; i <= fullest; i++)
		seq_printf(m, " %u:%u", i, stats.fill[i]);
	seq_putc(m, '\n');
	return 0;
}

static void free_flow(void *flow, void *unused)
{
	kfree(flow);
}

static int __init create_hashers(void)
{
	u8 bytes[TABHASH_SEED_SIZE];

	if (!seed)
		get_random_bytes(bytes, sizeof(bytes));
	else if (strlen(seed) != 2 * sizeof(bytes) || hex2bin(bytes, seed, sizeof(bytes)))
		return -EINVAL;
	/* One seed gives unrelated tables to different schemes. */
	sampler = tabhash_twisted32_create_seeded("flowmeter.sampler", bytes);
	counter = tabhash_mixed64_create_seeded("flowmeter.counter", bytes);
	memzero_explicit(bytes, sizeof(bytes));
	return PTR_ERR_OR_ZERO(sampler) ?: PTR_ERR_OR_ZERO(counter);
}

static int __init flowmeter_init(void)
{
	int err;

	if (!max_flows || max_flows > 4 << 20 || !idle_seconds || idle_seconds > 86400 || !sample)
		return -EINVAL;

	meter_net = get_net(current->nsproxy->net_ns);
	flows = tabhash_map_create(max_flows, &flow_params);
	err = PTR_ERR_OR_ZERO(flows) ?: create_hashers();
	if (err)
		goto err_table;

	err = -ENOMEM;
	if (!proc_create_seq_private("flowmeter", 0400, meter_net->proc_net, &flows_ops,
				     sizeof(struct listing), NULL))
		goto err_table;
	if (!proc_create_single("flowmeter_stats", 0400, meter_net->proc_net, stats_show))
		goto err_flows_file;
	err = nf_register_net_hooks(meter_net, hooks, ARRAY_SIZE(hooks));
	if (err)
		goto err_stats_file;
	schedule_delayed_work(&expire_work, idle_seconds * HZ);
	return 0;

err_stats_file:
	/* Some of the hooks may have run. */
	synchronize_net();
	remove_proc_entry("flowmeter_stats", meter_net->proc_net);
err_flows_file:
	remove_proc_entry("flowmeter", meter_net->proc_net);
err_table:
	tabhash_map_free_and_destroy(flows, free_flow, NULL);
	tabhash_mixed64_destroy(counter);
	tabhash_twisted32_destroy(sampler);
	put_net(meter_net);
	return err;
}

static void __exit flowmeter_exit(void)
{
	nf_unregister_net_hooks(meter_net, hooks, ARRAY_SIZE(hooks));
	/* After this no packet is using the table or the hashers. */
	synchronize_net();
	cancel_delayed_work_sync(&expire_work);
	remove_proc_entry("flowmeter_stats", meter_net->proc_net);
	remove_proc_entry("flowmeter", meter_net->proc_net);
	tabhash_map_free_and_destroy(flows, free_flow, NULL);
	tabhash_mixed64_destroy(counter);
	tabhash_twisted32_destroy(sampler);
	put_net(meter_net);
}

module_init(flowmeter_init);
module_exit(flowmeter_exit);
MODULE_DESCRIPTION("A flow meter, as a sample user of tabhash");
MODULE_LICENSE("GPL");
