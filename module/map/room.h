/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASH_MAP_ROOM_H
#define TABHASH_MAP_ROOM_H

#include <linux/memcontrol.h>

/* Pages that a map is allocating. Without this, two maps could count on the same ones. */
struct promise {
	struct list_head list;
	struct mem_cgroup *memcg;
	long pages;
};

/* The pages that are free for @memcg, which may be NULL. This is quick, and does not sleep. */
long tabhash_free_room(struct mem_cgroup *memcg);

/*
 * Return the pages that @p->memcg could get with reclaim, less those of earlier promises.
 * @p counts against later ones until it is released. Both may sleep.
 */
long tabhash_promise_room(struct promise *p);
void tabhash_release_room(struct promise *p);

#endif /* TABHASH_MAP_ROOM_H */
