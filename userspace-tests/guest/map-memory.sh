#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The flow map's memory: who is charged for it, and what happens when it is short.
# shellcheck source=userspace-tests/guest/map-lib.sh
. /tests/map-lib.sh

faults=/sys/module/tabhash/parameters
many=/sys/module/tabhash_map_many/parameters
cgroups=/run/cgroups
lru_gen=/sys/kernel/mm/lru_gen/enabled
no_memory='Cannot allocate|Out of memory'

need_faults() { [ -e $faults/fail_from ] || skip "needs CONFIG_FAULT_INJECTION"; }
# Have the map do at once the work that it has due.
settle() { fill 1; }
reached() { [ "$(column "$1")" -ge "$2" ]; }

# A resize makes at least five allocations. The map of one bucket admits five entries.
growing_without_memory_loses_nothing() {
	need_faults
	for nth in 1 2 3 4 5; do
		insmod /tabhash_map_filler.ko
		echo $nth >$faults/fail_from
		refused any "$no_memory" fill 20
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
	refused any "$no_memory" fill 20000
	expect "$(column resizes)" 1
	within "$(column entries)" 6000 6400
	for _ in 1 2 3; do
		echo >$filler/churn
		settle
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

tried() { [ $((1000 - $(cat $faults/fail_tries))) -ge "$1" ]; }

# The map looks for room ten times a second, but tries only after 0, 1, 3, 7 and 15 seconds.
a_failed_try_is_repeated_ever_more_rarely() {
	need_faults
	insmod /tabhash_map_filler.ko min_entries=3000 max_entries=100000
	echo 1000 >$faults/fail_tries
	began=$(date +%s)
	refused any "$no_memory" fill 20000
	eventually tried 4
	[ $(($(date +%s) - began)) -ge 6 ]
	echo 0 >$faults/fail_tries
	eventually reached resizes 1
}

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
mebibytes() { awk -v "name=$1:" '$1 == name { print int($2 / 1024) }' /proc/meminfo; }

# The file takes 3 of the 8 MiB. The first map is larger than the cgroup, the second than what is left.
# Processes keep starting there meanwhile. If a map filled the cgroup even for a moment, one would be killed.
too_large_a_map_is_refused_and_kills_no_one() {
	limited create 8M
	in_cgroup create/inner dd if=/dev/zero of=ballast bs=1M count=3
	in_cgroup create/inner sh -c 'until [ -e stop ]; do sh -c : || exit; done' &
	for entries in 1000000 $(yes 250000 | head -n 10); do
		refused 12 "$no_memory" in_cgroup create/inner insmod /tabhash_map_many.ko account=1 "entries=$entries"
	done
	touch stop
	wait $!
	expect "$(events create max) $(events create oom_kill)" '0 0'
}

# The file takes 8 of the 16 MiB. The first map would fit, but leave next to nothing.
a_map_leaves_a_quarter_of_its_size_free() {
	limited spare 16M
	in_cgroup spare/inner dd if=/dev/zero of=ballast bs=1M count=8
	refused 12 "$no_memory" in_cgroup spare/inner insmod /tabhash_map_many.ko account=1 entries=310000
	in_cgroup spare/inner insmod /tabhash_map_many.ko account=1 entries=230000
}

insert() { echo >$filler/insert; }
flood() { echo >$filler/flood; }

growth_in_a_full_cgroup_kills_no_one() {
	limited grow 6M
	in_cgroup grow/inner dd if=/dev/zero of=ballast bs=1M count=4
	in_cgroup grow/inner insmod /tabhash_map_filler.ko account=1 max_entries=300000
	for _ in $(seq 10); do
		refused any "$no_memory" fill 300000
		in_cgroup grow/inner true
	done
	expect "$(events grow max) $(events grow oom_kill)" '0 0'

	# The map may have had just enough room for one more small step. Now it has none.
	echo 4M >$cgroups/grow/memory.max
	refused any "$no_memory" fill 300000
	refused any "$no_memory" insert

	# The next copy takes many seconds, and inserts must not wait for it.
	resizes=$(column resizes)
	echo 1 >$filler/slow
	echo max >$cgroups/grow/memory.max
	eventually insert
	expect "$(column resizes)" "$resizes"
}

# The two arrays take 3 MiB. Unchecked, the spill would take 2 more while the worker copies.
inserts_that_outrun_the_growth_leave_room_in_the_cgroup() {
	limited spill 5M
	in_cgroup spill/inner insmod /tabhash_map_filler.ko account=1 min_entries=45000 max_entries=300000 slow=1
	refused any "$no_memory" flood
	within "$(cat $cgroups/spill/memory.current)" 3000000 $((4608 * 1024))
	within "$(column entries)" 75000 299999
}

rekey_both() {
	echo >$many/rekey
	# shellcheck disable=SC2016 # for awk
	eventually awk 'NR > 1 { rekeys += $10 } END { exit rekeys != 2 }' $maps
}

# Each map takes 9 of the 34 MiB, so there is room for one rekey but not for two.
two_rekeys_at_once_do_not_fill_a_cgroup() {
	limited rekeys 34M
	in_cgroup rekeys/inner insmod /tabhash_map_many.ko account=1 maps=2 entries=415000
	rekey_both
	expect "$(events rekeys max)" 0
}

oom_kills() { sed -n 's/^oom_kill //p' /proc/vmstat; }

# Each map takes 28% of the memory, so there is room for one rekey but not for two.
two_rekeys_at_once_kill_no_one() {
	[ "$SPEED" = emulated ] || skip "needs a stock kernel"
	insmod /tabhash_map_many.ko maps=2 entries=$(($(mebibytes MemAvailable) * 13000))
	rekey_both
	expect "$(oom_kills)" 0
}

need_zram() {
	load_stock zsmalloc lz4_compress lz4hc_compress lzo-rle zram
	[ -e /dev/zram0 ] || skip "needs zram"
	[ "$(cat /sys/block/zram0/disksize)" != 0 ] || echo 8G >/sys/block/zram0/disksize
}

# A disk stays in the page cache while it is open. Linux has two ways to keep its lists of such pages.
# The map takes 9 MiB. The 4 MiB that are left free are for insmod, while memory.min protects the cache.
page_cache_makes_way_for_a_map() {
	need_zram
	limited cache 32M
	exec 3</dev/zram0
	for lists in n y; do
		[ ! -e $lru_gen ] || echo $lists >$lru_gen
		echo 32M >$cgroups/cache/memory.max
		in_cgroup cache/inner dd if=/dev/zram0 of=/dev/null bs=64k count=1000
		within "$(cat $cgroups/cache/memory.current)" 28000000 34000000
		echo 36M >$cgroups/cache/memory.max
		echo max >$cgroups/cache/inner/memory.min
		refused 12 "$no_memory" in_cgroup cache/inner insmod /tabhash_map_many.ko account=1 entries=400000
		echo 0 >$cgroups/cache/inner/memory.min
		in_cgroup cache/inner insmod /tabhash_map_many.ko account=1 entries=400000
		rmmod tabhash_map_many
	done
}

# Zeroes take no room in zram. They fill all memory, and more of them keep coming.
maps_are_made_while_the_machine_swaps() {
	need_zram
	mkswap /dev/zram0
	swapon /dev/zram0
	mkdir hog
	mount -t tmpfs -o size=8G none hog
	dd if=/dev/zero of=hog/first bs=1M count="$(mebibytes MemTotal)"
	dd if=/dev/zero of=hog/more bs=1M count=4000 &
	status=0
	for entries in $(yes 1024 | head -n 20) 8000000; do
		insmod /tabhash_map_many.ko "entries=$entries" || status=1
		unload tabhash_map_many
	done
	kill $! && wait
	umount hog
	swapoff /dev/zram0
	expect "$status $(oom_kills)" '0 0'
}

# In KiB. MemFree would miss the pages that come from each CPU's own list.
in_use() { awk '/^(Slab|Percpu|VmallocUsed):/ { sum += $2 } END { print sum }' /proc/meminfo; }

a_thousand_maps_that_share_take_little() {
	[ "$SPEED" != debug ] || skip "the debug kernel's own records would count"
	[ -z "${POSSIBLE:-}" ] || expect "$(cat /sys/devices/system/cpu/possible)" "$POSSIBLE"
	before=$(in_use)
	insmod /tabhash_map_many.ko maps=1000 shared_hasher=1 min_entries=3
	taken=$(($(in_use) - before))
	echo "CPUs $(cat /sys/devices/system/cpu/possible), $taken KiB, $(column bytes) bytes for each"
	expect "$(wc -l <$maps) $(column hasher_bytes)" '1001 0'
	within "$taken" 300 8192
}

run_cases a_thousand_maps_that_share_take_little growing_without_memory_loses_nothing \
	short_of_memory_it_asks_for_less a_rekey_without_memory_is_made_up_for \
	a_failed_try_is_repeated_ever_more_rarely the_creators_cgroup_is_charged_if_asked \
	too_large_a_map_is_refused_and_kills_no_one a_map_leaves_a_quarter_of_its_size_free \
	growth_in_a_full_cgroup_kills_no_one inserts_that_outrun_the_growth_leave_room_in_the_cgroup \
	two_rekeys_at_once_do_not_fill_a_cgroup two_rekeys_at_once_kill_no_one page_cache_makes_way_for_a_map \
	maps_are_made_while_the_machine_swaps
