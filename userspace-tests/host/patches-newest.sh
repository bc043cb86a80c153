#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The patches apply to the newest kernel's source, and what they touch builds.
# shellcheck source=scripts/lib.sh
. "$TOP/scripts/lib.sh"
# shellcheck source=userspace-tests/ktap.sh
. "$TOP/userspace-tests/ktap.sh"

source=$("$TOP/scripts/guest/source.sh" newest)
set +e +o pipefail

# The tree is made in the cache, where hard links to the source can be had.
each_touched_file_builds() {
	local objects object make=(make ARCH=um "-j$JOBS")

	tree=$(mktemp -d "$CACHE/patching-XXXXXX")
	trap 'rm -rf "$tree"' EXIT
	mapfile -t objects < <(awk '!/^#/ { sub(/c$/, "o", $2); print $2 }' "$TOP/patches/leftovers")
	expect "${#objects[@]}" 4
	TABLES='flower openvswitch nftables bpf' OUT=$tree/series "$TOP/scripts/patches.sh" "$source" >/dev/null
	link_tree "$source" "$tree"
	cd "$tree" || exit
	GIT_CEILING_DIRECTORIES=$CACHE git apply series/*.patch
	grep -h ^CONFIG_ "$TOP"/scripts/guest/config/{common,uml,bpf,net} >options
	{
		"${make[@]}" KCONFIG_ALLCONFIG=options allnoconfig &&
			"${make[@]}" "${objects[@]}" lib/tabhash/
	} >log 2>&1 || fail "$(tail -n 40 log)"
	expect "$(grep -E '(tabhash[^ :]*|cls_flower|flow_table[a-z_]*|hashtab)\.[ch]:.*warning:' log)" ''
	for object in "${objects[@]}"; do
		nm "$object" >symbols
		has symbols ' U tabhash_(table_hasher|map_create)$'
	done
}

run_cases each_touched_file_builds
