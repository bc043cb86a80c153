#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The uniform hasher's memory: its size, and what happens when the machine has too little.
# shellcheck source=userspace-tests/guest/map-lib.sh
. /tests/map-lib.sh

uniform=/sys/module/tabhash_uniform/parameters

set_up() {
	insmod /tabhash.ko
	insmod /tabhash_uniform.ko
}

tear_down() {
	rm -f ballast
	unload tabhash_uniform tabhash
}

create() { echo "$1" >$uniform/keys; }
listed() { awk '$1 == "uniform" { print $2, $3, $4 }' /sys/kernel/debug/tabhash/hashers; }
need_speed() { [ "$SPEED" = native ] || skip "this is slow under emulation"; }
# keys_for MIB: a number of keys whose groups take that much.
keys_for() { echo $(($1 * 1024 * 19000 / 80)); }
pages_allocated() { awk '/^pgalloc_/ { sum += $2 } END { print sum }' /proc/vmstat; }

the_listing_has_its_size() {
	need_speed
	before=$(mebibytes VmallocUsed)
	create $((1 << 24))
	within $(($(mebibytes VmallocUsed) - before)) 76 79
	listed >line
	read -r scheme per_cpu shared <line
	expect "$scheme $per_cpu" 'uniform64 0'
	# From 77 MiB to 1.25 times the 4 bytes of each key's hash.
	within "$shared" $((77 << 20)) $((5 << 24))
}

# vmalloc() itself refuses only what exceeds the machine's memory. For less, it takes page after page.
a_hopeless_size_is_refused_untried() {
	before=$(pages_allocated)
	[ "$before" -gt 0 ] || fail 'the kernel counts no pages'
	refused any "$no_memory" create "$(keys_for $(($(mebibytes MemTotal) * 95 / 100)))"
	refused any "$no_memory" create $((1 << 31))
	refused any 'Invalid argument' create 0
	within $(($(pages_allocated) - before)) 0 20000
	expect "$(listed)" ''
}

# Files in the guest's root cannot be reclaimed.
a_size_that_does_not_fit_now_kills_nobody() {
	[ "$SPEED" != debug ] || skip "this is slow in the debug kernel"
	kills=$(oom_kills) third=$(($(mebibytes MemAvailable) / 3))
	dd if=/dev/zero of=ballast bs=1M count=$((third * 3 / 2)) 2>/dev/null
	refused any "$no_memory" create "$(keys_for $((2 * third)))"
	expect "$(oom_kills)" "$kills"
	create 1
}

is_allocated() { grep -qE " [0-9]{9,} .*pages=" /proc/vmallocinfo; }

# With one CPU and no preemption, the script runs meanwhile only if the filling lets it.
a_kill_ends_the_filling() {
	need_speed
	create "$(keys_for $(($(mebibytes MemAvailable) * 2 / 3)))" &
	eventually is_allocated
	kill -9 $!
	wait
	expect "$(cat $uniform/error) $(listed)" '-4 '
	! is_allocated || fail 'the tables were not freed'
}

run_cases the_listing_has_its_size a_hopeless_size_is_refused_untried \
	a_size_that_does_not_fit_now_kills_nobody a_kill_ends_the_filling
