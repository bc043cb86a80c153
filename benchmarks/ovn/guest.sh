#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# guest.sh SEAT SAMPLES SEATS OVN NODE...: one run of make bench-ovn, in one of its guests. SEATS has
# a line for each seat, with its name and the path of its ovn_feeder.ko. For each sample this prints
# "NODE WORK NANOSECONDS FLOWS MASKS LOOKUPS MASKS_TRIED"; the last two are for 100 packets.
set -euo pipefail
shopt -s inherit_errexit
# shellcheck source=benchmarks/ovn/node.sh
. "$(dirname "$0")/node.sh"
# shellcheck source=benchmarks/packets/turns.sh
. "$(dirname "$0")/../packets/turns.sh"

PACKETS=8000 SAMPLES=${2:-25} RELOADS=${2:-11}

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

# sample TRAIN. The other guests have just had the CPU's caches, so first every frame goes once.
sample() {
	local ns

	echo "0 $frame_count" >$FEEDER/each
	send $PACKETS "$1"
	read -r ns <$FEEDER/ns
	samples+=("$ns")
}

# count_lookups TRAIN: set "per_100" to the lookups and the masks tried for 100 packets, as in a sample.
count_lookups() {
	local hit_before tried_before

	echo "0 $frame_count" >$FEEDER/each
	counters
	hit_before=$hit tried_before=$tried
	send $PACKETS "$1"
	counters
	per_100="$(((hit - hit_before) * 100 / PACKETS)) $(((tried - tried_before) * 100 / PACKETS))"
}

# time_packets WORK TRAIN
time_packets() {
	local samples=() per_100 ns i

	for ((i = 0; i < SAMPLES; i++)); do
		((i != SAMPLES / 2)) || in_turn count_lookups "$2"
		in_turn sample "$2"
	done
	for ns in "${samples[@]}"; do
		echo "$node $1 $ns $flows $masks $per_100"
	done
}

reload() {
	local times

	times=$("$BUILD/bin/ovs-reload" ovs-system)
	printf "$node %s %s $flows $masks 0 0\n" delete "${times% *}" add "${times#* }"
}

time_node() {
	local line i

	read -r _ line < <(grep "^$node\s" "$(dirname "$0")/nodes")
	read -ra shape <<<"$line"
	node_up
	learn_flows
	[ "$seat" != tuned ] || ovs-dpctl cache-set-size ovs-system masks-cache 4096 >/dev/null
	signal_daemons STOP
	timing off
	sort_masks
	timing on
	time_packets single 1
	time_packets train 8
	for ((i = 0; i < RELOADS; i++)); do
		in_turn reload
	done
	timing off
	# The flows that were added work as the old ones did.
	send $PACKETS 1
	signal_daemons KILL
}

# Each node gets namespaces of its own, with which its devices and flows end.
if [ "$1" = --node ]; then
	node=$3 seat=$4 has_token=0
	time_node
	exit
fi

join_turns "$1"
in_turn :
read -r seat feeder < <(sed -n "$(($1 + 1))p" <<<"$3")
for node in "${@:5}"; do
	busybox insmod "$feeder"
	OVN=$4 unshare --net --mount "$0" --node "$2" "$node" "$seat"
	busybox rmmod ovn_feeder
done
leave_turns
