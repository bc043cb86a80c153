/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASH_MAP_REBUILD_H
#define TABHASH_MAP_REBUILD_H

#include "table.h"

int tabhash_rebuild_init(void);
void tabhash_rebuild_exit(void);
/* The workqueue of all maps. */
void tabhash_rebuild_queue(struct work_struct *work);
void tabhash_rebuild_flush(void);

/* Give @map its first table. */
int tabhash_rebuild_start(struct map *map, const u8 *seed);
/* Once this returns, the worker reads no object again. It returns the table, with a reference. */
struct map_table *tabhash_rebuild_abandon(struct map *map);
/* Wait for the worker, and free the table. */
void tabhash_rebuild_stop(struct map *map);
/* Wake the worker if @t, the map's newest table, needs resizing or rekeying. */
void tabhash_rebuild_if_due(struct map *map, struct map_table *t);

#endif /* TABHASH_MAP_REBUILD_H */
