#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# flow-tables.sh [SCRAMBLE_MODULE TABLE_MODULE FLOOD_MODULE]: the kernel's own flow tables, in a
# net-* or patched-* guest. Both kernels are held to the same counters. The patched one gets the modules.
# shellcheck source=userspace-tests/ktap.sh
. "$TOP/userspace-tests/ktap.sh"
# shellcheck source=benchmarks/packets/flow-tables.sh
. "$TOP/benchmarks/packets/flow-tables.sh"
# shellcheck source=userspace-tests/guest/ovs-map.sh
. "$TOP/userspace-tests/guest/ovs-map.sh"

scramble=${1:-} table_module=${2:-} flood=${3:-}
# The host compares the output of the two kernels.
NO_TIMES=1

set_up() { devices_up; }

tear_down() {
	unload tabhash_softirq_flood
	[ -z "${table:-}" ] || "${table}_down"
	# A map is freed in the background, and the next case must not look at this one.
	maps_are 0
	devices_down
}

# hits_of FAMILY FIRST LAST [ROUNDS]: the hits of the packets of send_ports.
hits_of() {
	local before

	before=$("${table}_hits")
	send_ports "$@"
	echo $(($("${table}_hits") - before))
}

# change add|del FAMILY FIRST LAST
change() {
	port_flows "${@:2}" | case $table in
	flower) flower "$1" $(($3 - 1)) ;;
	ovs) ovs "$1" 5 ;;
	esac
}

# With another hash, a flow is found only if it happens to get the same bucket.
uses_the_hasher() {
	[ -n "$scramble" ] || return 0
	insmod "$scramble" "name=$1"
	rmmod tabhash_scramble
	within "$(hits_of 6 1001 3000)" 0 20
}

# 3,000 flows make each table grow several times.
inserts_growth_and_removals() {
	for family in 4 6; do
		expect "$(hits_of $family 1 100)" 0
		change add $family 1 10
		expect "$(hits_of $family 1 100)" 10
		change add $family 11 3000
		expect "$(hits_of $family 1 4000)" 3000
		refused any 'xists' change add $family 2000 2000
		change del $family 1 1000
		expect "$(hits_of $family 1 1000) $(hits_of $family 1001 4000)" '0 2000'
		refused any . change del $family 1 1
	done
}

flower_counts() {
	table=flower
	flower_up
	inserts_growth_and_removals
	# The same key under a new handle is found in the hash table, not by its handle.
	port_flows 4 2000 2000 | refused any 'xists' flower add 9000
	uses_the_hasher cls_flower
}

# The masks span from 8 to over 500 bytes of the key. The first that matches wins.
flower_masks_and_port_ranges() {
	local add=(tc filter add dev in ingress protocol ip pref 1)

	table=flower
	flower_up
	"${add[@]}" handle 1 flower ip_proto udp src_port 10-19 action gact index 1
	"${add[@]}" handle 2 flower ip_proto udp src_port 30 ct_state -trk action gact index 1
	"${add[@]}" handle 3 flower ip_proto udp src_port 40 indev in action gact index 1
	expect "$(hits_of 4 1 100)" 12
	"${add[@]/add/replace}" handle 3 flower ip_proto udp src_port 200 indev in action gact index 1
	expect "$(hits_of 4 1 100) $(hits_of 4 101 200)" '11 1'
	"${add[@]}" handle 4 flower action gact index 1
	expect "$(hits_of 4 1 100)" 100
}

ovs_counts() {
	table=ovs
	ovs_up
	inserts_growth_and_removals
	expect "$("$OVS_DPCTL" dump-flows dp | grep -c 'packets:2,')" 4000
	map_has entries = 4000
}

dumped() { "$OVS_DPCTL" dump-flows dp | sort; }

