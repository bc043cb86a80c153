#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# churn.sh [TABLE_MODULE]: Open vSwitch and flower change while both CPUs send packets through them.
# It runs under with-ovs.sh. Stock and patched modules are held to the same counters, and the
# patched ones come with tabhash_ovs_table.ko.
# shellcheck source=userspace-tests/ktap.sh
. "$TOP/userspace-tests/ktap.sh"
# shellcheck source=benchmarks/packets/flow-tables.sh
. "$TOP/benchmarks/packets/flow-tables.sh"
DEBUGFS=openvswitch
# shellcheck source=userspace-tests/guest/ovs-map.sh
. "$TOP/userspace-tests/guest/ovs-map.sh"

table_module=${1:-}
ROUNDS=2

set_up() {
	local device

	modprobe -a openvswitch cls_flower
	# The devices must send nothing of their own.
	sysctl -qw net.ipv6.conf.default.disable_ipv6=1
	for device in in side out0 out1; do
		ip link add $device up type dummy
	done
}

# Unloading fails the guest if a flow or a map was leaked.
tear_down() {
	local name

	traffic_stop
	echo rem_device_all | tee $PKTGEN/kpktgend_* >/dev/null
	grep -sE '\|(ERR|EMER)\|' ovs-vswitchd.log | tail
	for name in ovs-vswitchd ovsdb-server; do
		[ ! -e $name.pid ] || ovs-appctl -t $name exit
	done
	ovs-dpctl dump-dps | xargs -rn 1 ovs-dpctl del-dp
	printf 'link del %s\n' in side out0 out1 | ip -batch -
	eventually modprobe -qr openvswitch cls_flower
}

# stream DEVICE@NAME SETTING...: once the traffic starts, each CPU sends such packets without end.
stream() {
	local cpu setting

	for cpu in 0 1; do
		echo "add_device $1$cpu" >$PKTGEN/kpktgend_$cpu
		for setting in 'count 0' 'xmit_mode netif_receive' "dst $SERVER4" "src_min $CLIENT4" \
			"src_max $CLIENT4" 'flag IPSRC_RND' 'flag UDPSRC_RND' "${@:2}"; do
			echo "$setting" >"$PKTGEN/$1$cpu"
		done
	done
}

# Ports 1 to 50 are for the flows that stay, and 1001 to 2050 for those that change. Without a
# delay, pktgen would never turn to the second stream.
port_streams() {
	stream in@stay 'udp_src_min 1' 'udp_src_max 51' 'delay 1000000'
	stream in@change 'udp_src_min 1001' 'udp_src_max 2051' 'delay 1000000'
}

traffic_start() {
	send &
	sender=$!
	eventually grep -q '^Running: [a-z]' $PKTGEN/kpktgend_1
}

traffic_stop() {
	[ -n "${sender:-}" ] || return 0
	echo stop >$PKTGEN/pgctrl
	wait "$sender"
	sender=''
}

# sent DEVICE@NAME: the packets of that stream. Each CPU must have sent some.
sent() {
	awk '$1 == "pkts-sofar:" { sum += $2; cpus += $2 > 100 } END { print cpus == 2 ? sum : "few" }' \
		"$PKTGEN/$1"[01]
}

# rekey DATAPATH COMMAND...: the command adds a flow, at which an old map draws a new hasher.
rekey() {
	local before

	before=$(map_column rekeys)
	tamper "datapath=$1" age=601
	"${@:2}"
	map_has rekeys -gt "$before"
}

# The flows that change have the masks of those that stay. While a mask is being deleted, the stock
# module too may overlook another.
flows() { port_flows 4 "$2" "$3" | ovs "$1" 10; }

no_packet_missed_a_flow_that_stayed() {
	local hits

	hits=$(ovs-dpctl dump-flows dp | sed -En 's/.*udp\(src=([0-9]{1,3}),.*packets:([0-9]+).*/\2/p' |
		awk '{ sum += $1 } END { print sum }')
	expect "$hits" "$(sent in@stay)"
	[ "$(ovs_hits)" -gt "$hits" ] || fail "no packet met a flow that changed"
	echo "$hits packets found their flows"
}

# The map grows above 1,026 entries, and shrinks below about 240.
flows_are_found_while_the_map_and_the_cache_change() {
	ovs_up
	flows add 1 50
	port_streams
	traffic_start
	for round in $(seq $ROUNDS); do
		flows add 1001 2050
		map_has resizes = $((2 * round - 1))
		flows del 1001 2050
		map_has resizes = $((2 * round))
		for size in 0 1 4096 256; do
			ovs_cache $size
		done
		rekey dp flows add 5000 5000
		flows del 5000 5000
	done
	traffic_stop
	no_packet_missed_a_flow_that_stayed
}

# Block N of 256 sources gets a mask of its own. With another $1, all the masks are others.
openflow_rules() {
	local block

	for block in {0..11}; do
		echo "ip,nw_src=10.0.$block.0/24,actions=goto_table:$((block + 1))"
		echo "table=$((block + 1)),ip,nw_src=0.0.0.0/0.0.0.$((255 - block - 12 * $1)),actions=goto_table:20"
		echo "table=$((block + 1)),priority=0,actions=goto_table:20"
	done
	echo 'table=20,udp,tp_dst=10,actions=out0'
	echo 'table=20,udp,tp_dst=11,actions=out1'
}

