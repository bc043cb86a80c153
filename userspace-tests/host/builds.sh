#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Other compilers and configurations: each builds without warnings, loads and hashes.
# shellcheck source=userspace-tests/ktap.sh
. "$TOP/userspace-tests/ktap.sh"

# runs KERNEL FOLDER COMMAND MAKE_ARGUMENT...
runs() {
	modules=$("$TOP/scripts/guest/modules.sh" "$1" "$2" CONFIG_TABHASH_KUNIT_TEST=m \
		CONFIG_TABHASH_SAMPLES=m "${@:4}")
	"$TOP/scripts/guest/run.sh" -f "$modules/tabhash.ko" -f "$modules/kunit/tabhash_kunit.ko" \
		-f "$BUILD/bin/tabhashctl:/bin/tabhashctl" -f "$TOP/userspace-tests/guest/kunit.sh" \
		"$1" "/kunit.sh auto && insmod tabhash.ko && { $3; } >&2" >ktap 2>said ||
		fail "$(tail -n 40 ktap said)"
	"$TOP/scripts/tally.sh" ktap | tail -n 1 >tally
	has tally '^[1-9][0-9]* 0 '
}

with_clang() {
	runs clang clang 'tabhashctl bench --set rounds=3 --set sample_us=1 --set table_max=1000'
	has said double20
	readelf -p .comment "$modules/tabhash.ko" >compilers
	has compilers 'clang version'
}

# This kernel is only prepared for modules. So it has no symbols, and nothing is loaded.
plain_make_follows_a_kernel_with_clang_and_lto() {
	local source

	bash -c ". '$TOP/scripts/lib.sh'; need lto; copy_project clone"
	source=$("$TOP/scripts/guest/source.sh")
	printf 'CONFIG_%s=y\n' 64BIT MODULES MODVERSIONS LTO_CLANG_THIN >options
	make -C "$source" "O=$PWD/kernel" LLVM=1 "-j$JOBS" "KCONFIG_ALLCONFIG=$PWD/options" \
		allnoconfig modules_prepare >log 2>&1 || fail "$(tail -n 40 log)"
	has kernel/.config '^CONFIG_LTO_CLANG_THIN=y'
	refused any 'unrecognized' make -C kernel "M=$PWD/clone" modules
	make -C clone "-j$JOBS" "KDIR=$PWD/kernel" KBUILD_MODPOST_WARN=1 CONFIG_TABHASH_SAMPLES=m >log 2>&1 ||
		fail "$(tail -n 40 log)"
	readelf -p .comment clone/tabhash.ko >compilers
	has compilers 'clang version'
	nm clone/samples/tabhash_minimal.ko >symbols
	has symbols ' U __tabhash_layout_'
}

without_the_benchmark() {
	runs uml no-bench 'tabhashctl list && ! tabhashctl bench' CONFIG_TABHASH_BENCH=n
	has said '^default '
	has said 'has no benchmark'
}

# The benchmark goes with it, and the KUnit suites need it.
without_the_default_hasher() {
	modules=$("$TOP/scripts/guest/modules.sh" uml no-default CONFIG_TABHASH_DEFAULT=n CONFIG_TABHASH_SAMPLES=m)
	"$TOP/scripts/guest/run.sh" -f "$modules/tabhash.ko" -f "$modules/samples/tabhash_minimal.ko" uml \
		'insmod tabhash.ko && insmod tabhash_minimal.ko && cat /sys/kernel/debug/tabhash/hashers' >hashers
	has hashers '^minimal '
	lacks hashers '^default '
}

on_the_oldest_kernel_without_debugfs_and_ipv6() {
	runs bare bare '! tabhashctl list'
	has said 'has no debugfs'
	lacks "$modules/.kernel/build/.config" '^CONFIG_IPV6='
}

run_cases with_clang plain_make_follows_a_kernel_with_clang_and_lto without_the_benchmark \
	without_the_default_hasher on_the_oldest_kernel_without_debugfs_and_ipv6