ovs_dumps_ufids_and_flushes_through_growth_and_shrinking() {
	table=ovs
	ovs_up
	port_flows 4 1 20000 | ovs add 7 ufid
	port_flows 6 1 10000 | ovs add 3
	map_has bytes -gt 600000
	expect "$(hits_of 4 1 30000) $(hits_of 6 1 30000)" '20000 10000'
	dumped | sed 's/used:[^,]*//' | cksum
	port_flows 4 1 20000 | ovs get 1 ufid
	port_flows 6 1 10000 | ovs get 1
	port_flows 4 101 20000 | ovs del 1 ufid
	port_flows 6 101 10000 | ovs del 1
	# The 200 flows that are left may keep two buckets each.
	map_has bytes -lt 70000
	port_flows 4 101 101 | refused any 'No such file' ovs get 1 ufid
	expect "$(hits_of 4 1 30000) $(hits_of 6 1 30000) $(dumped | wc -l)" '100 100 200'
	"$OVS_DPCTL" del-flows dp
	expect "$(hits_of 4 1 100) $(dumped | wc -l)" '0 0'
	map_has entries = 0
	port_flows 4 1 5000 | ovs add 7 ufid
	expect "$(hits_of 4 1 6000)" 5000
	"$OVS_DPCTL" show dp | grep -oE 'total:[0-9]+|flows: [0-9]+'
}

# masks_for FIRST LAST [ROUNDS]: the masks that the packets of send_ports try, in all.
masks_for() {
	local before

	before=$(ovs_count masks)
	send_ports 4 "$@"
	echo $(($(ovs_count masks) - before))
}

comes_first() { [ "$(masks_for "$1" "$1")" = 1 ]; }

# Whatever the order of the 11 masks, one packet for each tries 1 + 2 + ... + 11.
ovs_counts_masks_and_puts_the_busiest_first() {
	table=ovs
	ovs_up
	ovs_cache 0
	port_flows 4 1 11 | ovs add 11
	expect "$(masks_for 1 11) $(masks_for 101 110)" '66 110'
	eventually comes_first 11
	eventually comes_first 6
}

# percent_cached FIRST LAST ROUNDS: of the packets to those flows, all of which must find theirs.
# The masks may be sorted meanwhile, which makes the cache miss for a round.
percent_cached() {
	local packets=$((($2 - $1 + 1) * $3)) before

	before=$(ovs_count cache)
	expect "$(hits_of 4 "$@")" $packets
	echo $((($(ovs_count cache) - before) * 100 / packets))
}

# The stock cache remembers as many flows as it has entries, and the patched one 128 times as many.
ovs_caches_masks_by_the_size_that_it_is_given() {
	local small=128 large=4096

	! is_patched || small=1 large=256
	table=ovs
	ovs_up
	port_flows 4 1 1000 | ovs add 11
	"$OVS_DPCTL" cache-get-size dp | grep -o 'size:.*'
	! is_patched || within "$(percent_cached 1 1000 50)" 85 100
	ovs_cache 0
	expect "$(percent_cached 1 1000 50)" 0
	ovs_cache $small
	within "$(percent_cached 1 1000 50)" 1 30
	ovs_cache $large
	within "$(percent_cached 1 200 50)" 60 100
	ovs_cache 4096
	refused any 'out of range' ovs_cache 8192
	"$OVS_DPCTL" cache-get-size dp | grep -o 'size:.*'
}

# A hint is one byte, so here it names up to three masks. Without hints a packet would try 300.
ovs_caches_more_than_255_masks_that_come_and_go() {
	table=ovs
	ovs_up
	port_flows 4 1 600 | ovs add 600
	"$OVS_DPCTL" show dp | grep -o 'total:[0-9]*'
	! is_patched || within "$(percent_cached 1 600 100)" 85 100
	! is_patched || within "$(masks_for 1 600 100)" 60000 3000000
	port_flows 4 1 400 | ovs del 600
	expect "$(hits_of 4 1 600)" 200
	port_flows 4 1001 1800 | ovs add 800
	expect "$(hits_of 4 1 2000 2)" 2000
}

# Such packets try the masks in order, however often they come.
ovs_caches_nothing_for_packets_without_a_hash() {
	table=ovs
	ovs_up
	port_flows 4 1 11 | ovs add 11
	tc qdisc add dev in clsact
	tc filter add dev in ingress bpf da obj "$BUILD/bpf/userspace-tests/programs/no-hash.bpf.o" sec tc 2>log
	expect "$(masks_for 1 11) $(masks_for 1 11) $(ovs_hits) $(ovs_count cache)" '66 66 22 0'
}

ovs_matches_tunnels() {
	table=ovs
	ovs_up
	port_flows 4 1 50 | ovs add 5 tunnel
	expect "$(hits_of 4 1 100)" 0
	tunnel_up
	expect "$(hits_of 4 1 100)" 50
}

