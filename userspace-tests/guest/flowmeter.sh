#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The flow meter, in the namespace "meter", on packets from the namespace "peer".
# shellcheck source=userspace-tests/ktap.sh
. /tests/ktap.sh

# Not busybox's, which has no namespaces.
ip=/usr/bin/ip
seed=000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f
case $SPEED in
native) flood=1000000 ;;
emulated) flood=100000 ;;
debug) flood=6000 ;;
esac

# With one MAC address and no ARP, the link carries only what the tests send.
set_up() {
	load_stock veth
	insmod /tabhash.ko
	$ip netns add meter
	$ip netns add peer
	$ip link add wire netns meter type veth peer name wire netns peer
	for side in meter peer; do
		$ip -n $side link set wire address 02:00:00:00:00:01 arp off mtu 65535 addrgenmode none
		$ip -n $side link set wire up
	done
}

tear_down() {
	killall traffic 2>/dev/null
	unload flowmeter tabhash br_netfilter
	$ip netns del meter
	$ip netns del peer
}

# give_addresses [DEVICE_OF_THE_METER]
# shellcheck disable=SC2120
give_addresses() {
	$ip -n peer address add 192.0.2.1/24 dev wire
	$ip -n meter address add 192.0.2.2/24 dev "${1:-wire}"
	$ip -n peer address add 2001:db8::1/64 dev wire nodad
	$ip -n meter address add 2001:db8::2/64 dev "${1:-wire}" nodad
}

load() { inside meter insmod /flowmeter.ko "$@"; }
flows() { inside meter cat /proc/net/flowmeter | sort; }
tuples() { flows | cut -d' ' -f1-6; }
stat() { inside meter sed -n "s/^$1 //p" /proc/net/flowmeter_stats; }
replay() { inside peer traffic replay wire "$1"; }
stat_is() { [ "$(stat "$1")" = "$2" ]; }

udp_counts_are_exact() {
	give_addresses
	load
	inside peer traffic udp meter 192.0.2.2 4000 53 7 100
	inside peer traffic udp meter 192.0.2.2 4001 53 1 1000
	inside peer traffic udp meter 2001:db8::2 4000 53 5 200
	expect "$(flows)" "flow4 192.0.2.1 192.0.2.2 4000 53 17 packets=7 bytes=896
flow4 192.0.2.1 192.0.2.2 4001 53 17 packets=1 bytes=1028
flow4 192.0.2.2 192.0.2.1 53 4000 17 packets=7 bytes=896
flow4 192.0.2.2 192.0.2.1 53 4001 17 packets=1 bytes=1028
flow6 2001:db8::1 2001:db8::2 4000 53 17 packets=5 bytes=1240
flow6 2001:db8::2 2001:db8::1 53 4000 17 packets=5 bytes=1240"
	expect "$(stat distinct)" 6
}

is_up() { $ip -n "$1" link show "$2" | grep -q ' state UP '; }

a_bridged_packet_counts_once() {
	[ -e /br_netfilter.ko ] || [ -e /br_netfilter.ko.xz ] || skip "needs br_netfilter"
	load_stock llc stp bridge br_netfilter
	$ip -n meter link add switch address 02:00:00:00:00:01 arp off type bridge mcast_snooping 0
	$ip -n meter link set switch addrgenmode none
	$ip -n meter link set wire master switch
	$ip -n meter link set switch up
	$ip -n peer link set wire address 02:00:00:00:00:02
	give_addresses switch
	# Neighbours are set by hand, because discovery would race with the bridge coming up.
	for net in 192.0.2. 2001:db8::; do
		$ip -n peer neighbour replace ${net}2 dev wire lladdr 02:00:00:00:00:01
		$ip -n meter neighbour replace ${net}1 dev switch lladdr 02:00:00:00:00:02
	done
	eventually is_up peer wire
	eventually is_up meter switch
	expect "$(inside meter cat /proc/sys/net/bridge/bridge-nf-call-iptables)" 1
	load
	inside peer traffic udp meter 192.0.2.2 4000 53 7 100
	inside peer traffic udp meter 2001:db8::2 4000 53 7 100
	expect "$(flows | grep -c ' 17 packets=7 ')" 4
}

# TCP chooses its own packets. The device counts them too, with their Ethernet headers.
agrees_with_the_device() {
	# shellcheck disable=SC2016 # for awk
	inside meter awk -v "in_=$1 $2 $3 4000 80 6" -v "out=$1 $3 $2 80 4000 6" '$1 == "wire:" {
		print in_, "packets=" $3, "bytes=" $2 - 14 * $3
		print out, "packets=" $11, "bytes=" $10 - 14 * $11
	}' /proc/net/dev >device
	[ -s device ] && flows | cmp -s device -
}

