/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASHCTL_HASH_H
#define TABHASHCTL_HASH_H

#include "command.h"

void run_hash(const struct options *o);
void run_tables(const struct options *o);

#endif /* TABHASHCTL_HASH_H */
