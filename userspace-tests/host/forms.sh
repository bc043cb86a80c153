#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# forms.sh FOLDER: write a small capture of each form that the reader knows, and beside
# each NAME the flows that it holds, as NAME.flows. Everything is put together in hex.
set -euo pipefail
mkdir -p "$1"
cd "$1"

save() { tr -d ' \n' | tr a-f A-F | basenc --base16 -d >"$1"; }
flows() { printf '%s\n' "${@:2}" | sed '/^$/d' >"$1.flows"; }
size() { local hex=${1// /}; echo $((${#hex} / 2)); }

order=little
half() { if [ "$order" = big ]; then printf %04x "$1"; else printf %02x%02x $(($1 & 255)) $(($1 >> 8)); fi; }
word() {
	local low=$(($1 & 65535)) high=$(($1 >> 16))

	if [ "$order" = big ]; then half $high; half $low; else half $low; half $high; fi
}

# Hosts are 10.0.0.N and 2001:db8::N, and all send to host 99.
ports() { printf '%04x%04x 00080000' "$1" "$2"; }
# ip4 HOST PROTOCOL PAYLOAD [FRAGMENT [OPTIONS]]
ip4() {
	printf '4%x00%04x 0000%s 40%02x0000 0a0000%02x 0a000063 %s %s' $((5 + $(size "${5:-}") / 4)) \
		$((20 + $(size "${5:-}$3"))) "${4:-0000}" "$2" "$1" "${5:-}" "$3"
}
# ip6 HOST NEXT_HEADER PAYLOAD
ip6() { printf '60000000 %04x%02x40 20010db8%024x 20010db8%024x %s' "$(size "$3")" "$2" "$1" 0x99 "$3"; }
ether() { echo "020000000001 020000000002 $*"; }

# pcap MAGIC LINK_TYPE PACKET...
pcap() {
	word "$1"; half 2; half 4; word 0; word 0; word 65535; word "$2"
	for packet in "${@:3}"; do
		word 0; word 0; word "$(size "$packet")"; word "$(size "$packet")"; echo "$packet"
	done
}

block() {
	local body=$2

	while (($(size "$body") % 4)); do body+=00; done
	word "$1"; word $(($(size "$body") + 12)); echo -n "$body"; word $(($(size "$body") + 12))
}
section() { block 0x0a0d0d0a "$(word 0x1a2b3c4d; half 1; half 0)ffffffffffffffff"; }
interface() { block 1 "$(half "$1"; half 0; word 0)"; }
enhanced() { block 6 "$(word "$1"; word 0; word 0; word "$(size "$2")"; word "$(size "$2")")$2"; }

udp=$(ports 1000 53)
v4=$(ip4 1 17 "$udp") flow4='flow4 10.0.0.1 10.0.0.99 1000 53 17'
v6=$(ip6 1 17 "$udp") flow6='flow6 2001:db8::1 2001:db8::99 1000 53 17'
arp=$(ether 0806 "$(printf %056d 0)")
micro=0xa1b2c3d4 nano=0xa1b23c4d

packets=(
	"$(ether 0800 "$v4")"
	"$(ether 8100 0005 0800 "$v4")"					# VLAN: the same flow
	"$(ether 88a8 0005 8100 0006 0800 "$(ip4 2 6 "$udp")")"		# two tags, TCP
	"$(ether 0800 "$(ip4 3 132 "$udp" 4000 01010101)")"		# options, SCTP
	"$(ether 0800 "$(ip4 4 17 "$udp" 2000)")"			# a first fragment
	"$(ether 0800 "$(ip4 4 17 "$(ports 7 7)" 0001)")"		# and its last
	"$(ether 0800 "$(ip4 5 1 0800f7ff00000000)")"			# ICMP
	"$(ether 0800 "$(ip4 6 4 "$v4")")"				# a tunnel
	"$(ether 0800 "$(ip4 7 50 "$udp")")"				# ESP
	"$(ether 86dd "$v6")"
	"$(ether 86dd "$(ip6 2 0 "3c00010400000000 0600010400000000 $udp")")"	# options
	"$(ether 86dd "$(ip6 3 44 "1100000100000001 $udp")")"		# a first fragment
	"$(ether 86dd "$(ip6 3 44 "1100000800000001 $(ports 7 7)")")"	# and its last
	"$(ether 86dd "$(ip6 4 51 "1101000000000001 00000001 $udp")")"	# AH
	"$arp"
)
pcap $micro 1 "${packets[@]}" | save ethernet.pcap
flows ethernet.pcap "$flow4" 'flow4 10.0.0.2 10.0.0.99 1000 53 6' \
	'flow4 10.0.0.3 10.0.0.99 1000 53 132' 'flow4 10.0.0.4 10.0.0.99 0 0 17' \
	'flow4 10.0.0.5 10.0.0.99 0 0 1' 'flow4 10.0.0.6 10.0.0.99 0 0 4' \
	'flow4 10.0.0.7 10.0.0.99 0 0 50' "$flow6" 'flow6 2001:db8::2 2001:db8::99 1000 53 6' \
	'flow6 2001:db8::3 2001:db8::99 0 0 17' 'flow6 2001:db8::4 2001:db8::99 1000 53 17'

pcap $micro 1 "$arp" | save arp.pcap
flows arp.pcap

# both NAME: save a capture that holds just the two plain flows.
both() { save "$1"; flows "$1" "$flow4" "$flow6"; }
pcap $micro 101 "$v4" "$v6" | both raw.pcap
pcap $micro 0 "02000000 $v4" "18000000 $v6" | both loopback.pcap
pcap $micro 9 "ff03 0021 $v4" "0057 $v6" | both ppp.pcap
pcap $micro 113 "$(printf %028d 0) 0800 $v4" "$(printf %028d 0) 86dd $v6" | both sll.pcap
pcap $micro 276 "0800 $(printf %036d 0) $v4" "86dd $(printf %036d 0) $v6" | both sll2.pcap
pcap $micro 1 "$(ether 8847 00001040 00002140 "$v4")" "$(ether 8864 11000001 0032 0057 "$v6")" |
	both mpls-pppoe.pcap
order=big pcap $nano 101 "$v4" "$v6" | both big-endian.pcap
{
	section; interface 1; interface 101
	enhanced 1 "$v4"; block 5 "$(word 0)"; enhanced 0 "$arp"
	order=big
	section; interface 229; block 3 "$(word "$(size "$v6")")$v6"
} | both mixed.pcapng