set_rules() { openflow_rules "$1" | ovs-ofctl --bundle replace-flows br0 -; }

daemons_up() {
	local daemon=(--detach --no-chdir --pidfile -vconsole:off -vsyslog:off --log-file)

	export OVS_RUNDIR=$PWD OVS_LOGDIR=$PWD OVS_DBDIR=$PWD
	ovsdb-tool create conf.db "$OVS/usr/share/openvswitch/vswitch.ovsschema"
	ovsdb-server "${daemon[@]}" --remote=punix:db.sock
	ovs-vsctl --no-wait init -- set open_vswitch . other_config:max-idle=1000
	ovs-vswitchd "${daemon[@]}"
	ovs-vsctl add-br br0 -- set bridge br0 fail_mode=secure -- \
		add-port br0 in -- add-port br0 out0 -- add-port br0 out1
}

# grows COUNTER: the daemon soon does 50 more of those.
grows() { eventually has_reached "$1" $(($(ovs-appctl coverage/read-counter "$1") + 50)); }
has_reached() { (($(ovs-appctl coverage/read-counter "$1") >= $2)); }

is_hit() { (($(ovs_hits) > 0)); }

# The datapath goes while packets hit its flows.
a_datapath_comes_and_goes() {
	ovs-dpctl --verbose=warn add-dp dp side
	flows add 1 100
	eventually is_hit
	ovs-dpctl del-flows dp
	flows add 1 100
	ovs_down
}

statistic() { cat "/sys/class/net/$1/statistics/tx_$2"; }

# The datapath counts as lost what did not fit into the daemon's queue.
every_packet_is_accounted_for() {
	lost=$(ovs-dpctl show ovs-system | sed -n 's/.* lost://p')
	forwarded=$(($(statistic out0 packets) + $(statistic out1 packets)))
	((forwarded + lost == $(sent in@short) + $(sent in@long)))
}

the_daemons_forward_every_packet_while_flows_and_datapaths_change() {
	local sources=('src_max 10.0.11.255' 'delay 20000000') round

	daemons_up
	set_rules 0
	stream in@short "${sources[@]}" 'udp_dst_min 10' 'udp_dst_max 10' 'pkt_size 100'
	stream in@long "${sources[@]}" 'udp_dst_min 11' 'udp_dst_max 11' 'pkt_size 200'
	stream side@any 'udp_src_min 1' 'udp_src_max 101' 'delay 10000000'
	traffic_start
	for round in $(seq $ROUNDS); do
		grows dpif_flow_put
		# Nothing has changed, so these flows have expired.
		grows dpif_flow_del
		rekey ovs-system grows dpif_flow_put
		a_datapath_comes_and_goes
		ovs-dpctl del-flows ovs-system
		grows dpif_flow_put
		set_rules "$round"
	done
	traffic_stop
	eventually every_packet_is_accounted_for
	# A packet that took another's flow would have left by the wrong port.
	expect "$(statistic out0 bytes)" $((100 * $(statistic out0 packets)))
	expect "$(statistic out1 bytes)" $((200 * $(statistic out1 packets)))
	maps_are 1
	echo "$forwarded packets forwarded, $lost upcalls lost," \
		"$(ovs-appctl coverage/read-counter dpif_flow_put) flows added"
}

# filters add|replace|del FIRST LAST PREFIX ACTION: one for each port. Each prefix makes a mask.
filters() {
	local match="ip_proto udp dst_ip $SERVER4/$4 src_ip $CLIENT4 src_port & action gact index $5"

	[ "$1" != del ] || match=''
	seq "$2" "$3" | sed "s|.*|filter $1 dev in ingress protocol ip pref 1 handle & flower $match|" |
		tc -batch -
}

# change_filters FIRST LAST PREFIX
change_filters() {
	local verb

	for verb in add replace del; do
		filters $verb "$@" 2
	done
}

# One writer grows and shrinks the table of the filters that stay. The other adds and deletes masks.
flower_finds_its_filters_while_others_change() {
	local range=(dev in ingress protocol ip pref 1 handle 5000 flower) prefix writer

	flower_up
	tc actions add action drop index 2
	filters add 1 50 32 1
	port_streams
	traffic_start
	for _ in $(seq $ROUNDS); do
		change_filters 1001 1300 32 &
		writer=$!
		tc filter add "${range[@]}" ip_proto udp src_port 1600-1700 action gact index 2
		for prefix in {28..31}; do
			change_filters $((50 * prefix)) $((50 * prefix + 19)) "$prefix"
		done
		tc filter del "${range[@]}"
		wait $writer
	done
	traffic_stop
	expect "$(flower_hits)" "$(sent in@stay)"
	tc -s actions get action gact index 2 >changed
	has changed 'Sent [1-9]'
	! is_patched || has /sys/kernel/debug/cls_flower/hashers cls_flower
	echo "$(flower_hits) packets found their filters"
}

run_cases flows_are_found_while_the_map_and_the_cache_change \
	the_daemons_forward_every_packet_while_flows_and_datapaths_change \
	flower_finds_its_filters_while_others_change
