#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# btf.sh SERIES: print the vmlinux.h of Debian's kernel of that series, as bpftool writes it.
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../lib.sh"

need bpf
kernel=$("$TOP/scripts/guest/kernel.sh" "stock-$1")
source=$("$TOP/scripts/guest/source.sh")

extract() { sh "$source/scripts/extract-vmlinux" "$kernel/image" >"$1/vmlinux"; }

bpftool btf dump file "$(cached "elf-${kernel##*/}" extract)/vmlinux" format c
