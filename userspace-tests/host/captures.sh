#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# tabhashctl without the module: its command line and its capture reader.
# $CAPTURES may name folders of more captures, each with an expected.tsv of their counts.
# shellcheck source=userspace-tests/ktap.sh
. "$TOP/userspace-tests/ktap.sh"

PATH=$BUILD/bin:$PATH
forms=$BUILD/captures
counts='packets=16 flows4=7 flows6=4'

every_form_gives_its_flows() {
	for wanted in "$forms"/*.flows; do
		tabhashctl flows --list "${wanted%.flows}" >out 2>&1 || fail "$(cat out)"
		tail -n +2 out | diff "$wanted" - || fail "in $wanted"
	done
	expect "$(tabhashctl flows "$forms/ethernet.pcap")" "$counts"
}

other_captures_give_their_counts() {
	local checked=0

	for folder in ${CAPTURES:-"$TOP/../shared/captures" "$TOP/../shared/inputs"}; do
		[ -e "$folder/expected.tsv" ] || continue
		while read -r file packets v4 v6 _; do
			expect "$file $(tabhashctl flows "$folder/$file")" \
				"$file packets=$packets flows4=$v4 flows6=$v6"
			checked=$((checked + 1))
		done < <(tail -n +2 "$folder/expected.tsv")
	done
	((checked)) || skip "CAPTURES names no folder of captures"
}

no_packet_is_skipped_in_silence() {
	tabhashctl flows --causes "$forms"/causes/{all,usb}.pcap >out 2>said
	has out '^packets=8 flows4=1 flows6=0$'
	has out '^# 2 packets are not IP: ARP$'
	expect "$(awk '/^#/ { n += $2 } END { print n }' out)" 8
	lacks said ARP
	for cause in 'EtherType .*0x1234' 'IPv4 header is cut off' MACsec 'nest too deep' \
		'before their .* ports' 'link type .*189, USB'; do
		has said "warning: .*: 1 packets .*$cause"
	done
}

# Each capture is marked as Ethernet, raw IP, 802.11 and USER0. converters.sh runs the advice.
a_wrong_link_type_is_named() {
	for form in vn-tag:ether raw:rawip sll:linux-sll sll2:linux-sll2 wifi:ieee-802-11 \
		wifi-ht:ieee-802-11-radiotap ppp:ppp loopback:null; do
		for link in '\1' '\145' '\151' '\223'; do
			cp "$forms/${form%:*}.pcap" marked
			printf '%b\0' "${link/\\/\\0}" | dd of=marked bs=1 seek=20 conv=notrunc status=none
			! cmp -s marked "$forms/${form%:*}.pcap" || continue
			expect "$(tabhashctl flows marked 2>said)" 'packets=2 flows4=0 flows6=0'
			has said "2 packets .*link type is wrong.* editcap -T ${form#*:} FILE"
		done
	done
}

every_compression_by_its_content() {
	traffic capture 30000 1000 >plain
	for tool in gzip zstd xz bzip2 lz4; do
		{ head -c 5000 plain | $tool; tail -c +5001 plain | $tool; } >packed
		expect "$(tabhashctl flows packed 2>&1)" 'packets=30000 flows4=500 flows6=500'
		head -c -9 packed | tabhashctl flows - >out 2>said
		has said 'warning.*cut off'
		$tool <plain | { head -c 40; yes damage | head -c 300000; } >damaged
		refused 1 "bad $tool data|not a pcap|damaged after" tabhashctl flows damaged
	done
	expect "$(gzip <"$forms/ethernet.pcap" | xz | zstd | lz4 | tabhashctl flows -)" "$counts"
	gzip <"$forms/raw.pcap" | gzip | gzip | gzip | gzip >deep
	refused 1 'more than 4 times' tabhashctl flows deep
}

what_unpacks_without_end_is_refused() {
	head -c 24 "$forms/raw.pcap" | cat - /dev/zero | refused 1 'empty packets' tabhashctl flows -
	{ printf '\0\0\0\0\0\0\0\0\0\0\1\0\0\0\1\0'; head -c 65536 /dev/zero; } >packet
	for _ in {1..256}; do cat packet; done | zstd >block
	{ head -c 24 "$forms/raw.pcap" | zstd; while cat block; do :; done; } 2>/dev/null |
		refused 1 'unpacks to over 1 GiB' tabhashctl flows -
	{ head -c 24 "$forms/raw.pcap" | zstd; cat block block block; } | xz >nested
	refused 1 'unpacks to over 32 MiB' tabhashctl flows nested
	xz </dev/null >streams
	for _ in {1..15}; do cat streams streams >twice && mv twice streams; done
	zstd <streams | refused 1 'unpacks to over 32 MiB' tabhashctl flows -
}

several_files_make_one_set() {
	expect "$(tabhashctl flows "$forms"/{raw,ethernet}.pcap - <"$forms/mixed.pcapng")" \
		'packets=21 flows4=7 flows6=4'
	refused 1 'missing: No such file' tabhashctl flows "$forms/raw.pcap" missing
	expect "$(tabhashctl flows /dev/null "$forms/ethernet.pcap" 2>said)" "$counts"
	has said 'warning: /dev/null: it is empty'
}

other_formats_are_named() {
	tar -C "$forms" -cz raw.pcap | refused 1 'tar archive.*tar -xf' tabhashctl flows -
	printf 'PK\3\4\24\0' | refused 1 'zip archive.*unzip -p' tabhashctl flows -
	printf 'snoop\0\0\0\0\0\0\2' | refused 1 'snoop capture.*editcap' tabhashctl flows -
	printf '\14\245\2\0' | refused 1 'nfcapd.*nfdump -r' tabhashctl flows -
}

mostly_tunnels_draw_a_warning() {
	tabhashctl flows "$forms/causes/mirror.pcap" >out 2>said
	has said 'warning: 2 of 3 packets are in tunnels'
	tabhashctl flows "$forms/ethernet.pcap" >out 2>said
	lacks said tunnels
}

# The flow is the pinned one of seed format 1.
hashes_of_flows() {
	local flow=(3.10.17.24 31.38.45.52 15170 18768 tcp) back=(31.38.45.52 3.10.17.24 18768 15170 6)
	local hash=(tabhashctl hash --seed-file seed)

	printf %02x {0..31} >seed
	expect "$("${hash[@]}" "${flow[@]}")" 0a007647
	expect "$(tabhashctl hash --seed "$(cat seed)" flow4 "${flow[@]}")" 0a007647
	expect "$("${hash[@]}" 3.10.17.24 15170 31.38.45.52 18768 tcp)" 0a007647
	expect "$(echo flow4 "${flow[@]}" | "${hash[@]}" -)" "flow4 ${flow[*]/tcp/6} 0a007647"
	"${hash[@]}" --symmetric "${flow[@]}" >hashes
	expect "$("${hash[@]}" --symmetric "${back[@]}")" "$(cat hashes)"
	has hashes '^[0-9a-f]{8}$'
	{ "${hash[@]}" "${back[@]}"; "${hash[@]}" --zone 1 "${flow[@]}"; } >hashes
	expect "$(grep -v 0a007647 hashes | grep -cxE '[0-9a-f]{8}')" 2
	expect "$("${hash[@]}" "$forms/ethernet.pcap" | grep -cE ' [0-9a-f]{8}$')" 11

	tr a-f A-F <seed | basenc --base16 -d >raw
	{ cat seed; echo; } | iconv -t UTF-16 >wide
	for file in raw wide; do
		expect "$(tabhashctl hash --seed-file $file "${flow[@]}")" 0a007647
	done
	refused 2 'both be IPv4' "${hash[@]}" 10.0.0.1 ::1 1 2 6
	refused 2 'host names' "${hash[@]}" web1 4000 db1 80 tcp
	refused 2 'port must be' "${hash[@]}" 10.0.0.1 4000 10.0.0.2 https tcp
	refused 2 'five words' "${hash[@]}" 10.0.0.1:4000 10.0.0.2:80 tcp
	refused 1 'No such file' "${hash[@]}" 10.0.0.1.pcap
	refused 2 'either --seed-file' tabhashctl hash "${flow[@]}"
	truncate -s 32 seed
	refused 1 'neither 64 hex digits' "${hash[@]}" "${flow[@]}"
}

tables_are_their_owners_alone() {
	umask 0
	mkfifo pipe
	printf %064d 1 >seed
	tabhashctl tables --seed-file seed >./tables
	tabhashctl tables --seed-file seed >pipe &
	cmp pipe tables
	expect "$(stat -c %a tables pipe | xargs)" '600 666'
}

the_real_capture_gives_its_counts() {
	real=$("$TOP/scripts/real-capture.sh") || skip "real.pcap cannot be had"
	expect "$(tabhashctl flows "$real")" 'packets=62781 flows4=11978 flows6=0'
}

standard_input_and_gzip() {
	gzip <"$forms/ethernet.pcap" >packed
	expect "$(tabhashctl flows packed)" "$counts"
	expect "$(zcat packed | tabhashctl flows -)" "$counts"
	expect "$(gzip <"$forms/mixed.pcapng" | tabhashctl flows -)" 'packets=3 flows4=1 flows6=1'
}

a_cut_capture_gives_its_flows_and_a_warning() {
	expect "$(head -c -5 "$forms/ethernet.pcap" | tabhashctl flows - 2>said)" "${counts/16/15}"
	has said 'warning.*cut off after packet 15'
	expect "$(head -c -5 "$forms/mixed.pcapng" | tabhashctl flows - 2>said)" \
		'packets=2 flows4=1 flows6=0'
	has said 'warning.*cut off'
	traffic capture 100000 10 | gzip | head -c 9000 | tabhashctl flows - >out 2>said
	has out 'flows4=5 flows6=5'
	has said 'warning.*cut off'
}

what_is_no_capture_is_refused() {
	echo 'These are words, and long enough to be a header.' >words
	refused 1 'not a pcap or pcapng capture' tabhashctl flows words
	refused 1 'empty' tabhashctl flows /dev/null
	refused 1 'No such file' tabhashctl flows missing
	refused 1 'Is a directory' tabhashctl flows .
	refused 1 'no IP flows' tabhashctl bench --pcap "$forms/arp.pcap"
	refused 1 'No space' sh -c "tabhashctl flows '$forms/raw.pcap' >/dev/full"
}

# damage OFFSET PATTERN: with that byte of mixed.pcapng at 255. Its first packet begins at 68.
damage() {
	cp "$forms/mixed.pcapng" damaged
	printf '\377' | dd of=damaged bs=1 "seek=$1" conv=notrunc status=none
	refused 1 "$2" tabhashctl flows damaged
}

a_damaged_pcapng_is_refused() {
	damage 8 'magic number'
	damage 72 'bad length'
	damage 75 'more than 16 MiB'
	damage 76 'unknown interface'
	damage 88 'longer than its block'
	damage 124 'two lengths differ'
}

the_command_line() {
	tabhashctl --help >out
	has out '^Usage: '
	tabhashctl --version >out
	has out '^tabhashctl [0-9]+\.[0-9]+$'
	has "$BUILD/tabhashctl.1" '^ +\\-\\-causes +say why'
	for wrong in '' flows hash 'flows --json a' 'list a' 'bench a' 'bench --what' other \
		'bench --pcap a --keys b' 'hash --map a b'; do
		# shellcheck disable=SC2086 # several arguments
		refused 2 'see tabhashctl --help' tabhashctl $wrong
	done
}

# limited KIB PACKETS FLOWS: read such a capture, with that much address space.
limited() {
	traffic capture "$2" "$3" | (ulimit -v "$1" && tabhashctl flows -)
}

memory_follows_the_flows() {
	expect "$(limited 32768 10000000 1000)" 'packets=10000000 flows4=500 flows6=500'
}

# The capture has no end, so only a refusal ends this.
the_flow_limit_holds() {
	refused 1 'more than 16777216 flows, the limit, at packet 16777217' \
		limited 1048576 1000000000000 100000000
}

fuzzing_finds_nothing() {
	mkdir corpus
	cp "$forms"/*.pcap* corpus
	rm corpus/*.flows
	cp "$forms"/causes/* corpus
	for tool in gzip zstd xz bzip2 lz4; do
		$tool <corpus/raw.pcap >corpus/$tool
	done
	iconv -t UTF-16 "$forms/raw.pcap.flows" >corpus/list
	echo 'udp 17 9 src=::1 dst=::2 sport=1 dport=2 src=::2 dst=::1 sport=2 dport=1' >corpus/conntrack
	printf 'Title\nsa;da;sp;dp;pr\n"::1";::2;1;2.0;tcp\n' >corpus/table
	printf '#Fields: sa sp da dp pr ip_proto pkt-srcaddr\n::1 1 ::2 2 icmp 60 -\nTotal\n' >corpus/log
	printf '{"a":1}\n10.0.0.1:1 [::2]:2 actions:3\n' >corpus/unread
	printf 'a.src="::1" dst=::2 spt=1 dpt=2 proto=6 [src=\nflow6 ::1 ::2 1 2 6 # zone=1\n' >corpus/pairs
	printf 'Source\tip.dst\tProtocol\tip.proto\ttcp.sport\ttcp.dport\n::1,::3\t::2\tDNS\t6,6\t1\t2\n' >corpus/layers
	fuzz -seed=1 -runs="${FUZZ_RUNS:-8000}" -max_len=2048 -timeout=20 corpus 2>out || fail "$(tail -n 40 out)"
	has out "^Done ${FUZZ_RUNS:-8000} runs"
}

if [ "${1:-}" = limit ]; then
	run_cases the_flow_limit_holds
	exit
fi
run_cases every_form_gives_its_flows other_captures_give_their_counts \
	the_real_capture_gives_its_counts standard_input_and_gzip \
	a_cut_capture_gives_its_flows_and_a_warning what_is_no_capture_is_refused \
	a_damaged_pcapng_is_refused the_command_line \
	no_packet_is_skipped_in_silence every_compression_by_its_content \
	what_unpacks_without_end_is_refused several_files_make_one_set hashes_of_flows \
	other_formats_are_named mostly_tunnels_draw_a_warning a_wrong_link_type_is_named \
	tables_are_their_owners_alone \
	memory_follows_the_flows fuzzing_finds_nothing
