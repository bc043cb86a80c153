/* SPDX-License-Identifier: GPL-2.0 */
/* What an architecture's batch code gives the rest of the module. */
#ifndef TABHASH_VECTOR_H
#define TABHASH_VECTOR_H

#include <linux/types.h>

#if defined(CONFIG_X86_64) && !defined(CONFIG_TABHASH_SCALAR)
void tabhash_vector_init(void);
size_t tabhash_vector_size(void);
void tabhash_vector_fill(void *extra, const void *tables);
const char *tabhash_vector_path(void);
#else
#define tabhash_vector_size NULL
#define tabhash_vector_fill NULL

static inline void tabhash_vector_init(void)
{
}

static inline const char *tabhash_vector_path(void)
{
	return "scalar";
}
#endif

#endif /* TABHASH_VECTOR_H */
