#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The flow map: its debugfs file, its NUMA node, growing under load, and races.
# shellcheck source=userspace-tests/guest/map-lib.sh
. /tests/map-lib.sh

debugfs_shows_each_map() {
	expect "$(wc -l <$maps)" 1
	insmod /tabhash_map_filler.ko
	fill 1000
	eventually grep -q ' 1000  *42 ' $maps
	has $maps '^(filler_init|init_module) +4 +1000 +1000 +42 +1.0[0-9]{2} +1.0[0-9]{2} +[1-9] '
	within "$(column bytes)" 22000 32000
	within "$(column resizes)" 8 20
	expect "$(column rekeys)" 0
	within "$(column hasher_bytes)" $((5056 * $(nproc))) 3000000
	rmmod tabhash_map_filler
	expect "$(wc -l <$maps)" 1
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

run_cases debugfs_shows_each_map a_rebuild_keeps_the_node \
	inserts_from_softirq_context_are_not_refused races_with_keys_of_8_bytes \
	races_with_keys_of_24_bytes races_with_keys_of_40_bytes races_with_the_callers_own_keys
