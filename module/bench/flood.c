// SPDX-License-Identifier: GPL-2.0
/*
 * Suite "flood": tables that grow or are rebuilt while softirqs never run dry. A tasklet stands in
 * for a NAPI poll. With one CPU, the table's worker has to share that CPU with it.
 */

#include <linux/interrupt.h>

#include "map.h"
#include "rhashtable.h"

#define KEY_LEN		sizeof(struct tabhash_key4)
#define ENTRY_SIZE	(sizeof(struct bench_entry) + KEY_LEN)
#define BUDGET		64	/* packets in one poll */
#define PACKET_NS	1000	/* a packet takes at least so long */
#define BIN_NS		32	/* times are counted in bins of this width */
#define BINS		8192
#define ROUNDS		3
#define FULL_RHASHTABLE	98304	/* one more entry makes an rhashtable double */
#define PATIENCE	(120 * HZ)

struct latencies {
	u32 bin[BINS];
	u64 total_ns;
};

struct flood {
	struct tasklet_struct tasklet;
	struct completion done;
	bool stop;
	/* Handle one packet that arrives at @now. Return false when the flood is over. */
	bool (*packet)(struct flood *f, u64 now);

	const struct bench_contender *c;
	void *table;
	void *entries;
	u32 count, next, random;
	u32 refused, lost;
	size_t peak_bytes;
	struct latencies inserts, hits;
	const void *old_array;
	u64 end_ns;
};

static struct bench_entry *entry_at(const struct flood *f, size_t i)
{
	return f->entries + i * ENTRY_SIZE;
}

static void poll(struct tasklet_struct *tasklet)
{
	struct flood *f = from_tasklet(f, tasklet, tasklet);
	bool more = !READ_ONCE(f->stop);

	rcu_read_lock();
	f->peak_bytes = max(f->peak_bytes, f->c->bytes(f->table));
	for (int i = 0; i < BUDGET && more; i++) {
		u64 start = ktime_get_ns();

		more = f->packet(f, start);
		while (ktime_get_ns() - start < PACKET_NS)
			cpu_relax();
	}
	rcu_read_unlock();
	if (more)
		tasklet_schedule(tasklet);
	else
		complete(&f->done);
}

static int run(struct flood *f, bool (*packet)(struct flood *f, u64 now))
{
	long left;

	f->packet = packet;
	f->stop = false;
	init_completion(&f->done);
	tasklet_setup(&f->tasklet, poll);
	tasklet_schedule(&f->tasklet);
	left = wait_for_completion_killable_timeout(&f->done, PATIENCE);
	WRITE_ONCE(f->stop, true);
	tasklet_kill(&f->tasklet);
	return left > 0 ? 0 : left ? -EINTR : -ETIMEDOUT;
}

static void note(struct latencies *l, u64 ns)
{
	l->bin[min_t(u64, ns / BIN_NS, BINS - 1)]++;
	l->total_ns += ns;
}

/* The time that all but one in a thousand of @count took at most. */
static u32 tail_ns(const struct latencies *l, u32 count)
{
	u32 bin = BINS - 1, slower = l->bin[bin];

	while (bin && slower <= count / 1000)
		slower += l->bin[--bin];
	return (bin + 1) * BIN_NS;
}

/* Each packet begins a new flow, and looks up an older one. */
static bool new_flow(struct flood *f, u64 now)
{
	struct tabhash_key4 key = { .saddr = htonl(f->next) };
	struct bench_entry *e = entry_at(f, f->next++);
	u64 inserted;

	memcpy(e->key, &key, KEY_LEN);
	f->refused += !!f->c->insert(f->table, e);
	f->random = f->random * 1664525 + 1013904223;
	key.saddr = htonl(reciprocal_scale(f->random, f->next));
	inserted = ktime_get_ns();
	f->lost += !f->c->lookup(f->table, (const u8 *)&key, 1);
	note(&f->hits, ktime_get_ns() - inserted);
	note(&f->inserts, inserted - now);
	return f->next < f->count;
}

static int time_growth(struct flood *f, u32 *figures)
{
	int err = run(f, new_flow);

	if (WARN_ON_ONCE(f->lost && !f->refused))
		return -EIO;
	figures[FLOOD_INSERT] = div_u64(f->inserts.total_ns, f->count);
	figures[FLOOD_INSERT_TAIL] = tail_ns(&f->inserts, f->count);
	figures[FLOOD_HIT] = div_u64(f->hits.total_ns, f->count);
	figures[FLOOD_HIT_TAIL] = tail_ns(&f->hits, f->count);
	figures[FLOOD_PEAK] = f->peak_bytes / f->count;
	figures[FLOOD_REFUSED] = f->refused;
	return err;
}

/* The first packet starts a rekey of the map, or a doubling of the rhashtable. */
static bool await_rebuild(struct flood *f, u64 now)
{
	if (!f->old_array) {
		f->old_array = f->c->array(f->table);
		if (f->c->rekey)
			f->c->rekey(f->table);
		else
			new_flow(f, now);
	}
	f->end_ns = now;
	return f->c->array(f->table) == f->old_array;
}

static int time_rebuild(struct flood *f, u32 *figures)
{
	u64 start;
	int err;

	while (f->next < FULL_RHASHTABLE) {
		new_flow(f, 0);
		if (f->next % 16 == 0)
			f->c->settle(f->table);
	}
	start = ktime_get_ns();
	err = f->refused ? -ENOMEM : run(f, await_rebuild);
	figures[FLOOD_REBUILD] = div_u64(f->end_ns - start, NSEC_PER_USEC);
	return err;
}

static int take_turn(const struct bench_contender *c, void *entries, u32 count,
		     int (*measure)(struct flood *f, u32 *figures), u32 *figures)
{
	struct flood *f = tabhash_zalloc(sizeof(*f));
	int err;

	if (!f)
		return -ENOMEM;
	f->c = c;
	f->entries = entries;
	f->count = count;
	f->table = c->create(count, KEY_LEN);
	err = PTR_ERR_OR_ZERO(f->table) ?: measure(f, figures);
	if (!IS_ERR(f->table)) {
		c->settle(f->table);
		c->destroy(f->table);
	}
	kvfree(f);
	/* Old arrays are freed after a grace period, which must not fall into the next turn. */
	rcu_barrier();
	return err ?: bench_yield();
}

int tabhash_bench_flood(struct bench *b)
{
	const struct bench_contender *of[] = {
		tabhash_bench_growing_map, tabhash_bench_rhashtables(KEY_LEN)->jhash_short,
	};
	u32 count = b->params->table_max, figures[ARRAY_SIZE(of)][ROUNDS][FLOOD_FIGURES] = {};
	void *entries = tabhash_zalloc((count + 1) * ENTRY_SIZE);
	int err = entries ? 0 : -ENOMEM;

	for (int turn = 0; turn < ROUNDS * ARRAY_SIZE(of) && !err; turn++) {
		unsigned int who = turn % ARRAY_SIZE(of);
		u32 *own = figures[who][turn / ARRAY_SIZE(of)];

		err = take_turn(of[who], entries, count, time_growth, own);
		if (!err && count >= FULL_RHASHTABLE)
			err = take_turn(of[who], entries, FULL_RHASHTABLE, time_rebuild, own);
	}
	for (int who = 0; who < ARRAY_SIZE(of) && !err; who++)
		tabhash_report_flood(b->report, of[who]->name, count, figures[who], ROUNDS);
	kvfree(entries);
	return err;
}
