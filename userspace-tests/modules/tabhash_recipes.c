// SPDX-License-Identifier: GPL-2.0
/*
 * Runs the recipes of Documentation/map.rst, which host/users.sh extracts into recipes.h.
 * Loading this runs the one that the parameter names, and fails if that goes wrong.
 */

#include <linux/delay.h>
#include <linux/module.h>
#include <linux/net.h>
#include <linux/proc_fs.h>
#include <net/genetlink.h>

#include "recipes.h"

#define CONNS 2500	/* more than one skb of a dump holds, or one budget of the collector */

static char *recipe = "";
module_param(recipe, charp, 0);

/* Connection i has the source port i. */
static int add(u32 first, u32 end)
{
	int err = 0;

	for (; first < end && !err; first++)
		err = conn_add(&(struct tabhash_key6){ .sport = htons(first) });
	return err;
}

static struct conn *find(u32 i)
{
	return tabhash_map_lookup(conns, &(struct tabhash_key6){ .sport = htons(i) }, conn_params);
}

/* In place of the manual's map, which is nearly empty with so few entries. */
static int start_small(u32 max_entries)
{
	struct tabhash_map_params params = conn_params;

	params.min_entries = 1;
	tabhash_map_destroy(conns);
	conns = tabhash_map_create(max_entries, &params);
	return PTR_ERR_OR_ZERO(conns);
}

static const struct genl_ops dump_op = { .cmd = 1, .dumpit = conns_dump };
static struct genl_family family = {
	.name = "tabhash_recipes", .module = THIS_MODULE, .ops = &dump_op, .n_ops = 1,
};

static u8 seen[2 * CONNS];
static bool interrupted;

/* Read one skb of the dump. Return 1 if more are to come. */
static int receive(struct socket *sock)
{
	static u8 buffer[4096] __aligned(8);
	struct kvec vec = { buffer, sizeof(buffer) };
	struct nlmsghdr *nlh;
	int left, len;

	len = kernel_recvmsg(sock, &(struct msghdr){}, &vec, 1, sizeof(buffer), MSG_DONTWAIT);
	nlmsg_for_each_msg(nlh, (struct nlmsghdr *)buffer, len, left) {
		const struct tabhash_key6 *key = nlmsg_data(nlh);

		interrupted |= nlh->nlmsg_flags & NLM_F_DUMP_INTR;
		if (nlh->nlmsg_type != family.id)
			return nlh->nlmsg_type == NLMSG_DONE ? 0 : -EPROTO;
		seen[ntohs(key->sport)]++;
	}
	return len < 0 ? len : 1;
}

/* Dump the map over netlink. After the first skb, add @more connections. */
static int dump(u32 more)
{
	struct {
		struct nlmsghdr nlh;
		struct genlmsghdr genl;
	} request = { { sizeof(request), 0, NLM_F_REQUEST | NLM_F_DUMP }, { dump_op.cmd } };
	struct kvec vec = { &request, sizeof(request) };
	struct socket *sock;
	int result = genl_register_family(&family);

	if (result)
		return result;
	result = sock_create_kern(&init_net, AF_NETLINK, SOCK_RAW, NETLINK_GENERIC, &sock);
	if (result)
		goto out;
	request.nlh.nlmsg_type = family.id;
	result = kernel_sendmsg(sock, &(struct msghdr){}, &vec, 1, sizeof(request));
	if (result > 0)
		result = add(CONNS, CONNS + more) ?: 1;
	tabhash_map_flush_work(conns);
	while (result > 0)
		result = receive(sock);
	sock_release(sock);
out:
	genl_unregister_family(&family);
	return result;
}

static bool dump_has_each_once(void)
{
	return !add(0, CONNS) && !dump(0) && !memchr_inv(seen, 1, CONNS) && !interrupted;
}

static bool dump_reports_growth(void)
{
	return !start_small(2 * CONNS) && !add(0, CONNS) && !dump(CONNS) &&
	       !memchr(seen, 0, CONNS) && interrupted;
}

/* Make every other connection idle, and wait until the collector has removed just those. */
static bool collects_the_idle(u32 parity)
{
	u32 wanted = tabhash_map_count(conns) - CONNS / 2, wrong = 0;

	rcu_read_lock();
	for (u32 i = parity; i < CONNS; i += 2)
		WRITE_ONCE(find(i)->last_used, jiffies - 61 * HZ);
	rcu_read_unlock();
	for (int waits = 0; waits < 1000 && tabhash_map_count(conns) > wanted; waits++)
		msleep(20);
	rcu_read_lock();
	for (u32 i = parity; i < CONNS; i += 2)
		wrong += !!find(i);
	rcu_read_unlock();
	return !wrong && tabhash_map_count(conns) == wanted;
}

static bool collector_runs_again(void)
{
	bool good;

	schedule_delayed_work(&conns_collector, 0);
	good = !add(0, CONNS) && collects_the_idle(0) && collects_the_idle(1);
	cancel_delayed_work_sync(&conns_collector);
	return good;
}

static bool eviction_makes_room(void)
{
	u32 wrong = 0;

	if (start_small(CONNS) || add(0, CONNS))
		return false;
	tabhash_map_flush_work(conns);
	for (u32 i = CONNS; i < 5 * CONNS; i++) {
		wrong += add(i, i + 1) != -ENOSPC;
		rcu_read_lock();
		conn_evict();
		rcu_read_unlock();
		wrong += !!add(i, i + 1);
	}
	return !wrong;
}

static bool run(void)
{
	if (!strcmp(recipe, "dump"))
		return dump_has_each_once();
	if (!strcmp(recipe, "growing-dump"))
		return dump_reports_growth();
	if (!strcmp(recipe, "collect"))
		return collector_runs_again();
	if (!strcmp(recipe, "evict"))
		return eviction_makes_room();
	/* The test reads this file itself. */
	return !strcmp(recipe, "show") && !add(0, 500) &&
	       proc_create_single("conns", 0400, NULL, conns_show);
}

static void free_conn(void *conn, void *unused)
{
	kfree(conn);
}

static int __init recipes_init(void)
{
	if (!conns_init() && run())
		return 0;
	tabhash_map_free_and_destroy(conns, free_conn, NULL);
	return -EIO;
}

static void __exit recipes_exit(void)
{
	if (!strcmp(recipe, "show"))
		remove_proc_entry("conns", NULL);
	tabhash_map_free_and_destroy(conns, free_conn, NULL);
}

module_init(recipes_init);
module_exit(recipes_exit);
MODULE_DESCRIPTION("Runs the recipes of the flow map's manual");
MODULE_LICENSE("GPL");
