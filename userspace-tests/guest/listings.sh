#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# For the listings of ss, ipvsadm and Open vSwitch, tabhashctl names a command that gives the flows.
# host/converters.sh boots the guest, and names its $MODULES.
# shellcheck source=userspace-tests/ktap.sh
. /tests/ktap.sh

# follow_advice TOOL: read a listing, and run the line of the message that begins with TOOL.
follow_advice() {
	refused 1 "^  $1 " tabhashctl flows -
	grep "^  $1 " refused.err | sh >converted
	tabhashctl flows --list converted >found 2>said || fail "$(cat said converted)"
	expect "$(cat said)" ''
}

# connect ADDRESS SPORT DPORT: the connection stays open.
connect() {
	eventually is_listening "$3"
	echo "$2 $2" >/proc/sys/net/ipv4/ip_local_port_range
	sleep 1000 | nc "$1" "$3" &
	eventually is_connected "$2"
}

is_listening() { ss -Hltn | grep -q ":$1 "; }
is_connected() { ss -Htn state established | grep -q ":$1 "; }

# The other cases list these.
two_connections_open() {
	for module in $MODULES; do
		[ "$module" != nf_conntrack ] || insmod /nf_conntrack.ko enable_hooks=1
		load_stock "$module"
	done
	echo 1 >/proc/sys/net/ipv4/vs/conntrack
	ip link set lo up
	ip address add 192.0.2.1/32 dev lo
	ip address add 2001:db8::1/128 dev lo
	for vip in 192.0.2.1 '[2001:db8::1]'; do
		ipvsadm -A -t "$vip:80" -s rr
		ipvsadm -a -t "$vip:80" -r "$vip:80" -g
	done
	# This server has one socket for both families, so ss shows its IPv4 peers as mapped.
	nc -ll -p 80 -e sleep 1000 &
	connect 192.0.2.1 4000 80
	connect 2001:db8::1 5000 80
}

has_both_connections() {
	has found '^flow4 192.0.2.1 192.0.2.1 4000 80 6$'
	has found '^flow6 2001:db8::1 2001:db8::1 5000 80 6$'
}

sockets() {
	ss -tun | follow_advice ss
	has_both_connections
	has found '^flow4 192.0.2.1 192.0.2.1 80 4000 6$'
	has found 'flows4=2 flows6=2'
}

virtual_servers() {
	ipvsadm -Lnc | follow_advice ipvsadm
	has_both_connections
	has found 'flows4=1 flows6=1'
}

open_vswitch() {
	export OVS_RUNDIR="$PWD"
	ovsdb-tool create db /vswitch.ovsschema
	ovsdb-server db --remote=punix:db.sock --detach -vconsole:off
	ovs-vsctl --no-wait init
	ovs-vswitchd --pidfile --detach -vconsole:off
	ovs-appctl dpctl/add-dp dp
	ovs-appctl dpctl/add-flow dp 'in_port(0),eth(),eth_type(0x0800),ipv4(src=10.0.0.1)' 0
	ovs-appctl dpctl/dump-flows | follow_advice ovs-appctl
	has_both_connections
}

# The guest does not end while these live.
trap 'killall nc sleep ovs-vswitchd ovsdb-server' EXIT
run_cases two_connections_open sockets virtual_servers open_vswitch
