# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# A host with Open vSwitch, a Geneve tunnel and a flower filter, in a guest with one of Debian's kernels.

export OVS_RUNDIR=/run OVS_LOGDIR=/run OVS_DBDIR=/run
POD=10.0.0.1 PEER=10.0.0.2 BANNED=10.0.0.3
ip=/usr/bin/ip tc=/usr/bin/tc

# The guest has no systemd. This is what the two units come to.
systemctl() {
	if [ "$1" = start ]; then
		ovs-vswitchd --detach --pidfile -vconsole:err
	else
		ovs-appctl exit
		eventually [ ! -e /run/ovs-vswitchd.pid ]
	fi
}

# A pod on a bridge, and a peer behind a Geneve tunnel.
build_network() {
	mkdir -p /etc /var
	touch /etc/resolv.conf /etc/hosts
	ln -s /run /var/run
	ovsdb-tool create /run/conf.db /vswitch.ovsschema
	ovsdb-server --detach --pidfile --remote=punix:/run/db.sock -vconsole:err
	modprobe openvswitch
	for state in close time_wait; do
		echo 3600 >/proc/sys/net/netfilter/nf_conntrack_tcp_timeout_$state
	done
	systemctl start
	$ip netns add pod
	$ip netns add peer
	$ip link add pod type veth peer name eth0 netns pod
	$ip link add wire type veth peer name wire netns peer
	$ip address add 192.0.2.1/24 dev wire
	$ip link set wire up
	$ip link set pod up
	$ip -n pod address add $POD/24 dev eth0
	$ip -n pod link set eth0 up mtu 1400
	$ip -n peer -batch - <<-EOF
		address add 192.0.2.2/24 dev wire
		link set wire up
		link add tunnel up type geneve id 7 remote 192.0.2.1
		address add $PEER/24 dev tunnel
		address add $BANNED/24 dev tunnel
	EOF
	ovs-vsctl add-br br0 -- set bridge br0 fail_mode=secure -- set open . other_config:max-idle=100000 \
		-- add-port br0 pod -- add-port br0 tunnel \
		-- set interface tunnel type=geneve options:remote_ip=192.0.2.2 options:key=7
}

# The pod may open connections and the peer only answer them. flower drops pings to one address.
add_rules() {
	ovs-ofctl add-flows br0 - <<-EOF
		arp actions=normal
		ip,in_port=pod actions=ct(commit),output:tunnel
		ip,in_port=tunnel actions=ct(table=1)
		table=1,ip,ct_state=+trk+est actions=output:pod
	EOF
	$tc qdisc add dev pod clsact
	$tc filter add dev pod ingress protocol ip flower ip_proto icmp src_ip $POD dst_ip $BANNED \
		src_mac "$(inside pod $ip -br link show eth0 | awk '{ print $3 }')" action drop
}

pings() { inside "$1" ping -q -c "$3" -i 0.2 -W "${4:-3}" "$2" >pings; }

traffic_obeys_the_rules() {
	eventually pings pod $PEER 1
	pings pod $PEER 10
	has pings ' 0% packet loss'
	if pings peer $POD 2 1 || pings pod $BANNED 2 1; then
		fail "a forbidden ping was answered"
	fi
	$tc -s filter show dev pod ingress >filters
	has filters 'dropped 2,'

	head -c 300000 /dev/urandom >sent
	inside peer nc -l -p 5000 -e cat sent &
	eventually sh -c "nsenter --net=/run/netns/peer netstat -ltn | grep -q :5000"
	inside pod timeout 60 nc $PEER 5000 -e sh -c 'cat >received'
	cmp sent received
	# The kernel's table must have matched them, and not only the daemon's.
	ovs-appctl dpctl/dump-flows >flows
	has flows 'tunnel\(tun_id=0x7.*ct_state\([^)]*\+est.* packets:[1-9][0-9]+,'
	has flows ' packets:[1-9][0-9]+,.*actions:ct\(commit\),set\(tunnel\(tun_id=0x7'
	ovs-dpctl show >datapath
	has datapath 'hit/pkt:[0-9]'
}

# Reload both modules by the steps of operators.rst, which are in /steps. The kernel asks for them by alias.
reload() {
	$ip address add 198.51.100.1/24 dev br0
	$ip link set br0 up
	$tc qdisc del dev pod clsact
	eventually rmmod cls_flower
	# shellcheck source=/dev/null
	. /steps

	# What the page says is kept, and what is lost.
	expect "$(ovs-vsctl list-ports br0 | xargs)" 'pod tunnel'
	ovs-appctl dpctl/dump-conntrack >connections
	has connections '^tcp.*dport=5000'
	ovs-ofctl dump-flows br0 >rules
	lacks rules actions=
	$ip address show br0 >bridge
	lacks bridge '198\.51|,UP'
	add_rules
}
