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
	word "$1"; half 2; half 4; word 0; word 0; word "${snaplen:-65535}"; word "$2"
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
	"$(ether 86dd "$(ip6 1 44 "1100000000000001 $udp")")"		# an atomic one: the plain flow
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
	enhanced 1 "$v4"; block 5 "$(word 0; word 0; word 0)"; enhanced 0 "$arp"
	order=big
	section; interface 229; block 3 "$(word "$(size "$v6")")$v6"
} | both mixed.pcapng

zeroes() { printf "%0$((2 * $1))d" 0; }
macs='00005e005301 00005e005302' snap=aaaa03000000 label=00001040 bottom=00002140

# form NAME LINK_TYPE TEMPLATE: both plain flows. In TEMPLATE, IP stands for the IP packet, TYPE for
# its EtherType, PPP for its number in PPP, AF for its address family on OpenBSD, and LEN for its
# length plus 4.
form() {
	local four=${3//IP/$v4} six=${3//IP/$v6}

	four=${four//TYPE/0800} six=${six//TYPE/86dd}
	four=${four//PPP/21} six=${six//PPP/57}
	four=${four//LEN/20} six=${six//LEN/34}
	pcap $micro "$2" "${four//AF/02}" "${six//AF/18}" | both "$1.pcap"
}
tagged() { form "$1" 1 "$macs $2"; }

tagged llc "0064 $snap TYPE IP"
tagged old-tags '9100 0005 9100 0006 8100 0007 TYPE IP'
tagged pseudowire "8847 $label $bottom 00000000 $macs TYPE IP"
tagged pseudowire-bare "8847 $bottom 00005e000001 020000000002 8100 0005 TYPE IP"
tagged pseudowire-like-ip "8847 $bottom 4c0000000001 020000000002 TYPE IP"
tagged vn-tag '8926 80010000 TYPE IP'
tagged e-tag '893f 000000010000 8100 0005 TYPE IP'
tagged backbone "88a8 000a 88e7 00000100 $macs TYPE IP"
tagged nsh "894f 0fc2 0203 000001ff $macs TYPE IP"
tagged fabricpath "8903 0020 $macs TYPE IP"
tagged cisco-metadata '8909 0101 00010005 TYPE IP'
tagged trill "22f3 0060 00010002 00000000 $macs 8100 000a TYPE IP"
tagged macsec "88e5 2000 00000001 0200000000020001 TYPE IP $(zeroes 16)"
tagged hsr '892f 0040 0001 TYPE IP'
tagged frame-replication 'f1c1 0000 0001 TYPE IP'
tagged pppoe-mpls "8864 11000001 0036 0281 $bottom IP"
form isl 1 "01000c000000 020000000002 0060 aaaa03 00000c 0002 0000 0000 $macs TYPE IP 00000000"
form ppp-short 9 'PPP IP'
form ppp-as-hdlc 9 '0f00 TYPE IP'
form ppp-mpls 50 "ff03 0281 $bottom IP"
form ppp-bridged 9 "ff03 0031 0001 $macs TYPE IP"
form ppp-multilink 9 'ff03 003d c0000001 00PPP IP'
form ppp-direction 204 '01 ff03 00PPP IP'
form pppoe 51 '11000001 0032 00PPP IP'
form hdlc 104 "0f00 8847 $bottom IP"
form frame-relay 107 "1841 03 00 80 000000 TYPE IP"
form frame-relay-cisco 107 '1841 TYPE IP'
form fddi 10 "50 $macs $snap TYPE IP"
form token-ring 6 "1040 020000000001 820000000002 04200010 $snap TYPE IP"
form atm 100 "$snap TYPE IP"
form openbsd-raw 14 IP
form gretap 113 "0000 030a 0006 $(zeroes 8) 6558 $macs TYPE IP"
form cooked-llc 276 "0004 0000 00000001 0001 0006 $(zeroes 8) $snap TYPE IP"
form nflog 239 '02000005 0900 0a00 6c6f673a00000000 LEN00 0900 IP'
order=big form nflog-big-endian 239 '02000005 00LEN 0009 IP'
form pflog 117 "3d AF 0000 $(zeroes 60) IP"
form enc 109 'AF000000 00000001 00000000 IP'
form ppi 192 "0000 0800 01000000 $macs TYPE IP"
form pktap 258 "6c000000 01000000 01000000 $(zeroes 96) $macs TYPE IP"
form infiniband 242 "$(zeroes 40) TYPE 0000 IP"
form dsa 284 "$macs c0080000 TYPE IP"
form edsa 285 "$macs dada0000 c0080000 TYPE IP"
form broadcom 281 "$macs 00000001 TYPE IP"
form mpacket 274 "55555555555555d5 $macs TYPE IP 00000000"
wifi="0000 $macs 020000000003 0000"
form wifi 105 "0803 $wifi 020000000004 $snap TYPE IP"
form wifi-padded 127 "0000 0900 02000000 20 8801 $wifi 0000 0000 $snap TYPE IP"
form wifi-ht 127 "0000 0800 00000000 8881 $wifi 0000 00000000 $snap TYPE IP"
pcap $micro 105 "8801 $wifi 8000 $macs 0024 ${snap}0800 $v4 0000 $macs 0038 ${snap}86dd $v6" |
	both wifi-aggregate.pcap
snaplen=20 form understated 101 IP
{
	section; interface 239; interface 107
	enhanced 0 "02000005 2000 0900 $v4"; enhanced 1 "1841 03 8e $v6"
} | both mixed-links.pcapng

# What the kernel's dissector claims too. Each packet has a flow of its own.
packets=() wanted=() host=0
for tags in '9100 0005 TYPE' '9200 0005 9300 0006 TYPE' "8847 $bottom" "8848 $label $label $bottom" \
	"8100 0005 8847 $bottom" '8864 11000001 0032 00PPP' "8864 11000001 0036 0281 $bottom" \
	"9100 0005 8864 11000001 0032 00PPP" "8847 $label $bottom 00000000 $macs 8100 0005 TYPE"; do
	host=$((host + 1)) four=${tags//TYPE/0800} six=${tags//TYPE/86dd}
	packets+=("$macs ${four//PPP/21} $(ip4 $host 17 "$udp")" "$macs ${six//PPP/57} $(ip6 $host 17 "$udp")")
	wanted+=("${flow4/.1 /.$host }")
done
pcap $micro 1 "${packets[@]}" | save labelled.pcap
flows labelled.pcap "${wanted[@]}" "$(seq -f 'flow6 2001:db8::%.0f 2001:db8::99 1000 53 17' $host)"

# One packet for each cause of giving no flow.
mkdir -p causes
pcap $micro 1 "$arp" "$arp" "$macs 1234 $v4" "$macs 0800 45" "$macs 88e5 0c00 00000001 $v4" \
	"$macs $(printf '8100 0005 %.0s' {1..40}) 0800 $v4" "$macs 0800 $(ip4 1 17 00)" | save causes/all.pcap
pcap $micro 189 "$(zeroes 48)" | save causes/usb.pcap
pcap $micro 101 "$(ip4 1 17 "$(ports 9 4789)")" "$(ip4 1 47 100088be)" "$v4" | save causes/mirror.pcap
