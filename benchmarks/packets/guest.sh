#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# guest.sh SEAT LOOKUPS_MODULE TABLES FLOWS...: one run of make bench-packets, in one of its
# guests. For each sample it prints "TABLE FLOWS NANOSECONDS MASKS_TRIED".
set -euo pipefail
shopt -s inherit_errexit
# shellcheck source=benchmarks/packets/flow-tables.sh
. "$(dirname "$0")/flow-tables.sh"
# shellcheck source=benchmarks/packets/turns.sh
. "$(dirname "$0")/turns.sh"

PACKETS=20000 SAMPLES=21
DECOY_RULES=64

# Send the packets, and add the nanoseconds for each to "samples".
sample() {
	local report

	send
	read -rd '' report <$PKTGEN/in || :
	[[ $report =~ OK:\ ([0-9]+) ]]
	samples+=("$((BASH_REMATCH[1] * 1000 / PACKETS))")
}

# measure NAME TABLE [addresses|ports]: every packet must hit the table.
measure() {
	local sent=$((SAMPLES * PACKETS)) samples=() before after ns i tried=0

	before=$("$2_hits")
	[ "$2" != ovs ] || tried=$(ovs_count masks)
	"prepare_${3:-addresses}" $PACKETS "$flows"
	timing on
	for ((i = 0; i < SAMPLES; i++)); do
		in_turn sample
	done
	timing off
	after=$("$2_hits")
	if ((after - before != sent)); then
		echo "$1: $((after - before)) of $sent packets hit the table" >&2
		exit 1
	fi
	[ "$2" != ovs ] || tried=$((($(ovs_count masks) - tried) * 10 / sent))
	for ns in "${samples[@]}"; do
		echo "$1 $flows $ns $((tried / 10)).$((tried % 10))"
	done
}

# Flower tries masks in the order of their creation, so 15 that never match come first.
decoys() {
	for mask in $(seq 15); do
		port_flows 4 100 $((99 + DECOY_RULES)) | flower "$1" $((1000000 + 100 * mask)) "$mask"
	done
}

time_flower() {
	flower_up
	decoys add
	address_flows "$flows" | flower add 0
	measure flower-16 flower
	decoys del
	measure flower-1 flower
	flower_down
}

# With the flows spread evenly over 31 masks, a packet tries 16 of them on average, in whatever
# order Open vSwitch puts them. Its cache of masks would vary that number, and is on for one row.
time_openvswitch() {
	ovs_up
	address_flows "$flows" | ovs add 1
	measure ovs-1 ovs
	"$OVS_DPCTL" del-flows dp
	address_flows "$flows" | ovs add 31
	measure ovs-cache ovs
	"$OVS_DPCTL" cache-set-size dp masks-cache 0 >/dev/null
	measure ovs-16 ovs
	"$OVS_DPCTL" del-flows dp
	address_flows "$flows" | ovs add 31 tunnel
	tunnel_up
	measure ovs-tunnel ovs
	tc qdisc del dev in clsact
	"$OVS_DPCTL" del-flows dp
	port_pair_flows "$flows" | ovs add 31
	measure ovs-ipv6 ovs ports
	ovs_down
}

time_nftables() {
	flowtable_up
	prepare_addresses $((3 * flows)) "$flows" in-order
	send
	measure flowtable flowtable
	flowtable_down
}

time_bpf() {
	bpf_up "$flows"
	address_flows "$flows" | bpf add
	measure bpf-packet bpf
	bpf_down
	lookups 40 40 40
}

time_lookups() {
	local ns

	ns=$("$BUILD/bin/bpf-flows" time "$module" "$1" "$flows")
	echo "bpf-lookup/$1 $flows $ns 0"
}

# lookups LENGTH...
lookups() {
	timing on
	for length; do
		in_turn time_lookups "$length"
	done
	timing off
}

join_turns "$1"
module=$2 tables=$3
shift 3
for flows; do
	for table in $tables; do
		devices_up
		"time_$table"
		devices_down
	done
done
flows=1000
[[ $tables != *bpf* ]] || lookups 4 8 12 13 16 20 24 28 32 36 48 64 128 512 1024
leave_turns
