#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The system tests of Open vSwitch and the kernel's openvswitch.sh, on two CPUs, stock and patched.
# Each test runs once, and must pass unless ovs-expected.txt lists it. TESTS picks tests of a suite.
guest_kernel=uml-smp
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

# run_suite SUITE SOURCE
run_suite() {
	local chosen form

	read -ra chosen <<<"${TESTS:-}"
	for form in stock patched; do
		(guest $form "ovs-$1" ovs-suites.sh "$1" "$2" "${chosen[@]}") >$form || touch failed &
	done
	wait
	for form in stock patched; do
		echo "$form: $(cut -d' ' -f1 $form | sort | uniq -c | xargs)"
		has $form '^ok '
		surprises $form || touch failed
	done
	[ ! -e failed ]
	diff stock patched
}

unpack_system_tests() {
	deb_unpack openvswitch-source "$1"
	cd "$1"
	tar -xf usr/src/openvswitch/openvswitch.tar.gz --strip-components=1
	# Some tests plug a bridge into itself while it still floods. In a slow guest a packet gets into
	# that loop, and the test hangs. They delete the bridge's flows just after, so do it before.
	sed -i '/ip link add p2 type veth peer name ovs-p2/i AT_CHECK([ovs-ofctl del-flows br0])' tests/system-traffic.at
	# ovs-expected.txt says why.
	sed -i '/^AT_SETUP.*SNAT with port range with exhaustion/a AT_SKIP_IF([true])' tests/system-traffic.at
	autom4te --language=autotest -o tests/system-kmod-testsuite{,.at}
}

the_system_tests_of_open_vswitch_give_the_expected_results() {
	local key

	key=$({ deb_version openvswitch-source; declare -f unpack_system_tests; } | digest)
	run_suite system "$(cached "ovs-tests-$key" unpack_system_tests)"
}

the_kernels_openvswitch_sh_gives_the_expected_results() { run_suite kernel "$kernel/build/source"; }

any_other_result_is_a_failure() {
	grep -v '^#' "$tests/host/ovs-expected.txt" | grep . >results
	echo 'ok a new test' >>results
	surprises results
	for change in '$s/^ok/FAILED/' '$s/^ok/skipped/' '1s/^\w*/ok/'; do
		sed "$change" results >changed
		expect "$(surprises changed | wc -l)" 1
		! surprises changed || fail "the change $change went unnoticed"
	done
}

set +e +o pipefail
run_cases any_other_result_is_a_failure the_kernels_openvswitch_sh_gives_the_expected_results \
	the_system_tests_of_open_vswitch_give_the_expected_results
