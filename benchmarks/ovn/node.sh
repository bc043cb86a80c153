# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# In a guest, and in namespaces of its own: run OVN for a node of node.awk, whose variables are in
# the array "shape". $OVN is the folder of scripts/guest/ovs.sh.

FEEDER=/sys/kernel/debug/ovn_feeder

# shellcheck disable=SC2154 # the caller's
describe() { awk "${shape[@]/#/-v}" "-vpart=$1" -f "$TOP/benchmarks/ovn/node.awk"; }

# configure PART COMMAND...
configure() { describe "$1" | xargs -d '\n' -xs 1000000 "$2" --timeout=120 "${@:3}"; }

# daemon NAME COMMAND...
daemon() { "${@:2}" --detach "--pidfile=$1.pid" -vconsole:off -vsyslog:off "--log-file=/run/ovn/$1.log"; }

# database NAME SCHEMA. The server needs to write to /tmp. Only it gets a new one, which may hide the
# checkout and $OVN.
database() {
	ovsdb-tool create "/run/ovn/$1" "$OVN/usr/share/$2.ovsschema"
	daemon "$1" env -C "$OVN" LD_LIBRARY_PATH=lib unshare --mount \
		sh -c 'mount -t tmpfs none /tmp && exec "$@"' - bin/ovsdb-server "--remote=punix:/run/ovn/$1.sock" "/run/ovn/$1"
}

start_daemons() {
	local uptime

	mount --mkdir -t tmpfs none /run/ovn
	database db openvswitch/vswitch
	database ovnnb_db ovn/ovn-nb
	database ovnsb_db ovn/ovn-sb
	# Flows stay for an hour, and are checked only when OVN changes something.
	ovs-vsctl --no-wait init -- set open_vswitch . external_ids:{system-id=local,ovn-encap-type=geneve} \
		external_ids:{ovn-encap-ip=192.0.2.1,ovn-remote=unix:/run/ovn/ovnsb_db.sock} \
		other_config:max-{idle,revalidator}=3600000 -- \
		add-br br-int -- set bridge br-int fail_mode=secure
	daemon northd ovn-northd
	configure north ovn-nbctl --wait=sb
	# Within ten seconds of a boot, ovs-vswitchd 3.1 counts no CPUs and handles no upcall.
	while read -r uptime _ </proc/uptime && ((${uptime%.*} < 11)); do sleep 0.5; done
	daemon vswitchd ovs-vswitchd
}

node_up() {
	export PATH=$OVN/bin:$PATH LD_LIBRARY_PATH=$OVN/lib {OVS,OVN}_{RUN,LOG,DB,SYSCONF}DIR=/run/ovn
	# The only packets are ours, and connections outlast the benchmark.
	sysctl -qw net.ipv6.conf.default.disable_ipv6=1 net.netfilter.nf_conntrack_udp_timeout{,_stream}=3600
	describe links | ip -batch -
	ip link add uplink up type dummy
	ip address add 192.0.2.1/24 dev uplink
	start_daemons
	configure ports ovs-vsctl
	if [[ ${shape[*]} == *remote=1* ]]; then
		configure south ovn-sbctl chassis-add remote geneve 192.0.2.2
		ovn-sbctl set chassis remote other_config:{ct-no-masked-label,ovn-ct-lb-related}=true
	fi
	daemon controller ovn-controller
	until [ "$(ovn-sbctl --bare --columns=name list chassis_private)" = local ]; do sleep 0.5; done
	ovn-nbctl --timeout=120 --wait=hv sync
}

# counters: set hit, missed, flows, tried and masks to those of the datapath.
counters() {
	local pattern='hit:([0-9]+) missed:([0-9]+).*flows: ([0-9]+).*hit:([0-9]+) total:([0-9]+)'

	[[ $(ovs-dpctl show) =~ $pattern ]]
	# shellcheck disable=SC2034 # for the caller
	read -r hit missed flows tried masks <<<"${BASH_REMATCH[*]:1}"
}

# send_each FRAMES: the queue of upcalls is short, so they go a few at a time, and only while the
# daemons are idle.
send_each() (
	chrt --idle --pid 0 $BASHPID
	for ((first = 0; first < $1; first += 32)); do
		echo "$first $(($1 - first < 32 ? $1 - first : 32))"
	done >$FEEDER/each
)

# Send every frame until none misses the datapath's flows, and set frame_count.
learn_flows() {
	local frames frame before

	mapfile -t frames <<<"$(describe frames)"
	frame_count=${#frames[@]}
	for frame in "${frames[@]}"; do
		echo "$frame"
	done >$FEEDER/frames
	# No reply may open its connection, so the requests go twice, in case an upcall is lost.
	send_each $((frame_count / 2))
	send_each $((frame_count / 2))
	send_each "$frame_count"
	# The flows that opened the connections are not used again, and would expire, so delete all flows.
	# This command turns on a setting that is on already, and deletes them with the daemon's threads
	# stopped. revalidator/purge leaves the threads running, which can abort ovs-vswitchd 3.1.
	ovs-appctl -t "/run/ovn/ovs-vswitchd.$(</run/ovn/vswitchd.pid).ctl" upcall/enable-megaflows >/dev/null
	counters
	for _ in {1..10}; do
		before=$missed
		send_each "$frame_count"
		counters
		((missed != before)) || return 0
	done
	echo "packets still miss the datapath's $flows flows" >&2
	return 1
}

# signal_daemons SIGNAL
signal_daemons() {
	# shellcheck disable=SC2046 # numbers
	kill "-$1" $(cat /run/ovn/*.pid)
}
