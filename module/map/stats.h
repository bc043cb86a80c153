/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASH_MAP_STATS_H
#define TABHASH_MAP_STATS_H

#include "private.h"

struct seq_file;

/* The list of maps, which the debugfs file "maps" shows. */
int tabhash_maps_add(struct map *map);
void tabhash_maps_del(struct map *map);
struct map *tabhash_maps_first(void);
int tabhash_maps_show(struct seq_file *m, void *unused);

#endif /* TABHASH_MAP_STATS_H */
