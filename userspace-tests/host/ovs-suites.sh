#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# ovs-suites.sh 1|2: that half of the system tests of Open vSwitch, and of the kernel's openvswitch.sh.
# With the patched modules each test runs once, and must pass unless ovs-expected.txt lists it. The
# listed ones also run with the stock modules, and must end as listed there too.
# TESTS picks tests of a suite.
half=$1
guest_kernel=uml-smp job=ovs-suites-$half
# shellcheck source=userspace-tests/host/both-forms.sh
. "$TOP/userspace-tests/host/both-forms.sh"

need ovs-tests

# surprises RESULTS: print each test whose result is not the expected one. Fail if there is any.
surprises() {
	awk '{ result = $1; sub(/^[^ \t]+[ \t]+/, "") }
		NR == FNR { expected[$0] = result; next }
		result != ($0 in expected ? expected[$0] : "ok") { print FILENAME ": " result ": " $0; found = 1 }
		END { exit found }' "$tests/host/ovs-expected.txt" "$1"
}

# run_in stock|patched SUITE SOURCE TEST...: the guest keeps to one of the host's CPUs, where its
# system calls take half as long.
run_in() {
	local cpus

	cpus=$(taskset -pc $$) cpus=${cpus##* }
	((half == 1)) && cpus=${cpus%%[,-]*} || cpus=${cpus##*[,-]}
	GUEST_WRAPPER="taskset -c $cpus" guest "$1" "$job-$2" ovs-suites.sh "${@:2}" >results
	mv results "$1"
	echo "$1: $(cut -d' ' -f1 "$1" | sort | uniq -c | xargs)"
	expect "$(wc -l <"$1")" $(($# - 3))
	surprises "$1"
}

# run_suite SUITE SOURCE <TESTS: each line has a test's argument for the suite, and then its title.
run_suite() {
	local chosen listed

	awk -v "half=$half" -v "picked= ${TESTS:-} " 'picked ~ /^ *$/ ? NR % 2 == half % 2 : index(picked, " " $1 " ")' >tests
	mapfile -t chosen < <(cut -d' ' -f1 tests)
	mapfile -t listed < <(awk '{ first = $1; sub(/^[^ ]+ /, "") } NR == FNR { listed[$0]; next }
		$0 in listed { print first }' "$tests/host/ovs-expected.txt" tests)
	within ${#chosen[@]} 1 1000
	run_in patched "$@" "${chosen[@]}"
	((!${#listed[@]})) || run_in stock "$@" "${listed[@]}"
}

unpack_system_tests() {
	deb_unpack openvswitch-source "$1"
	cd "$1"
	tar -xf usr/src/openvswitch/openvswitch.tar.gz --strip-components=1
	# Some tests plug a bridge into itself while it still floods. In a slow guest a packet gets into
	# that loop, and the test hangs. They delete the bridge's flows just after, so do it before.
	sed -i '/ip link add p2 type veth peer name ovs-p2/i AT_CHECK([ovs-ofctl del-flows br0])' tests/system-traffic.at
	# This test leaves a fragment in the kernel, which would spoil the next test's packet with that ID.
	sed -i '/^AT_SETUP.*IPv6 fragmentation incomplete/,/^AT_CLEANUP/s/1100000100000001/1100000100000002/' \
		tests/system-traffic.at
	# ovs-expected.txt says why these three are skipped.
	sed -Ei '/^AT_SETUP.*(port range with exhaustion|truncate and output to gre tunnel\]|with L3 L4)/a AT_SKIP_IF([true])' \
		tests/system-traffic.at
	autom4te --language=autotest -o tests/system-kmod-testsuite{,.at}
}

the_system_tests_of_open_vswitch_give_the_expected_results() {
	local key source

	key=$({ deb_version openvswitch-source; declare -f unpack_system_tests; } | digest)
	source=$(cached "ovs-tests-$key" unpack_system_tests)
	"$source/tests/system-kmod-testsuite" --list | sed -En 's/^ *([0-9]+): \S+ +(.*)/\1 \2/p' >all
	run_suite system "$source" <all
}

the_kernels_openvswitch_sh_gives_the_expected_results() {
	local source=$kernel/build/source

	sed -n 's/^test_\([a-z0-9_]*\) *().*/\1 \1/p' "$source/tools/testing/selftests/net/openvswitch/openvswitch.sh" >all
	run_suite kernel "$source" <all
}

any_other_result_is_a_failure() {
	grep -v '^#' "$tests/host/ovs-expected.txt" | grep . >results
	echo 'ok a new test' >>results
	surprises results
	# shellcheck disable=SC2016 # for sed
	for change in '$s/^ok/FAILED/' '$s/^ok/skipped/' '1s/^\w*/ok/'; do
		sed "$change" results >changed
		expect "$(surprises changed | wc -l)" 1
		! surprises changed || fail "the change $change went unnoticed"
	done
}

set +e +o pipefail
run_cases any_other_result_is_a_failure the_kernels_openvswitch_sh_gives_the_expected_results \
	the_system_tests_of_open_vswitch_give_the_expected_results
