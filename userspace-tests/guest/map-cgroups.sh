#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The flow map in a memory cgroup. The yardstick is a plain kvmalloc(GFP_KERNEL_ACCOUNT), which gets
# whatever the kernel can reclaim, and otherwise has a process killed.
# shellcheck source=userspace-tests/guest/map-lib.sh
. /tests/map-lib.sh

cgroups=/run/cgroups

need_cgroups() {
	grep -qw cgroup2 /proc/filesystems || skip "needs CONFIG_MEMCG"
	mkdir -p $cgroups
	[ -e $cgroups/cgroup.procs ] || mount -t cgroup2 none $cgroups
	grep -qw memory $cgroups/cgroup.controllers || skip "needs CONFIG_MEMCG"
	echo +memory >$cgroups/cgroup.subtree_control
}

# in_cgroup NAME COMMAND...
in_cgroup() {
	# shellcheck disable=SC2016 # for the inner shell
	sh -c 'echo $$ >"$0/$1/cgroup.procs"; shift; exec "$@"' $cgroups "$@"
}

# is_charged CGROUP LOW HIGH: for its kernel memory, in bytes. Before 5.18 there is only a total, which
# counts what each CPU has charged in advance. A limit of 0 makes the CPUs give that back, in time.
is_charged() {
	charge=$(sed -n 's/^kernel //p' "$1/memory.stat")
	[ -n "$charge" ] || { echo 0 >"$1/memory.high"; charge=$(cat "$1/memory.current"); }
	[ "$charge" -ge "$2" ] && [ "$charge" -le "$3" ]
}

# The map is created in the cgroup, and grows to over 600 KiB from outside it.
the_creators_cgroup_is_charged_if_asked() {
	need_cgroups
	for account in 0 1; do
		mkdir $cgroups/$account
		in_cgroup $account insmod /tabhash_map_filler.ko account=$account max_entries=30000
		fill 30000
		eventually is_charged $cgroups/$account $((account * 600000)) $((300000 + account * 2700000))
		rmmod tabhash_map_filler
	done
}

# limited NAME BYTES: a cgroup with that limit, and NAME/inner, which has none of its own.
limited() {
	need_cgroups
	mkdir -p "$cgroups/$1/inner"
	echo +memory >"$cgroups/$1/cgroup.subtree_control"
	echo "$2" >"$cgroups/$1/memory.max"
}

events() { sed -n "s/^$2 //p" "$cgroups/$1/memory.events"; }
usage() { cat "$cgroups/$1/memory.current"; }

# growing CGROUP [PARAMETER...]: an empty map that is charged there.
growing() { in_cgroup "$1" insmod /tabhash_map_filler.ko account=1 max_entries=300000 ${2:+"$2"} ${3:+"$3"}; }

# Processes keep starting there meanwhile. If the map filled the cgroup even for a moment, one might be killed.
a_hopeless_map_is_refused_without_a_try() {
	limited create 8M
	in_cgroup create/inner sh -c 'until [ -e stop ]; do sh -c : || exit; done' &
	for entries in 1000000 310000; do
		refused 12 "$no_memory" in_cgroup create/inner insmod /tabhash_map_many.ko account=1 "entries=$entries"
	done
	touch stop
	wait $!
	expect "$(events create max) $(events create oom_kill)" '0 0'
}

insert() { echo >$filler/insert; }
flood() { echo >$filler/flood; }

growth_in_a_full_cgroup_fails_and_goes_on_later() {
	limited grow 6M
	in_cgroup grow/inner dd if=/dev/zero of=ballast bs=1M count=4
	growing grow/inner
	refused any "$no_memory" fill 300000
	expect "$(events grow oom_kill)" 0
	echo max >$cgroups/grow/memory.max
	eventually fill 150000
}

# The worker is slow. Unchecked, the spill would take 6 MiB meanwhile.
inserts_that_outrun_the_growth_leave_room_in_the_cgroup() {
	limited spill 5M
	growing spill/inner min_entries=45000 slow=1
	refused any "$no_memory" flood
	# The array takes 1 MiB, and the spill a fifth of the limit.
	within "$(column bytes)" 1500000 2300000
	expect "$(events spill oom_kill)" 0
	within "$(column entries)" 75000 299999
}

rekey_both() {
	echo >/sys/module/tabhash_map_many/parameters/rekey
	# shellcheck disable=SC2016 # for awk
	eventually awk 'NR > 1 { rekeys += $10 } END { exit rekeys != 2 }' $maps
}

# Each map takes 9 of the 34 MiB, so there is room for one rekey but not for two.
two_rekeys_at_once_both_finish() {
	limited rekeys 34M
	in_cgroup rekeys/inner insmod /tabhash_map_many.ko account=1 maps=2 entries=415000
	rekey_both
	expect "$(events rekeys oom_kill)" 0
}

