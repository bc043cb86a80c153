#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The made-up captures are what they claim to be: tshark finds the same flows in them.
# shellcheck source=userspace-tests/ktap.sh
. "$TOP/userspace-tests/ktap.sh"

# tshark 4.0 lacks the first three link types, and the tags 0x9200 and 0x9300 in "labelled". It
# wants a right checksum in an mPacket, and takes a pseudowire that begins with a 4 for IPv4.
unknown_to_tshark='broadcom dsa edsa labelled mpacket pseudowire-like-ip'

# flows_in CAPTURE. All its packets are UDP. A frame with two has the IPv4 one first.
flows_in() {
	tshark -r "$1" -T fields -eip.{src,dst,proto} -eipv6.{src,dst,nxt} -eudp.{src,dst}port \
		>decoded 2>said || fail "$(cat said)"
	awk -F '\t' '{ n = split($7, sport, ","); split($8, dport, ",") }
		$1 { print "flow4", $1, $2, sport[1], dport[1], $3 }
		$4 { print "flow6", $4, $5, sport[n], dport[n], $6 }' decoded
}

tshark_finds_the_same_flows() {
	local name checked=0

	for wanted in "$BUILD"/captures/*.flows; do
		name=$(basename "${wanted%%.pcap*}")
		# The first has tunnels and fragments, whose flows tshark defines otherwise.
		[[ " ethernet arp $unknown_to_tshark " != *" $name "* ]] || continue
		flows_in "${wanted%.flows}" >found
		has found '^flow'
		diff "$wanted" found || fail "in $name"
		checked=$((checked + 1))
	done
	within $checked 50 1000
}

run_cases tshark_finds_the_same_flows