tcp_case() {
	give_addresses
	load
	inside peer traffic tcp meter "$3" 4000 80 20 1000
	eventually agrees_with_the_device "$@"
	within "$(sed -n '1s/.*packets=\([0-9]*\).*/\1/p' device)" 22 100
}

tcp4_counts_are_exact() { tcp_case flow4 192.0.2.1 192.0.2.2; }
tcp6_counts_are_exact() { tcp_case flow6 2001:db8::1 2001:db8::2; }

replay_case() {
	load idle_seconds=3600
	replay "$1"
	tabhashctl flows --list "$1" | grep ^flow | sort >wanted
	has wanted '^flow4'
	tuples | diff wanted -
	stat chains | tr ' :' '\n ' | awk '{ n += $1 * $2 } END { print n }' >chained
	expect "$(cat chained)" "$(wc -l <wanted)"
}

every_form_of_packet_gives_the_tools_flow() { replay_case /captures/ethernet.pcap; }

a_real_capture_gives_the_tools_flows() {
	[ -e /real.pcap ] || skip "no real.pcap in this guest"
	replay_case /real.pcap
}

free_kib() { awk '$1 == "MemFree:" { print $2 }' /proc/meminfo; }

a_flood_stays_within_the_limit() {
	load max_flows=1000 idle_seconds=3600 seed=$seed
	before=$(free_kib)
	traffic capture "$flood" "$flood" | replay -
	expect "$(stat flows) $(flows | wc -l)" '1000 1000'
	expect "$(stat turned_away)" $((flood - 1000))
	# Three standard errors of 1.3%.
	within "$(stat distinct)" $((flood * 961 / 1000)) $((flood * 1039 / 1000))
	within "$(stat longest_chain)" 1 16
	# A million flows would take 100 MiB. KASAN holds on to freed memory.
	[ "$SPEED" = debug ] || [ $((before - $(free_kib))) -lt 8192 ]
	echo "$flood flows: estimate $(stat distinct), $((before - $(free_kib))) KiB less free"
}

sampling_is_consistent() {
	traffic capture 2000 1000 >twice.pcap
	for run in first second; do
		load sample=4 seed=$seed
		replay twice.pcap
		flows >$run
		rmmod flowmeter
	done
	cmp first second
	expect "$(grep -vc ' packets=2 ' first)" 0
	# Five standard deviations around 250.
	within "$(wc -l <first)" 182 318
	load sample=4
	replay twice.pcap
	within "$(stat flows)" 150 350
	[ "$(flows)" != "$(cat first)" ]
}

sampling_keeps_both_directions() {
	give_addresses
	load sample=2 seed=$seed
	for port in $(seq 4000 4009); do
		inside peer traffic udp meter 192.0.2.2 "$port" 53 1 10
	done
	within "$(stat flows)" 2 18
	expect "$(tuples | awk '{ print $1, $3, $2, $5, $4, $6 }' | sort)" "$(tuples)"
}

idle_flows_make_room() {
	load max_flows=50 idle_seconds=1
	traffic capture 50 50 >fifty.pcap
	for total in 50 100; do
		replay fifty.pcap
		eventually stat_is expired $total
	done
	expect "$(stat flows) $(stat turned_away) $(flows)" '0 0 '
}

bad_parameters_are_refused() {
	for bad in max_flows=0 max_flows=4194305 idle_seconds=0 sample=0 seed=12 "seed=x${seed#?}"; do
		refused any 'Invalid|invalid' load "$bad"
	done
}

has_flows() { [ "$(stat flows)" -gt 100 ]; }

unloading_under_traffic() {
	traffic capture 4000000000 1000000 | replay - &
	for _ in 1 2 3; do
		load idle_seconds=1
		eventually has_flows
		flows >/dev/null 2>&1 &
		rmmod flowmeter
	done
	expect "$(wc -l </sys/kernel/debug/tabhash/hashers)" 2
}

run_cases udp_counts_are_exact a_bridged_packet_counts_once \
	tcp4_counts_are_exact tcp6_counts_are_exact \
	every_form_of_packet_gives_the_tools_flow a_real_capture_gives_the_tools_flows \
	a_flood_stays_within_the_limit sampling_is_consistent sampling_keeps_both_directions \
	idle_flows_make_room bad_parameters_are_refused unloading_under_traffic
