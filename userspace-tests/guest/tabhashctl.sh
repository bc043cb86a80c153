#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# tabhashctl bench and list, against the module.
# shellcheck source=userspace-tests/ktap.sh
. /tests/ktap.sh

set_up() {
	insmod /tabhash.ko
}

tear_down() {
	unload tabhash_minimal tabhash_oracle tabhash
	grep -q debugfs /proc/mounts || mount -t debugfs debugfs /sys/kernel/debug
}

bench() {
	tabhashctl bench --set rounds=3 --set sample_us=1 --set l1_sweep_kib=4 \
		--set l2_sweep_kib=4 --set table_max=1000 "$@"
}

lists_hashers_and_users() {
	insmod /tabhash_minimal.ko
	tabhashctl list >out
	has out '^default +everyday +5056 +(0|4096) +1$'
	has out '^minimal +everyday'
	rmmod tabhash_minimal
	expect "$(tabhashctl list | wc -l)" 2
}

prints_every_table() {
	bench --pcap /captures/ethernet.pcap >out
	has out '^Capture .*packets=16 flows4=7 flows6=4'
	has out '^flow4 +capture +[0-9]'
	has out '^u32 +generated +[0-9]'
	for title in CPU Kernel 'JUST WRITTEN' flow6/branch 'ONE KEY' SPREAD BATCHES RHASHTABLE \
		'FLOW MAP' '100 MAPS' FLOOD SCHEMES double20; do
		has out "$title"
	done
	[ "$SPEED" != native ] || expect "$(grep -c EMULATED out)" 0
}

the_verdict_has_its_rows() {
	bench --verdict --pcap /captures/ethernet.pcap >out
	has out '^Capture .*7 IPv4 and 4 IPv6 flows'
	for row in '4 hash an IPv4 flow' '4 hash an IPv6 flow' '1 hash a burst' '1 rhashtable hit' \
		'4 flow map hit, 1,000'; do
		expect "$(grep -cE "^  ${row#* }.* (wins|level|loses)$" out)" "${row%% *}"
	done
	lacks out '[0-9] +- +[0-9]'
	has out '^  7 IPv4 flows: tabhash [1-7] .*jhash2'
	[ "$SPEED" != native ] || has out '^Verdict'
}

path_in_use() { bench --json --suites spread | jq -r .settings.batch_path; }

# The flag stays set, so this comes last.
the_automatic_path_honours_prefer_ymm() {
	path_in_use >path
	has path '^(scalar|avx2|avx512)$'
	[ "$(cat path)" = avx512 ] || skip "the automatic path is not AVX-512 to begin with"
	if ! insmod /tabhash_planted.ko fault=prefer-ymm 2>said; then
		has said 'Invalid argument'
		skip "this kernel lacks the flag"
	fi
	rmmod tabhash_planted tabhash
	insmod /tabhash.ko
	expect "$(path_in_use)" avx2
	echo avx512 >/sys/module/tabhash/parameters/batch_path
	expect "$(path_in_use)" avx512
}

# forms.sh writes there every encapsulation that both claim to read.
the_kernel_finds_the_same_flows() {
	insmod /tabhash_oracle.ko
	for capture in /captures/ethernet.pcap /captures/labelled.pcap; do
		tabhashctl flows --list $capture | grep ^flow | sort >wanted
		within "$(wc -l <wanted)" 11 100
		traffic dissect $capture | sort -u | diff wanted -
	done
}

json_has_the_rows() {
	gzip </captures/ethernet.pcap | bench --json --pcap - --suites hash,spread >out
	expect "$(jq -r '.capture | "packets=\(.packets) flows4=\(.flows4) flows6=\(.flows6)"' out)" \
		"$(tabhashctl flows /captures/ethernet.pcap)"
	expect "$(jq .settings.rounds out)" 3
	expect "$(jq '[.timings[] | select(.hash == "tabhash" and .vs_jhash)] | length' out)" 28
	expect "$(jq '[.spreads[] | select(.key == "flow6").keys] | unique[]' out)" \
		"$(jq .capture.flows6 out)"
}

# Equal keys make the one chain that every hash must find: chi-square is 8 * 8^2 / 8 - 8.
spread_sees_a_bad_chain() {
	yes 'u32 7' | head -n 8 | bench --json --keys - --suites spread >out
	expect "$(jq -c '.spreads[0] | [.hash, .source, .longest, .chi_square]' out)" \
		'["tabhash","loaded",8,56]'
}

takes_keys_as_editors_save_them() {
	printf '\357\273\277# mine\r\n\r\nu64\t0x10 \r\nflow4 10.0.0.1 10.0.0.2 1 2 6' >keys
	bench --keys keys --suites spread >/dev/null
	has /sys/kernel/debug/tabhash/bench/loaded '^u32=0 u64=1 flow4=1 flow6=0 '
	printf '#\0\ru32 1\ru32 1\r' | bench --keys - --suites spread >/dev/null
	has /sys/kernel/debug/tabhash/bench/loaded '^u32=2 u64=0 flow4=0 flow6=0 '
	# A bad line leaves the keys that were loaded.
	printf 'u64 1\nnonsense\n' | refused 1 'line 2' bench --keys -
	has /sys/kernel/debug/tabhash/bench/loaded '^u32=2 u64=0 '
}

refuses_bad_input() {
	echo 'flow4 10.0.0.1' >keys
	refused 1 'no key' bench --keys keys
	refused 1 'is empty' bench --keys /dev/null
	refused 1 'no IP flows' bench --pcap /captures/arp.pcap
	refused 2 'does not take' bench --suites nonsense
	refused 2 'does not take' bench --set rounds=2
	refused 2 'name of a setting' bench --set colour=2
	exec 7>/sys/kernel/debug/tabhash/bench/keys
	refused 1 'another benchmark' bench
	exec 7>&-
}

names_cause_and_remedy() {
	mkdir -p /etc
	echo 'nobody:x:65534:65534::/:/bin/sh' >/etc/passwd
	refused 1 'only root.*sudo' start-stop-daemon -S -c nobody:65534 -x /bin/tabhashctl -- list
	rmmod tabhash
	refused 1 'not loaded.*modprobe' bench
	umount /sys/kernel/debug
	refused 1 'not mounted.*mount -t' tabhashctl list
}

run_cases lists_hashers_and_users prints_every_table the_verdict_has_its_rows json_has_the_rows \
	spread_sees_a_bad_chain takes_keys_as_editors_save_them \
	refuses_bad_input names_cause_and_remedy the_kernel_finds_the_same_flows \
	the_automatic_path_honours_prefer_ymm
