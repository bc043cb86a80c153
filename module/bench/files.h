/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASH_BENCH_FILES_H
#define TABHASH_BENCH_FILES_H

struct dentry;

#ifdef CONFIG_TABHASH_BENCH
void tabhash_bench_init(struct dentry *parent);
void tabhash_bench_exit(void);
#else
static inline void tabhash_bench_init(struct dentry *parent) { }
static inline void tabhash_bench_exit(void) { }
#endif

#endif /* TABHASH_BENCH_FILES_H */
