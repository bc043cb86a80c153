#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The flow map's memory: what happens when the machine is short of it.
# shellcheck source=userspace-tests/guest/map-lib.sh
. /tests/map-lib.sh

faults=/sys/module/tabhash/parameters

need_faults() { [ -e $faults/fail_from ] || skip "needs CONFIG_FAULT_INJECTION"; }
# Have the map do at once the work that it has due.
settle() { fill 1; }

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

is_stuck() { ! fill 20000 2>/dev/null && reached resizes 1; }

# The map begins with 1,000 buckets, in 68,000 bytes. It is refused 1,413 and more, and gets 1,125.
# Stuck there it holds five entries for each bucket, and does not rekey.
short_of_memory_it_asks_for_less() {
	need_faults
	insmod /tabhash_map_filler.ko min_entries=3000 max_entries=100000
	echo 90000 >$faults/fail_above
	eventually is_stuck
	refused any "$no_memory" fill 20000
	within "$(column entries)" 5600 6400
	echo >$filler/churn
	settle
	expect "$(column resizes) $(column rekeys)" '1 0'
	echo 0 >$faults/fail_above
	eventually fill 20000
}

# With 3.5 entries a bucket, it does without the array that it is refused. A resize draws a new hasher.
a_map_that_could_wait_to_grow_does_so_for_a_rekey() {
	need_faults
	insmod /tabhash_map_filler.ko min_entries=3000 max_entries=100000
	echo 90000 >$faults/fail_above
	fill 3500
	expect "$(column resizes)" 0
	echo >$filler/rekey
	expect "$(column resizes)" 1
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

has_failed() { [ "$(cat $faults/last_failed)" != 0 ]; }

# However often the map is urged, it pauses 0.1, 0.2, 0.4 seconds and so on between its tries. That allows
# eight in 25 seconds for the usual array, and as many for the smaller one. Without pauses there would be 40.
a_failed_try_is_repeated_ever_more_rarely() {
	need_faults
	insmod /tabhash_map_filler.ko min_entries=3000 max_entries=100000
	echo 70000 >$faults/fail_above
	refused any "$no_memory" fill 20000
	has_failed
	tries=0
	for _ in $(seq 40); do
		echo 0 >$faults/last_failed
		settle
		sleep 0.1
		! has_failed || tries=$((tries + 1))
	done
	within $tries 0 16
	echo 0 >$faults/fail_above
	eventually reached resizes 1
}

# Zeroes take no room in zram. They fill all memory, and more of them keep coming.
maps_are_made_while_the_machine_swaps() {
	need_swap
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

# beside_processes COMMAND...: processes keep starting meanwhile, and none may be killed.
beside_processes() {
	sh -c 'until [ -e stop ]; do sh -c : || exit; done' &
	"$@"
	touch stop
	wait $!
	rm stop
	expect "$(oom_kills)" 0
}

# In MiB. MemFree would miss the pages on each CPU's own list.
unused() { awk '/^ *(pages free|count:)/ { n += $NF } END { print int(n / 256) }' /proc/zoneinfo; }

# These two need guests of their own, with mem=470M and kernelcore=200M.
# The kernel counts much of a socket's memory as reclaimable, and cannot reclaim it. What is left is
# enough for rhashtable, which goes first to show that, but not for arrays of the map's usual sizes.
beside_idle_sockets() {
	within "$(mebibytes MemTotal)" 384 470
	idle-sockets 80000 >sockets 2>&1
	while [ "$(unused)" -gt 70 ]; do
		idle-sockets 1000 >>sockets 2>&1
	done
	beside_processes insmod /tabhash_yardstick.ko entries=1500000
	rmmod tabhash_yardstick
	insmod /tabhash_map_filler.ko max_entries=90000000 objects=1500000
	beside_processes fill 1500000
	within "$(column bytes)" 1 40000000
	xargs kill <sockets
}

# The first map would take 272 MB. The second takes 91, so a rekey's second array cannot fit.
outgrow_the_kernels_memory() {
	refused 12 "$no_memory" insmod /tabhash_map_many.ko entries=12000000
	insmod /tabhash_map_filler.ko min_entries=4000000 max_entries=90000000 objects=10000
	echo >$filler/rekey
	fill 10000
	expect "$(column rekeys)" 0
}

with_most_memory_movable() {
	has /proc/cmdline kernelcore=200M
	beside_processes outgrow_the_kernels_memory
}

run_cases a_thousand_maps_that_share_take_little growing_without_memory_loses_nothing \
	short_of_memory_it_asks_for_less a_map_that_could_wait_to_grow_does_so_for_a_rekey \
	a_rekey_without_memory_is_made_up_for \
	a_failed_try_is_repeated_ever_more_rarely maps_are_made_while_the_machine_swaps
