#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# patched.sh SERIES: a patched kernel behaves as the unpatched one does.
# shellcheck source=scripts/lib.sh
. "$TOP/scripts/lib.sh"
# shellcheck source=scripts/net-tools.sh
. "$TOP/scripts/net-tools.sh"
# shellcheck source=userspace-tests/ktap.sh
. "$TOP/userspace-tests/ktap.sh"

need selftests
series=$1 tests=$TOP/userspace-tests
source=$("$TOP/scripts/guest/source.sh" "$series")
scramble=$("$TOP/scripts/guest/module.sh" "patched-$series" "$tests/modules/tabhash_scramble.c")
linux=$("$TOP/scripts/guest/kernel.sh" "patched-$series")/linux
table=$("$TOP/scripts/guest/module.sh" "patched-$series" "$tests/modules/tabhash_ovs_table.c" \
	"KCPPFLAGS=-I$linux -I$linux/lib/tabhash")
flood=$("$TOP/scripts/guest/module.sh" "patched-$series" "$tests/modules/tabhash_softirq_flood.c")
many=$("$TOP/scripts/guest/module.sh" "patched-$series" "$tests/modules/tabhash_map_many.c")
set +e +o pipefail

# both PROGRAM ARGUMENT...: run it in both kernels at once, into the files "net" and "patched".
# Only the patched kernel gets the array "last" as further arguments.
both() {
	local unpatched status=0

	net_guest "net-$series" "$@" >net &
	unpatched=$!
	net_guest "patched-$series" "$@" "${last[@]}" >patched || status=$?
	wait $unpatched || status=$?
	((!status)) || fail "$(cat net patched)"
}

counters_are_equal_and_the_patched_path_is_taken() {
	last=("$scramble" "$table" "$flood")
	both "$tests/guest/flow-tables.sh"
	has net '^# zero seed: [0-9]'
	diff net patched
}

a_boot_without_entropy_waits_for_nothing() {
	gcc -shared -fPIC "$tests/programs/no-entropy.c" -o no-entropy.so
	GUEST_PRELOAD=$PWD/no-entropy.so \
		net_guest "patched-$series" "$tests/guest/no-entropy.sh" "$many" >out || fail "$(cat out)"
	has out '^ok 2'
}

build_bpf_selftests() {
	local folder=$source/tools/testing/selftests/bpf
	local cc=(gcc -w -O1 -ffunction-sections "-Wl,--gc-sections" -D_GNU_SOURCE -I. "-I$folder"
		"-I$source/tools/include" "-I$source/tools/include/uapi")

	mkdir map_tests
	touch map_tests/tests.h
	"${cc[@]}" "$folder/test_lru_map.c" -lbpf -o test_lru_map
	"${cc[@]}" "$tests/programs/hash-maps.c" -lbpf -o test_hash_maps
}

the_kernels_selftests_give_equal_results() {
	build_bpf_selftests
	both "$tests/guest/selftests.sh" "$source" "$PWD" "$("$TOP/scripts/guest/source.sh" 6.12)"
	diff net patched
	cat patched
	for passed in 'flower: .* OK ' 'flowtable: PASS' 'bpf: test_lru.*Pass' \
		'bpf: test_maps with flags 0: Pass'; do
		has patched "^$passed"
	done
}

the_benchmark_runs() {
	SERIES=$series RUNS=1 FLOWS=1000 FORMAT=json "$TOP/scripts/bench-packets.sh" >out
	expect "$(jq '[.rows[] | select(.ratio > 0)] | length' out)" 25
	within "$(jq '.rows[] | select(.table == "ovs-16").masks_tried | round' out)" 15 17
}

the_ovn_benchmark_runs() {
	SERIES=$series NODES='small geneve' FORMAT=json "$TOP/scripts/bench-ovn.sh" >out
	expect "$(jq '[.rows[] | select(.ratio > 0)] | length' out)" 8
	within "$(jq '.rows[0].flows' out)" 200 600
	expect "$(jq -c '[.rows[] | select(.work == "single").lookups | round]' out)" '[3,2]'
}

run_cases counters_are_equal_and_the_patched_path_is_taken \
	a_boot_without_entropy_waits_for_nothing the_kernels_selftests_give_equal_results \
	the_benchmark_runs the_ovn_benchmark_runs
