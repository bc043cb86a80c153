#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# guest.sh SEAT FEEDER_MODULE OVN NODE...: one run of make bench-ovn, in one of its guests. For each
# sample it prints "NODE WORK NANOSECONDS FLOWS MASKS LOOKUPS MASKS_TRIED"; the last two are for
# 100 packets.
set -euo pipefail
shopt -s inherit_errexit
# shellcheck source=benchmarks/ovn/node.sh
. "$(dirname "$0")/node.sh"
# shellcheck source=benchmarks/packets/turns.sh
. "$(dirname "$0")/../packets/turns.sh"

PACKETS=16000 SAMPLES=21 RELOADS=9

# send PACKETS TRAIN
send() {
	echo "$1 $2" >$FEEDER/random || { echo "$node: not every packet reached its pod" >&2; return 1; }
}

# The datapath sorts its masks by their use in the last four seconds.
sort_masks() {
	local end=$((SECONDS + 6))

	while ((SECONDS < end)); do
		send 4000 1
		sleep 0.3
	done
}

sample() {
	local ns

	send $PACKETS "$1"
	read -r ns <$FEEDER/ns
	samples+=("$ns")
}

# time_packets WORK TRAIN
time_packets() {
	local samples=() hundreds=$((SAMPLES * PACKETS / 100)) hit_before tried_before ns i

	in_turn counters
	hit_before=$hit tried_before=$tried
	for ((i = 0; i < SAMPLES; i++)); do
		in_turn sample "$2"
	done
	in_turn counters
	for ns in "${samples[@]}"; do
		echo "$node $1 $ns $flows $masks $(((hit - hit_before) / hundreds))" \
			$(((tried - tried_before) / hundreds))
	done
}

reload() {
	local times

	times=$("$BUILD/bin/ovs-reload" ovs-system)
	printf "$node %s %s $flows $masks 0 0\n" delete "${times% *}" add "${times#* }"
}

time_node() {
	local i

	read -r _ line < <(grep "^$node\s" "$(dirname "$0")/nodes")
	read -ra shape <<<"$line"
	node_up
	echo "DEBUG up $SECONDS" >&2
	learn_flows
	signal_daemons STOP
	timing off
	sort_masks
	timing on
	echo "DEBUG single" >&2
	time_packets single 1
	echo "DEBUG train" >&2
	time_packets train 8
	echo "DEBUG reload" >&2
	for ((i = 0; i < RELOADS; i++)); do
		in_turn reload
	done
	timing off
	send $PACKETS 1
	signal_daemons KILL
	echo "DEBUG done $SECONDS" >&2
}

# Each node gets namespaces of its own, with which its devices and flows end.
if [ "$1" = --node ]; then
	node=$2 has_token=0
	time_node
	exit
fi

join_turns "$1"
in_turn :
for node in "${@:4}"; do
	busybox insmod "$2"
	OVN=$3 unshare --net --mount "$0" --node "$node"
	busybox rmmod ovn_feeder
done
leave_turns