# This needs 255 possible CPUs. A hasher then takes 1.2 MiB, and here only the second array of 1 MiB fits.
# Each try counts 32 times in memory.events. Pauses that double from 0.1 seconds allow six tries.
a_hasher_that_does_not_fit_is_tried_ever_more_rarely() {
	limited hasher max
	in_cgroup hasher/inner insmod /tabhash_map_many.ko account=1 entries=45000
	echo $(($(usage hasher) + 1500000)) >$cgroups/hasher/memory.max
	echo >/sys/module/tabhash_map_many/parameters/rekey
	sleep 5
	within "$(events hasher max)" 16 256
	expect "$(column rekeys) $(events hasher oom_kill)" '0 0'
	echo max >$cgroups/hasher/memory.max
	eventually reached rekeys 1
}

# sysfs remembers the names that it does not have, from 5.15 on.
dentries_make_way() {
	[ "$SPEED" != debug ] || skip "it takes minutes in the debug kernel"
	limited dentries 12M
	growing dentries/inner
	for round in $(seq 12); do
		[ "$(usage dentries)" -lt 11000000 ] || break
		in_cgroup dentries/inner awk -v "round=$round" 'BEGIN {
			while (++n < 8000) { name = sprintf("/sys/kernel/%d-%0200d", round, n); getline <name; close(name) } }'
		[ "$(usage dentries)" -gt 1500000 ] || skip "this kernel does not keep them"
	done
	within "$(usage dentries)" 10000000 13000000
	# A dentry's memory comes back only after an RCU grace period, for which the allocator does not wait.
	# If that is slow, kvmalloc() has a process killed, and the map refuses inserts until its next try.
	fill 100000 || sleep 2
	expect "$(events dentries oom_kill)" 0
	fill 100000
}

what_can_be_swapped_makes_way() {
	limited swap 12M
	need_swap
	growing swap/inner
	in_cgroup swap/inner dd if=/dev/zero of=ballast bs=1M count=11
	within "$(usage swap)" 10000000 13000000
	fill 100000
	expect "$(events swap oom_kill)" 0
}

# A disk stays in the page cache while it is open.
page_cache_makes_way_while_more_comes() {
	need_zram
	limited cache 12M
	growing cache/inner
	exec 3</dev/zram0
	in_cgroup cache/inner dd if=/dev/zram0 of=/dev/null bs=64k count=400
	in_cgroup cache/inner sh -c 'until [ -e stop ]; do dd if=/dev/zram0 of=/dev/null bs=64k count=400 || exit; done' 2>log &
	fill 100000 && status=0 || status=$?
	touch stop
	wait $!
	expect "$status $(events cache oom_kill)" '0 0'
}

the_limit_of_a_removed_cgroup_does_not_count() {
	limited removed 2M
	growing removed/inner
	eventually rmdir $cgroups/removed/inner
	eventually rmdir $cgroups/removed
	eventually fill 150000
}

a_neighbour_with_hopeless_wishes_does_no_harm() {
	limited greedy 8M
	growing .
	in_cgroup greedy/inner sh -c 'until [ -e stop ]; do insmod /tabhash_map_many.ko account=1 entries=90000000; done' 2>log &
	eventually [ -s log ]
	fill 30000 && status=0 || status=$?
	touch stop
	wait
	expect "$status" 0
}

is_throttled() { [ "$(events high high)" -gt 0 ]; }

# There the kernel pauses the worker for up to two seconds after each few pages that it gets.
destroying_does_not_wait_above_memory_high() {
	case $(uname -r) in 5.*) skip "this kernel throttles a task only on its way to user space" ;; esac
	limited high max
	in_cgroup high/inner insmod /tabhash_map_many.ko account=1 entries=1000000
	echo 4M >$cgroups/high/memory.high
	echo >/sys/module/tabhash_map_many/parameters/rekey
	eventually is_throttled
	timeout -s KILL 5 rmmod tabhash_map_many &
	status=0
	wait $! || status=$?
	echo max >$cgroups/high/memory.high
	expect "$status" 0
}

# This needs a guest of its own: the memory controller cannot change versions.
in_a_cgroup_v1_with_a_limit_on_swap() {
	mkdir $cgroups
	mount -t cgroup -o memory none $cgroups
	mkdir $cgroups/old
	need_swap
	for limit in memory memory.memsw; do
		echo 16M >$cgroups/old/$limit.limit_in_bytes
	done
	in_cgroup old dd if=/dev/zero of=ballast bs=1M count=11
	growing old
	refused any "$no_memory" fill 300000
	within "$(column entries)" 100000 299999
	expect "$(oom_kills)" 0
}

run_cases the_creators_cgroup_is_charged_if_asked a_hopeless_map_is_refused_without_a_try \
	growth_in_a_full_cgroup_fails_and_goes_on_later inserts_that_outrun_the_growth_leave_room_in_the_cgroup \
	two_rekeys_at_once_both_finish dentries_make_way what_can_be_swapped_makes_way \
	page_cache_makes_way_while_more_comes the_limit_of_a_removed_cgroup_does_not_count \
	a_neighbour_with_hopeless_wishes_does_no_harm destroying_does_not_wait_above_memory_high
