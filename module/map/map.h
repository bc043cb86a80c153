/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASH_MAP_MAP_H
#define TABHASH_MAP_MAP_H

void tabhash_maps_exit(void);

#endif /* TABHASH_MAP_MAP_H */
