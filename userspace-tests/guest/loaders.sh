#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# BPF programs get their tables from tabhashctl. bpftool loads them or, with the argument "go",
# samples/go does.
# shellcheck source=userspace-tests/ktap.sh
. /tests/ktap.sh

object=/loaders.bpf.o pins=/sys/fs/bpf

set_up() {
	mount -t bpf none $pins
	new_seed one
}

tear_down() { umount $pins; }

new_seed() {
	yes "$1" | head -c 32 >seed
	tabhashctl tables --seed-file seed >./tables
	wanted_hash=$(tabhashctl hash --seed-file seed 192.0.2.1 192.0.2.2 4000 53 17)
}

# returns PROGRAM
returns() {
	head -c 64 /dev/zero >packet
	bpftool -j prog run pinned "$pins/programs/$1" data_in packet >result &&
		has result '"retval":[0-9]' && printf %08x "$(jq .retval result)"
}

# These are the commands of Documentation/bpf.rst.
tabhashctl_fills_and_rekeys_a_map() {
	bpftool prog loadall /map-only.bpf.o $pins/programs pinmaps $pins/maps
	expect "$(returns in_map)" 00000000
	for word in two three; do
		new_seed $word
		tabhashctl tables --seed-file seed --map $pins/maps/hashers
		expect "$(returns in_map)" "$wanted_hash"
	done
	refused 1 'not for tables of this scheme' tabhashctl tables --seed-file seed --scheme mixed32 \
		--map $pins/maps/hashers
	expect "$(returns in_map)" "$wanted_hash"
	bpftool map create $pins/other type array key 4 value 4 entries 1 name other
	refused 1 'no map of TABHASH' tabhashctl tables --seed-file seed --map $pins/other
	refused 1 'no pinned BPF map' tabhashctl tables --seed-file seed --map $pins/missing
}

bpftool_is_told_of_empty_tables() {
	refused any 'must call tabhash_bpf_fill' bpftool prog loadall $object $pins/programs
}

few_caps_leaves_only_bpf_and_net_admin() {
	expect "$(few-caps grep CapEff /proc/self/status | cut -f2)" 0000008000001000
}

go_loads_both_kinds() {
	for program in fixed in_map; do
		expect "$(go-loader $object tables $program)" "$wanted_hash"
		expect "$(few-caps go-loader $object tables $program)" "$wanted_hash"
	done
}

go_loads_a_map_alone() {
	expect "$(go-loader /map-only.bpf.o tables in_map)" "$wanted_hash"
	refused 1 'has no program fixed' go-loader /map-only.bpf.o tables fixed
}

go_refuses_tables_of_another_scheme() {
	tabhashctl tables --seed-file seed --scheme mixed32 >mixed
	refused 1 5000 go-loader $object mixed fixed
}

go_is_told_of_empty_tables() {
	head -c "$(wc -c <tables)" /dev/zero >empty
	refused 1 'must call tabhash_bpf_fill' go-loader $object empty fixed
	refused 1 'must call tabhash_bpf_fill' few-caps go-loader $object empty fixed
}

# Kernels before 5.11 charge BPF memory to this limit.
# shellcheck disable=SC3045 # busybox has it
ulimit -l unlimited
if [ "${1:-}" = go ]; then
	run_cases go_loads_both_kinds go_is_told_of_empty_tables go_loads_a_map_alone \
		go_refuses_tables_of_another_scheme
else
	run_cases tabhashctl_fills_and_rekeys_a_map bpftool_is_told_of_empty_tables \
		few_caps_leaves_only_bpf_and_net_admin
fi
