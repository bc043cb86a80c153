#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# patched.sh SERIES: a patched kernel behaves as the unpatched one does.
# shellcheck source=scripts/lib.sh
. "$TOP/scripts/lib.sh"
# shellcheck source=scripts/net-tools.sh
. "$TOP/scripts/net-tools.sh"
# shellcheck source=userspace-tests/ktap.sh
. "$TOP/userspace-tests/ktap.sh"

need selftests bpf
make -sC "$TOP" -f scripts/user.mk build/bpf/userspace-tests/programs/no-hash.bpf.o >&2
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
	diff net patched
}

a_boot_without_entropy_waits_for_nothing() {
	gcc -shared -fPIC "$tests/programs/no-entropy.c" -o no-entropy.so
	GUEST_PRELOAD=$PWD/no-entropy.so \
		net_guest "patched-$series" "$tests/guest/no-entropy.sh" "$many" >out || fail "$(cat out)"
	has out '^ok 2'
}

the_kernels_selftests_pass_with_equal_results() {
	both "$tests/guest/selftests.sh" "$source" "$("$TOP/scripts/guest/source.sh" 6.12)"
	diff net patched
	cat patched
	has patched '^flower: .* OK '
	has patched '^flowtable: PASS'
}

a_selftest_that_crashes_in_both_kernels_fails() {
	local folder=crashing/tools/testing/selftests/net

	mkdir -p $folder/netfilter
	touch $folder/lib.sh
	printf '#!/bin/sh\necho PASS\nkill -SEGV $$\n' | install /dev/stdin $folder/netfilter/nft_flowtable.sh
	refused 1 'nft_flowtable.sh ended with 139' \
		net_guest "net-$series" "$tests/guest/selftests.sh" "$PWD/crashing" "$PWD/crashing"
}

the_benchmark_works() {
	SERIES=$series RUNS=1 SAMPLES=1 FLOWS=100 FORMAT=json "$TOP/scripts/bench-packets.sh" >out
	expect "$(jq '[.rows[] | select(.ratio > 0)] | length' out)" 3
}

the_ovn_benchmark_works() {
	SERIES=$series SAMPLES=1 NODES=small FORMAT=json "$TOP/scripts/bench-ovn.sh" >out
	expect "$(jq '[.rows[] | select(.ratio > 0)] | length' out)" 4
	within "$(jq '.rows[0].flows' out)" 200 600
	expect "$(jq '.rows[0].lookups | round' out)" 3
}

run_cases counters_are_equal_and_the_patched_path_is_taken \
	a_boot_without_entropy_waits_for_nothing the_kernels_selftests_pass_with_equal_results \
	a_selftest_that_crashes_in_both_kernels_fails the_benchmark_works the_ovn_benchmark_works
