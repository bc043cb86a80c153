/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/* What a BPF program and its loader share. Include <tabhash.bpf.h> or <tabhash.h> for it. */
#ifndef _TABHASH_BPF_TABLES_H
#define _TABHASH_BPF_TABLES_H

#include <tabhash/everyday.h>
#include <tabhash/mixed.h>

/* The hasher of a BPF program, which its loader fills. Its members are private. */
struct tabhash_bpf {
	struct tabhash_tables tables;
	uint64_t filled;
};

struct tabhash_mixed32_bpf {
	struct tabhash_mixed32_tables tables;
	uint64_t filled;
};

#endif /* _TABHASH_BPF_TABLES_H */
