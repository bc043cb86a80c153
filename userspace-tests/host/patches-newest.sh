#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The series applies to the oldest and the newest source, and builds after every patch. Its own
# KUnit suites pass.
# shellcheck source=scripts/lib.sh
. "$TOP/scripts/lib.sh"
# shellcheck source=userspace-tests/ktap.sh
. "$TOP/userspace-tests/ktap.sh"

set +e +o pipefail

# The tree is made in the cache, where hard links to the source can be had.
set_up() { tree=$(mktemp -d "$CACHE/patching-XXXXXX"); }
tear_down() { rm -rf "$tree"; }

# enter SERIES: go to a copy of that source, with our series in its folder "series".
enter() {
	local source

	source=$("$TOP/scripts/guest/source.sh" "$1")
	TABLES=$(patched_tables) OUT=$tree/series "$TOP/scripts/patches.sh" "$source" >/dev/null
	link_tree "$source" "$tree"
	cd "$tree" || exit
}

# git apply writes new files, so the hard-linked originals stay as they are.
apply() { GIT_CEILING_DIRECTORIES=$CACHE git apply "$@"; }

builds_after_every_patch() {
	local objects object patch library=() make=(make ARCH=um "-j$JOBS")

	mapfile -t objects < <(patched_files | sed 's/c$/o/')
	enter "$1"
	grep -h ^CONFIG_ "$TOP"/scripts/guest/config/{common,uml,bpf,net} >options
	printf '%s\n' CONFIG_TABHASH_KUNIT_TEST=y >>options
	for patch in series/*.patch; do
		apply "$patch"
		# Until the tests select the library, nothing does.
		[ ! -e lib/tabhash ] || library=(CONFIG_TABHASH=y lib/tabhash/)
		{
			"${make[@]}" KCONFIG_ALLCONFIG=options allnoconfig &&
				"${make[@]}" "${objects[@]}" "${library[@]}"
		} >log 2>&1 || fail "$patch: $(tail -n 40 log)"
		expect "$(our_warnings log)" ''
	done
	# Every symbol of tabhash that is used is there.
	nm -g --defined-only lib/tabhash/built-in.a | awk 'NF == 3 { print $3 }' | sort -u >defined
	for object in "${objects[@]}" lib/tabhash/built-in.a; do
		nm -u "$object" | awk '/tabhash/ && NF == 2 { print $2 }' | sort -u >called
		has called 'tabhash_(table_hasher|map_create)$'
		expect "$(comm -23 called defined)" ''
	done
}

the_oldest_kernel_builds_after_every_patch() { builds_after_every_patch 6.1; }
the_newest_kernel_builds_after_every_patch() { builds_after_every_patch newest; }

the_kunit_suites_of_the_series_pass() {
	local kernel

	kernel=$("$TOP/scripts/guest/kernel.sh" uml)
	enter 6.12
	apply series/*.patch
	# As external modules, they must not see the other headers of this tree.
	mkdir -p ours/{linux,net}
	cp -r include/linux/tabhash* ours/linux
	cp include/net/masked_key.h ours/net
	kbuild uml -s -C "$kernel/build" "-j$JOBS" "M=$tree/lib/tabhash" CONFIG_TABHASH{,_KUNIT_TEST}=m \
		"KCPPFLAGS=-I$tree/ours" modules
	"$TOP/scripts/guest/run.sh" -f lib/tabhash/tabhash.ko -f lib/tabhash/kunit/tabhash_kunit.ko uml \
		'insmod /tabhash.ko && insmod /tabhash_kunit.ko && dmesg' >out
	lacks out 'not ok'
	expect "$(grep -cE 'ok [0-9]+ tabhash_' out)" 8
}

run_cases the_oldest_kernel_builds_after_every_patch the_newest_kernel_builds_after_every_patch \
	the_kunit_suites_of_the_series_pass
