// SPDX-License-Identifier: GPL-2.0
/* Suite "cpus": how the flow map scales from one CPU to two. With one CPU it has no rows. */

#include <linux/kthread.h>
#include <linux/prandom.h>
#include <linux/tabhash/map.h>

#include "bench.h"

#define GROUP	256	/* entries that a writer removes, and then inserts again */
#define SPELL	50	/* a sample lasts this many times sample_us */

static const struct tabhash_map_params params = { .key_len = sizeof(struct tabhash_key4) };

struct player {
	/* Do a group of operations, and return their number, or 0 for a wrong result. */
	unsigned int (*play)(struct player *p);
	struct tabhash_map *map;
	struct tabhash_key4 *keys;	/* its own half of the map's */
	u32 count, next;
	struct rnd_state random;
	u64 ns, operations;
	atomic_t *absent;		/* players that have yet to start */
	struct completion done;
} ____cacheline_aligned;

static unsigned int reader(struct player *p)
{
	unsigned int i, found = 0;

	rcu_read_lock();
	for (i = 0; i < GROUP; i++) {
		p->next = p->next * 1664525 + 1013904223;
		found += !!tabhash_map_lookup(p->map, p->keys + reciprocal_scale(p->next, p->count),
					      params);
	}
	rcu_read_unlock();
	return found == GROUP ? GROUP : 0;
}

static unsigned int writer(struct player *p)
{
	struct tabhash_key4 *keys = p->keys +
		reciprocal_scale(prandom_u32_state(&p->random), p->count - GROUP);
	struct tabhash_key4 *key;
	int err = 0;

	/* The keys get new buckets, as new flows would. */
	for (key = keys; key < keys + GROUP; key++)
		err |= tabhash_map_remove(p->map, key, params);
	for (key = keys; key < keys + GROUP; key++) {
		key->saddr = (__force __be32)((__force u32)key->saddr + 1);
		err |= tabhash_map_insert(p->map, key, params);
	}
	return err ? 0 : 2 * GROUP;
}

static int play(void *player)
{
	struct player *p = player;
	u64 start, goal = p->ns;
	unsigned int done;

	atomic_dec(p->absent);
	while (atomic_read(p->absent) && !kthread_should_stop())
		cond_resched();
	start = ktime_get_ns();
	do {
		done = p->play(p);
		p->operations = done ? p->operations + done : 0;
		p->ns = ktime_get_ns() - start;
		cond_resched();
	} while (done && p->ns < goal);
	complete(&p->done);
	return 0;
}

/* Run the first @n of @players at once, each on a CPU of its own. */
static int run_players(const struct bench *b, struct player *players, unsigned int n)
{
	struct task_struct *tasks[2];
	atomic_t absent = ATOMIC_INIT(n);
	int i, started, cpu = -1, err = 0;

	for (started = 0; started < n; started++) {
		struct player *p = &players[started];

		p->ns = (u64)SPELL * b->sample_us * NSEC_PER_USEC;
		p->operations = 0;
		p->absent = &absent;
		init_completion(&p->done);
		tasks[started] = kthread_create(play, p, "tabhash-bench");
		err = PTR_ERR_OR_ZERO(tasks[started]);
		if (err)
			break;
		get_task_struct(tasks[started]);
		cpu = cpumask_next(cpu, cpu_online_mask);
		if (cpu < nr_cpu_ids)
			kthread_bind(tasks[started], cpu);
	}
	for (i = 0; i < started && !err; i++)
		wake_up_process(tasks[i]);
	for (i = 0; i < started; i++) {
		if (started == n) {
			wait_for_completion(&players[i].done);
			err = WARN_ON_ONCE(!players[i].operations) ? -EIO : err;
		}
		kthread_stop(tasks[i]);
		put_task_struct(tasks[i]);
	}
	return err;
}

typedef unsigned int (*play_fn)(struct player *p);

static const struct game {
	const char *mode;
	play_fn play[2];
} games[] = {
	{ "readers", { reader, reader } },
	{ "reader_writer", { reader, writer } },
	{ "writers", { writer, writer } },
};

/* A time is for one operation of the first player's kind, by all who play that kind. */
static int time_game(struct bench *b, const struct bench_label *label, const struct game *game,
		     struct player *players)
{
	static const char * const names[] = { "two_cpus", "one_cpu" };
	unsigned int rounds = b->params->rounds, turn, alone;
	u64 operations;
	int err;

	players[0].play = game->play[0];
	players[1].play = game->play[1];
	for (turn = 0; turn < 2 * rounds; turn++) {
		alone = (turn + turn / 2) % 2;
		err = bench_yield() ?: run_players(b, players, 2 - alone);
		if (err)
			return err;
		operations = players[0].operations;
		if (!alone && game->play[0] == game->play[1])
			operations += div64_u64(players[1].operations * players[0].ns,
						players[1].ns ?: 1);
		b->samples[alone * rounds + turn / 2] = bench_ps_each(players[0].ns, operations);
	}
	return tabhash_report_times(b->report, label, game->mode, names, 2, b->samples, rounds);
}

static int row(struct bench *b, u32 entries)
{
	struct tabhash_map *map = tabhash_map_create(entries + entries / 8, &params);
	struct tabhash_key4 *keys = tabhash_zalloc(entries * sizeof(*keys));
	struct player *players = tabhash_zalloc(2 * sizeof(*players));
	int err = keys && players ? PTR_ERR_OR_ZERO(map) : -ENOMEM;
	struct bench_label label = { "cpus" };
	u32 i;

	snprintf(label.key, sizeof(label.key), "16B/%u", entries);
	for (i = 0; i < entries && !err; i++) {
		keys[i].daddr = htonl(i);
		err = bench_yield() ?: tabhash_map_insert(map, &keys[i], params);
	}
	for (i = 0; i < 2 && !err; i++) {
		players[i] = (struct player){ NULL, map, keys + i * (entries / 2), entries / 2 };
		prandom_seed_state(&players[i].random, b->seed + i);
	}
	for (i = 0; i < ARRAY_SIZE(games) && !err; i++)
		err = time_game(b, &label, &games[i], players);
	tabhash_map_destroy(map);
	kvfree(players);
	kvfree(keys);
	return err;
}

int tabhash_bench_cpus(struct bench *b)
{
	static const unsigned int counts[] = { 1000, 100000, 1000000 };
	int i, err = 0;

	for (i = 0; i < ARRAY_SIZE(counts) && num_online_cpus() > 1 && !err; i++)
		if (counts[i] <= b->params->table_max)
			err = row(b, counts[i]);
	return err;
}
