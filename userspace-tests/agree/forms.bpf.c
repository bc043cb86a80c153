// SPDX-License-Identifier: GPL-2.0
/* BPF's answers. With WITH_VMLINUX_H this shows that the header compiles that way too. */

#ifdef WITH_VMLINUX_H
#include <vmlinux.h>
#else
#include <linux/bpf.h>
#endif
#include <bpf/bpf_helpers.h>
#include <tabhash.bpf.h>

#include "forms.h"

TABHASH_BPF_DEFINE(hasher);
TABHASH_MIXED32_BPF_DEFINE(mixer);
struct question question;

SEC("xdp")
int ask(void *context)
{
	answer(&question, tabhash_bpf(&hasher), tabhash_mixed32_bpf(&mixer));
	return 0;
}

char LICENSE[] SEC("license") = "GPL";