# The refused flow has a mask of its own, which must go with it.
ovs_refuses_a_flow_that_its_map_has_no_room_for() {
	is_patched || return 0
	table=ovs
	ovs_up
	tamper limit=200
	port_flows 4 1 200 | ovs add 1
	port_flows 6 1 1 | refused any 'Cannot allocate memory' ovs add 1 ufid
	expect "$(hits_of 4 1 300) $(hits_of 6 1 1) $(dumped | wc -l)" '200 0 200'
	expect "$("$OVS_DPCTL" show dp | grep -o 'total:[0-9]*')" total:1
	port_flows 4 1 1 | ovs del 1
	port_flows 6 1 1 | ovs add 1 ufid
	expect "$(hits_of 6 1 1)" 1
}

# in_a_flood LIMIT COMMAND...: meanwhile, the softirq runs at most so often in other tasks' time.
in_a_flood() {
	is_patched || { "${@:2}"; return; }
	insmod "$flood"
	"${@:2}"
	within "$(</sys/module/tabhash_softirq_flood/parameters/intrusions)" 1 "$1"
	rmmod tabhash_softirq_flood
}

# If bottom halves were turned on after each flow, the softirq would run ten times for each.
ovs_handles_many_flows_for_each_round_of_softirqs() {
	table=ovs
	ovs_up
	change add 4 1 30000
	in_a_flood 30000 "$OVS_DPCTL" del-flows dp
	map_has entries = 0
}

# So few flows never resize the map, which would also draw a hasher.
ovs_rekeys_at_a_flush_and_after_ten_minutes() {
	table=ovs
	ovs_up
	change add 4 1 100
	map_has rekeys = 0
	"$OVS_DPCTL" del-flows dp
	map_has rekeys = 1
	change add 4 1 100
	tamper age=601
	change add 4 101 101
	map_has rekeys = 2
	map_has resizes = 0
	expect "$(hits_of 4 1 200)" 101
}

each_datapath_has_a_map_for_as_long_as_it_lives() {
	"$OVS_DPCTL" --verbose=warn add-dp one
	"$OVS_DPCTL" --verbose=warn add-dp two
	maps_are 2
	"$OVS_DPCTL" del-dp one
	"$OVS_DPCTL" del-dp two
	maps_are 0
}

ovs_flows_by_its_own_tool() {
	local any='in_port(1),eth(),eth_type'

	table=ovs
	ovs_up
	"$OVS_DPCTL" add-flow dp "$any(0x0800),ipv4(src=$CLIENT4,proto=17,frag=no),udp(src=16/0xfff0)" 9
	"$OVS_DPCTL" add-flow dp "$any(0x86dd),ipv6(frag=no)" 9
	expect "$(hits_of 4 1 100) $(hits_of 6 1 100)" '16 100'
	"$OVS_DPCTL" del-flow dp "$any(0x86dd),ipv6(frag=no)"
	expect "$(hits_of 4 1 100) $(hits_of 6 1 100)" '16 0'
}

flowtable_counts() {
	table=flowtable
	flowtable_up
	for family in 4 6; do
		expect "$(hits_of $family 1 3000) $(hits_of $family 1 3000)" '0 0'
		expect "$(hits_of $family 1 4000)" 3000
	done
	# That removes every flow. Its next packet puts it back.
	ip link set out down
	ip link set out up
	server_routes
	for family in 4 6; do
		expect "$(hits_of $family 1 3000) $(hits_of $family 1 3000)" '0 3000'
	done
	expect "$(cat /sys/class/net/out/statistics/tx_packets)" 32000
	uses_the_hasher nf_flow_table
}

run_cases flower_counts flower_masks_and_port_ranges ovs_counts ovs_flows_by_its_own_tool \
	ovs_dumps_ufids_and_flushes_through_growth_and_shrinking \
	ovs_counts_masks_and_puts_the_busiest_first ovs_caches_masks_by_the_size_that_it_is_given \
	ovs_caches_more_than_255_masks_that_come_and_go ovs_caches_nothing_for_packets_without_a_hash \
	ovs_matches_tunnels \
	ovs_refuses_a_flow_that_its_map_has_no_room_for \
	ovs_handles_many_flows_for_each_round_of_softirqs \
	ovs_rekeys_at_a_flush_and_after_ten_minutes each_datapath_has_a_map_for_as_long_as_it_lives \
	flowtable_counts
