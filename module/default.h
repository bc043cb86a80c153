/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASH_DEFAULT_H
#define TABHASH_DEFAULT_H

#ifdef CONFIG_TABHASH_DEFAULT
int tabhash_default_init(void);
void tabhash_default_exit(void);
#else
static inline int tabhash_default_init(void)
{
	return 0;
}

static inline void tabhash_default_exit(void)
{
}
#endif

#endif /* TABHASH_DEFAULT_H */
