#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# guest.sh SEAT SAMPLES TABLES FLOWS...: one run of make bench-packets, in one of its guests. For
# each sample it prints "TABLE FLOWS NANOSECONDS".
set -euo pipefail
shopt -s inherit_errexit
# shellcheck source=benchmarks/packets/flow-tables.sh
. "$(dirname "$0")/flow-tables.sh"
# shellcheck source=benchmarks/packets/turns.sh
. "$(dirname "$0")/turns.sh"

PACKETS=20000 SAMPLES=${2:-21}
DECOY_RULES=64

# Send the packets, and add the nanoseconds for each to "samples".
sample() {
	local report

	send
	read -rd '' report <$PKTGEN/in || :
	[[ $report =~ OK:\ ([0-9]+) ]]
	samples+=("$((BASH_REMATCH[1] * 1000 / PACKETS))")
}

# measure NAME TABLE: every packet must hit the table.
measure() {
	local sent=$((SAMPLES * PACKETS)) samples=() before after ns i

	before=$("$2_hits")
	prepare_addresses $PACKETS "$flows"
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
	for ns in "${samples[@]}"; do
		echo "$1 $flows $ns"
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

time_nftables() {
	flowtable_up
	prepare_addresses $((3 * flows)) "$flows" in-order
	send
	measure flowtable flowtable
	flowtable_down
}

join_turns "$1"
tables=$3
shift 3
for flows; do
	for table in $tables; do
		devices_up
		"time_$table"
		devices_down
	done
done
leave_turns
