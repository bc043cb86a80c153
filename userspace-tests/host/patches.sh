#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# make patches, and the report of make bench-packets. No kernel is built here.
# shellcheck source=userspace-tests/ktap.sh
. "$TOP/userspace-tests/ktap.sh"

source=$("$TOP/scripts/guest/source.sh") || exit
all=$(awk '!/^#/ { print $1 }' "$TOP/patches/tables" | xargs)
export GIT_{AUTHOR,COMMITTER}_{NAME=test,EMAIL=test@example.invalid}

# A repository with just the files that matter.
set_up() {
	mkdir tree
	# shellcheck disable=SC2046 # names of files
	tar -C "$source" -c Makefile lib/{Kconfig,Makefile,rhashtable.c} Documentation/core-api/index.rst \
		include/linux/unaligned.h $(sed -n 's|^+++ b/||p' "$TOP"/patches/*/*.patch | sort -u) \
		$(awk '!/^#/ { sub(/[^\/]*$/, "Kconfig", $4); print $4 }' "$TOP/patches/tables") | tar -C tree -x
	git -C tree init -q
	git -C tree add -A
	git -C tree commit -qm base
	git -C tree tag base
}

patches() { make -s -C "$TOP" patches "KDIR=$PWD/tree" "OUT=$PWD/out" "$@"; }

git_am_takes_the_series_and_each_table_alone() {
	expect "$(patches | wc -l)" 9
	expect "$(patches "TABLES=$all" | wc -l) $(find out -type f | wc -l)" '11 12'
	expect "$(git -C tree status --porcelain)" ''
	git -C tree am -q --whitespace=error "$PWD"/out/*.patch
	expect "$(git -C tree grep -c 'select TABHASH$' net | wc -l)" 3
	refused any 'cls_flower.c uses tabhash already' patches
	for table in $all; do
		git -C tree reset -q --hard base
		expect "$(patches "TABLES=$table" | wc -l)" $((4 + $(find "$TOP/patches/$table"/[0-9]-* | wc -l)))
		git -C tree am -q "$PWD"/out/*.patch
	done
	# That tree has the library and the nftables patches now.
	expect "$(patches TABLES=openvswitch EXTRAS=1 2>/dev/null | wc -l)" 4
	git -C tree am -q "$PWD"/out/*.patch
	has tree/lib/tabhash/Kconfig 'config TABHASH_BENCH'
	diff -r "$TOP/include/linux/tabhash" tree/include/linux/tabhash
}

plain_patch_takes_the_series_too() {
	rm -rf tree/.git
	patches >/dev/null
	cat out/*.patch | patch -sp1 --fuzz=0 -d tree
	has tree/net/openvswitch/flow_table.c tabhash_map_create
}

the_first_four_patches_have_nothing_of_tabhash() {
	patches >/dev/null
	git -C tree am -q "$PWD"/out/000[1234]-*
	git -C tree log -p --format=%B base.. >changes
	has changes '^\+\+\+ b/net/sched/cls_flower.c'
	has changes '^\+\+\+ b/net/openvswitch/flow_table.c'
	lacks changes '[Tt]abhash|TABHASH'
}

# Whoever submits the series signs it, and adds an entry to MAINTAINERS.
the_series_passes_checkpatch_and_keeps_to_80_columns_under_net() {
	patches "TABLES=$all" >/dev/null
	for patch in out/*.patch; do
		excused=FILE_PATH_CHANGES
		# scripts/checkpatch.txt gives the reasons.
		[[ $patch != *add-the-flow-map* ]] || excused+=,MACRO_ARG_REUSE
		[[ $patch != *KUnit* ]] || excused+=,MACRO_ARG_REUSE,SPACING,USLEEP_RANGE
		"$source/scripts/checkpatch.pl" --no-tree --strict --no-signoff --terse --ignore $excused "$patch"
	done
	git -C tree am -q "$PWD"/out/*.patch
	git -C tree diff base net include/net | sed -n 's/^+//p' | expand >added
	has added masked_key
	lacks added '.{81}'
}

ratios() { grep -ohE '\b[0-9]\.[0-9]{2}\b' "$@" | grep -vxF 6.12 | sort -u; }

# A ratio has two decimals. The manual has the method behind each.
each_ratio_in_a_message_is_in_the_manual_and_names_its_kernel() {
	patches "TABLES=$all" >/dev/null
	ratios "$TOP"/Documentation/{patches,performance}.rst >measured
	for patch in out/*; do
		sed '/^---$/q; /^The tabhash project (/q' "$patch" | tr '\n' ' ' >message
		ratios message >claimed || :
		[ -s claimed ] || { lacks message 'as fast|faster by'; continue; }
		expect "${patch#out/}: $(comm -23 claimed measured | xargs)" "${patch#out/}: "
		has message 'Linux 6\.12'
		has message 'AMD Zen [0-9]'
		echo "$patch" >>claims
	done
	has claims cover-letter
	has claims cls_flower-look-up
	has claims openvswitch-look-up-a-flow
}

the_library_has_what_it_cites_and_no_extras() {
	patches >/dev/null
	git -C tree am -q "$PWD"/out/*.patch
	git -C tree diff --name-only base >added
	lacks added 'samples|bench|x86|schemes'
	git -C tree diff base | sed -n '/^+/p' >lines
	lacks lines 'TABHASH_MINIMAL|TABHASH_DEFAULT|TABHASH_SCALAR|LINUX_VERSION_CODE'
	grep -oE 'Documentation/[a-z/-]*\.rst' lines | sort -u >cited
	# shellcheck disable=SC2016 # backquotes of reStructuredText
	sed -nE 's|.*:doc:`([a-z-]*)`.*|Documentation/core-api/tabhash/\1.rst|p
		s/.*kernel-doc:: //p' lines >>cited
	has cited 'map/rebuild.c'
	(cd tree && xargs ls) <cited >/dev/null
	# Each function that a page names is in the code.
	grep -ohE '\btabhash_[a-z0-9_]+\(' tree/Documentation/core-api/tabhash/* | sort -u >named
	has named tabhash_map_create
	while read -r function; do
		grep -rqF "$function" tree/include || fail "the pages describe $function), which is not there"
	done <named
}

a_tree_that_does_not_fit_is_named_and_left() {
	sed -i 's/jhash(&tuplehash->tuple,/other_hash(\&tuplehash->tuple,/' \
		tree/net/netfilter/nf_flow_table_core.c
	git -C tree commit -qam changed
	refused any 'nftables patch does not fit .*flow_offload_hash_obj\(\) in net/netfilter/nf_flow' \
		patches 'TABLES=nftables'
	expect "$(git -C tree status --porcelain)" ''
	[ ! -e out ]
	echo 'rhashtable_lookup_insert_fast();' >>tree/net/sched/cls_flower.c
	refused any 'cls_flower.c has a use of .* that we do not know' patches TABLES=flower
	rm tree/net/sched/cls_flower.c
	refused any 'there is no net/sched/cls_flower.c' patches TABLES=flower
	refused any "no table 'bpf'; there are: flower openvswitch nftables" patches TABLES=bpf
	refused any 'no kernel source tree' patches KDIR=/
	sed -i 's/^VERSION = .*/VERSION = 5/; s/^PATCHLEVEL = .*/PATCHLEVEL = 10/' tree/Makefile
	refused any 'is Linux 5.10, and the patches need 6.1 or later' patches
}

# runs TABLE TWIN_NS PATCHED_NS...: the unpatched kernel takes 100 ns, and the restructured 90.
runs() {
	local run=0

	for ns in "${@:3}"; do
		run=$((run + 1))
		printf "$run %s $1 1000 %s\n" net 100 twin "$2" restructured 90 patched "$ns"
	done
}

report() {
	jq -nRr -f "$TOP/benchmarks/packets/report.jq" --arg format table --argjson runs 3 \
		--arg cpu none --arg kernel none >report
}

the_report_gives_both_shares_and_calls_noise_no_gain() {
	{ runs flower-1 101 80 81 82; runs flower-16 100 60 90 130; runs flowtable 100 110 111 112; } | report
	has report '^tc flower, 1 mask +1000 +100.0 +81.0 +1.24 +1.11 +1.11 +1.22 to 1.25 +2% +gains$'
	has report 'Worth carrying: tc flower, 1 mask\.$'
	has report 'No gain beyond the noise: tc flower, 16 masks\.$'
	has report 'Slower with the patch: nftables flowtable\.$'
	lacks report 'was noisy'
}

# One kernel differed from itself by 12% in another row.
a_difference_that_the_twins_show_too_is_level() {
	{ runs flower-1 100 90 90; runs flowtable 112 102 102; runs flower-16 100 50 50; } | report
	has report 'Worth carrying: tc flower, 16 masks\.$'
	has report 'No gain beyond the noise: tc flower, 1 mask; nftables flowtable\.$'
	has report 'was noisy'
}

# ovn_report TRIED...: the masks that 100 packets tried, in each seat. The tuned kernel takes 80 ns.
ovn_report() {
	printf '1 %s ipv4 single %s 9 9 300 %s\n' net 100 "$1" twin 100 "$2" tuned 80 "$3" patched 50 "$4" \
		hints 70 "$5" restructured 90 "$1" |
		jq -nRr -f "$TOP/benchmarks/ovn/report.jq" --arg format table --argjson runs 1 \
			--arg cpu none --arg kernel none >report
}

only_kernels_with_the_same_cache_must_try_as_many_masks() {
	ovn_report 1500 1510 1000 500 505
	has report '^ipv4 +single packets +9 +9 +3.0 +15.0 +10.0 +5.0 +100 +80 +50 +2.00 +1.60 +2% +gains$'
	has report '^ipv4 +single packets +- +1.43 +1.11 +-$'
	ovn_report 1500 1700 1000 500 505
	has report 'unequal$'
	ovn_report 1500 1510 1000 500 600
	has report 'unequal$'
}

run_cases git_am_takes_the_series_and_each_table_alone \
	plain_patch_takes_the_series_too the_first_four_patches_have_nothing_of_tabhash \
	the_series_passes_checkpatch_and_keeps_to_80_columns_under_net \
	each_ratio_in_a_message_is_in_the_manual_and_names_its_kernel \
	the_library_has_what_it_cites_and_no_extras \
	a_tree_that_does_not_fit_is_named_and_left the_report_gives_both_shares_and_calls_noise_no_gain \
	a_difference_that_the_twins_show_too_is_level only_kernels_with_the_same_cache_must_try_as_many_masks
