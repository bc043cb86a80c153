#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The stock and the patched Open vSwitch and flower, on two CPUs under KASAN and lockdep.
# TESTS picks tests of a suite. The guests' logs are build/test/net-smp-*.
# shellcheck source=scripts/lib.sh
. "$TOP/scripts/lib.sh"
# shellcheck source=scripts/net-tools.sh
. "$TOP/scripts/net-tools.sh"
# shellcheck source=userspace-tests/ktap.sh
. "$TOP/userspace-tests/ktap.sh"

need selftests ovs-tests
tests=$TOP/userspace-tests roots=$BUILD/net-smp-roots
kernel=$("$TOP/scripts/guest/kernel.sh" net-smp)
OVS=$("$TOP/scripts/guest/ovs.sh")

# make_root stock|patched MODULE...: a root for modprobe, where these replace the kernel's own.
make_root() {
	local release folder

	release=$(<"$kernel/build/include/config/kernel.release")
	folder=$roots/$1/lib/modules/$release
	mkdir -p "$folder"/{kernel,updates}
	cp "$kernel"/build/modules.{order,builtin*} "$folder"
	find "$kernel/build/net" -name '*.ko' -exec cp -t "$folder/kernel" {} +
	[ $# = 1 ] || cp "${@:2}" "$folder/updates"
	depmod -C /dev/null -b "$roots/$1" "$release"
}

build_modules() {
	local tabhash arguments

	rm -rf "$roots"
	tabhash=$("$TOP/scripts/guest/modules.sh" net-smp net-smp CONFIG_TABHASH_BENCH=)
	mapfile -t arguments < <(uml_arguments net-smp)
	KDIR=$kernel/build KVER='' KERNEL_SRC='' "$TOP/scripts/net-modules.sh" "$tabhash" "${arguments[@]}" >/dev/null
	make_root stock
	make_root patched "$tabhash/tabhash.ko" "$BUILD"/net-modules/*.ko
	has "$roots"/patched/lib/modules/*/modules.dep '^updates/openvswitch.ko:.* updates/tabhash.ko'

	# This one needs the patched headers.
	mkdir "$roots/net"
	cp -R "$kernel/linux/net/openvswitch" "$roots/net"
	cat "$TOP"/patches/openvswitch/[12]-*.patch | patch -sp1 -d "$roots"
	table=$("$TOP/scripts/guest/module.sh" net-smp "$tests/modules/tabhash_ovs_table.c" \
		"KCPPFLAGS=-I$roots -I$TOP -I$TOP/include")
}

# guest stock|patched NAME SCRIPT ARGUMENT...: run that script of userspace-tests/guest.
guest() {
	local log=$BUILD/test/net-smp-$2-$1
	local command=(env "TOP=$TOP" "BUILD=$BUILD" "OVS=$OVS" "KERNEL_CONFIG=$kernel/build/.config"
		"$tests/guest/with-ovs.sh" "$roots/$1" "$tests/guest/$3" "${@:4}")

	"$TOP/scripts/guest/run.sh" -H -m 2 -t 10000 -l "$log.console" net-smp "${command[*]@Q}" 2>"$log.log" ||
		fail "$1: $(tail -n 60 "$log.log")"
}

the_stock_tables_stand_churn() { guest stock churn churn.sh; }
the_patched_tables_stand_churn() { guest patched churn churn.sh "$table"; }

# retry FORM OTHER SUITE SOURCE: run again what has failed in this form alone.
retry() {
	local names

	mapfile -t names < <(grep -vxFf "$2.out" "$1.out" | awk '$2 == "FAILED" { print $1 }')
	[ ${#names[@]} -gt 0 ] || return 0
	echo "failed only when $1, and run again: ${names[*]}"
	guest "$1" "$3-again" ovs-suites.sh "${@:3}" "${names[@]}" >again
	awk 'NR == FNR { again[$1] = $0; next } { print $1 in again ? again[$1] : $0 }' again "$1.out" >merged
	mv merged "$1.out"
}

# compare SUITE SOURCE LEAST: both forms give the same results, and at least so many tests pass.
# The suites give up after some seconds, which a busy host can outlast. Hence the retries.
compare() {
	local chosen form

	read -ra chosen <<<"${TESTS:-}"
	for form in stock patched; do
		(guest $form "$1" ovs-suites.sh "$1" "$2" "${chosen[@]}") >$form.out || touch failed &
	done
	wait
	[ ! -e failed ] || fail "a guest failed"
	for _ in 1 2; do
		retry stock patched "$1" "$2"
		retry patched stock "$1" "$2"
	done
	diff stock.out patched.out
	grep -v '^\S* ok' patched.out || :
	awk '{ n[$2]++ } END { printf "in each form, of %d tests, %d passed, %d failed and %d were skipped\n",
		NR, n["ok"], n["FAILED"], n["skipped"] }' patched.out
	[ -z "${TESTS:-}" ] || set -- "$1" "$2" 1
	within "$(grep -c '^\S* ok' patched.out)" "$3" 1000
}

unpack_system_tests() {
	deb_unpack openvswitch-source "$1"
	cd "$1"
	tar -xf usr/src/openvswitch/openvswitch.tar.gz --strip-components=1
	# Some tests plug a bridge into itself while it still floods. In a slow guest a packet gets into
	# that loop, and the test hangs. They delete the bridge's flows just after, so do it before.
	sed -i '/ip link add p2 type veth peer name ovs-p2/i AT_CHECK([ovs-ofctl del-flows br0])' tests/system-traffic.at
	# Two tests are skipped. In the first, lockdep reports a fault of the stock ovs_ct_copy_action().
	# The second expects NAT to run out of ports, but Linux, at random, reuses that of a closed connection.
	sed -Ei '/^AT_SETUP.*(zone-based timeout policy|SNAT with port range with exhaustion)/a AT_SKIP_IF([true])' \
		tests/system-traffic.at
	autom4te --language=autotest -o tests/system-kmod-testsuite{,.at}
}

the_system_tests_of_open_vswitch_give_equal_results() {
	local key source

	key=$({ deb_version openvswitch-source; declare -f unpack_system_tests; } | digest)
	source=$(cached "ovs-tests-$key" unpack_system_tests)
	compare system "$source" 130
}

the_kernels_openvswitch_sh_gives_equal_results() { compare kernel "$kernel/linux" 12; }

mkdir -p "$BUILD/test"
build_modules
set +e +o pipefail
run_cases the_stock_tables_stand_churn the_patched_tables_stand_churn \
	the_kernels_openvswitch_sh_gives_equal_results the_system_tests_of_open_vswitch_give_equal_results
