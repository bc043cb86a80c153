#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The flow map: its debugfs file, its memory, growing under load, and races.
# shellcheck source=userspace-tests/ktap.sh
. /tests/ktap.sh

maps=/sys/kernel/debug/tabhash/maps
faults=/sys/module/tabhash/parameters
filler=/sys/module/tabhash_map_filler/parameters

set_up() { insmod /tabhash.ko; }

tear_down() {
	unload tabhash_map_refill tabhash_map_stress tabhash_map_filler tabhash
}

fill() { echo "$1" >$filler/fill; }

# column NAME: that column of the first map.
column() {
	awk -v "name=$1" 'NR == 1 { while ($++n != name && n <= NF); } NR == 2 { print $n }' $maps
}

debugfs_shows_each_map() {
	expect "$(wc -l <$maps)" 1
	insmod /tabhash_map_filler.ko
	fill 1000
	eventually grep -q ' 1000  *42 ' $maps
	has $maps '^(filler_init|init_module) +4 +1000 +1000 +42 +1.0[0-9]{2} +1.0[0-9]{2} +[1-9] '
	within "$(column bytes)" 22000 32000
	within "$(column resizes)" 3 12
	expect "$(column rekeys)" 0
	rmmod tabhash_map_filler
	expect "$(wc -l <$maps)" 1
}

need_faults() { [ -e $faults/fail_from ] || skip "needs CONFIG_FAULT_INJECTION"; }
reached() { [ "$(column "$1")" -ge "$2" ]; }

# A resize makes at least five allocations. The map of one bucket admits five entries.
growing_without_memory_loses_nothing() {
	need_faults
	for nth in 1 2 3 4 5; do
		insmod /tabhash_map_filler.ko
		echo $nth >$faults/fail_from
		refused any 'Cannot allocate|Out of memory' fill 20
		expect "$(column entries) $(column resizes)" '5 0'
		echo 0 >$faults/fail_from
		fill 20
		rmmod tabhash_map_filler
	done
}

# The map begins with 1,000 buckets, in 68,000 bytes. It first asks for 2,000, and gets 1,250.
# Stuck there it holds five entries for each bucket, asks for an eighth more, and does not rekey.
short_of_memory_it_asks_for_less() {
	need_faults
	insmod /tabhash_map_filler.ko min_entries=3000 max_entries=100000
	echo 90000 >$faults/fail_above
	refused any 'Cannot allocate|Out of memory' fill 20000
	expect "$(column resizes)" 1
	within "$(column entries)" 6000 6400
	for _ in 1 2 3; do
		echo >$filler/churn
		sleep 0.5
	done
	expect "$(column resizes) $(column rekeys)" '1 0'
	within "$(cat $faults/last_failed)" 90001 115000
	echo 0 >$faults/fail_above
	eventually reached resizes 2
	fill 20000
}

a_rekey_without_memory_is_made_up_for() {
	need_faults
	insmod /tabhash_map_filler.ko min_entries=1000
	fill 1000
	echo 1 >$faults/fail_from
	echo >$filler/rekey
	echo >$filler/churn
	expect "$(column entries) $(column rekeys)" '1000 0'
	echo 0 >$faults/fail_from
	eventually reached rekeys 1
	fill 1000
}

# charge_of CGROUP: its kernel memory, in bytes. Before 5.18 there is only a total, which counts
# what each CPU has charged in advance. A limit of 0 makes the CPUs give that back.
charge_of() {
	sed -n 's/^kernel //p' "$1/memory.stat" | grep . && return
	echo 0 >"$1/memory.high"
	sleep 1
	cat "$1/memory.current"
}

# The map is created in the cgroup, and grows to over 600 KiB from outside it.
the_creators_cgroup_is_charged_if_asked() {
	grep -qw memory /proc/cgroups || skip "needs CONFIG_MEMCG"
	mkdir cgroups
	mount -t cgroup2 none cgroups
	echo +memory >cgroups/cgroup.subtree_control
	for account in 0 1; do
		mkdir cgroups/$account
		sh -c "echo \$\$ >cgroups/$account/cgroup.procs
			exec insmod /tabhash_map_filler.ko account=$account max_entries=30000"
		fill 30000
		echo "$account $(charge_of cgroups/$account)" >>charged
		rmmod tabhash_map_filler
	done
	umount cgroups
	cat charged
	within "$(sed -n 's/^0 //p' charged)" 0 300000
	within "$(sed -n 's/^1 //p' charged)" 600000 3000000
}

a_rebuild_keeps_the_node() {
	[ -e /sys/devices/system/node/node1 ] || skip "needs two NUMA nodes"
	for node in 0 1; do
		insmod /tabhash_map_filler.ko on_node=1 node=$node
		fill 1000
		echo >$filler/rekey
		expect "$(cat $filler/node_in_use) $(column rekeys)" "$node 1"
		rmmod tabhash_map_filler
	done
}

# refill PARAMETER...: no insert may be refused, in either of the two fills.
refill() {
	insmod /tabhash_map_refill.ko "$@"
	echo "$*: refused $(cat /sys/module/tabhash_map_refill/parameters/refused)," \
		"milliseconds $(cat /sys/module/tabhash_map_refill/parameters/milliseconds)"
	expect "$(cat /sys/module/tabhash_map_refill/parameters/refused)" 0,0
	rmmod tabhash_map_refill
}

inserts_from_softirq_context_are_not_refused() {
	if [ "$SPEED" = native ]; then
		refill entries=262144 pause_ms=4000
		refill entries=1000000
		refill entries=1000000 rate=0 pause_ms=2000
	else
		refill entries=20000 rate=0 pause_ms=1000
	fi
}

all_races_were_run() {
	for race in lookups irq_lookups won lost softirq_writes walks restarts floods replacements; do
		grep -q '^[1-9]' /sys/module/tabhash_map_stress/parameters/$race || return
	done
}

race() {
	insmod /tabhash_map_stress.ko "$@"
	watch_for_races on
	for _ in $(seq "${RACE_SECONDS:-2}"); do
		cat $maps >/dev/null
		sleep 1
	done
	eventually all_races_were_run
	watch_for_races off
	grep . $maps /sys/module/tabhash_map_stress/parameters/* | sed 's|.*/||'
	within "$(column resizes)" 4 1000000
}

races_with_keys_of_8_bytes() { race key_len=8; }
races_with_keys_of_24_bytes() { race key_len=24; }
races_with_keys_of_40_bytes() { race key_len=40; }
races_with_the_callers_own_keys() { race key_len=16 own_keys=1; }

run_cases debugfs_shows_each_map growing_without_memory_loses_nothing \
	short_of_memory_it_asks_for_less a_rekey_without_memory_is_made_up_for \
	the_creators_cgroup_is_charged_if_asked a_rebuild_keeps_the_node \
	inserts_from_softirq_context_are_not_refused races_with_keys_of_8_bytes \
	races_with_keys_of_24_bytes races_with_keys_of_40_bytes races_with_the_callers_own_keys
