/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASH_MAP_MEMORY_H
#define TABHASH_MAP_MEMORY_H

#include <linux/tabhash/map.h>

/* When a kind of large allocation may next be tried. */
struct back_off {
	unsigned long pause;	/* 0 unless the last try failed */
	u64 failed_at;		/* in jiffies */
};

/* Where a map's memory is, and who is charged for it, whichever task allocates it. */
struct map_memory {
	struct mem_cgroup *memcg;
	gfp_t account;		/* 0 or __GFP_ACCOUNT */
	int node;
	struct back_off needed, optional;	/* these change under the map's mutex */
};

/* Call this in the task that creates the map. */
void tabhash_memory_init(struct map_memory *m, const struct tabhash_map_params *params);
void tabhash_memory_exit(struct map_memory *m);

/* Between these two, the map's cgroup is charged. Pass the result of the first to the second. */
struct mem_cgroup *tabhash_memory_enter(const struct map_memory *m);
void tabhash_memory_leave(const struct map_memory *m, struct mem_cgroup *outer);

/*
 * Zeroes, to be freed with kvfree(). They must fit @beside so many bytes that the map has already.
 * This may sleep, and may increase @size. If the map can do without them, pass @optional.
 */
void *tabhash_alloc_buckets(struct map_memory *m, size_t *size, size_t beside, bool optional);
/* Once there are buckets, say whether the rest of the table got its memory too. */
void tabhash_memory_tried(struct map_memory *m, bool optional, bool succeeded);
/* A node of zeroes, for a spill that has so many @nodes already. */
struct tabhash_spill *tabhash_alloc_spill(const struct map_memory *m, u32 nodes);

#endif /* TABHASH_MAP_MEMORY_H */
