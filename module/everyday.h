/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASH_EVERYDAY_H
#define TABHASH_EVERYDAY_H

int tabhash_default_init(void);
void tabhash_default_exit(void);

#endif /* TABHASH_EVERYDAY_H */
