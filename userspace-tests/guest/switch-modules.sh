#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A running host goes to the replacement modules and back, by the steps of operators.rst, which are
# in /steps. /stock, /replaced and /purged are its /lib/modules before, with and after the package.
# shellcheck source=userspace-tests/ktap.sh
. /tests/ktap.sh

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
	touch /etc/resolv.conf
	ln -s /run /var/run
	ovsdb-tool create /run/conf.db /vswitch.ovsschema
	ovsdb-server --detach --pidfile --remote=punix:/run/db.sock -vconsole:err
	/sbin/modprobe openvswitch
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
	/sbin/modprobe -a vport-geneve vport-gre vport-vxlan
}

pings() { inside "$1" ping -q -c "$3" -i 0.2 -W 3 "$2" >pings; }

traffic_obeys_the_rules() {
	eventually pings pod $PEER 1
	pings pod $PEER 10
	has pings ' 0% packet loss'
	if pings peer $POD 2 || pings pod $BANNED 2; then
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

switch_to() {
	$ip address add 198.51.100.1/24 dev br0
	$ip link set br0 up
	ln -sfn "/$1" /lib/modules
	# shellcheck source=/dev/null
	. /steps
	$tc qdisc del dev pod clsact
	eventually rmmod cls_flower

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

replacements() { sed -n 's/ .*(OE\?)$//p' /proc/modules | grep -vx tabhash | sort | xargs; }

on_the_stock_modules() {
	ln -s /stock /lib/modules
	build_network
	add_rules
	traffic_obeys_the_rules
	expect "$(replacements)" ''
}

on_the_replacements() {
	switch_to replaced
	traffic_obeys_the_rules
	expect "$(replacements)" 'cls_flower openvswitch vport_geneve vport_gre vport_vxlan'
	expect "$(cd /sys/module/tabhash/holders && echo *)" 'cls_flower openvswitch'
	case $(uname -r) in
	6.1.*) [ ! -e /sys/kernel/btf/openvswitch ] ;;
	*) [ -e /sys/kernel/btf/openvswitch ] ;;
	esac
}

back_on_the_stock_modules() {
	switch_to purged
	traffic_obeys_the_rules
	expect "$(replacements)" ''
	rmmod tabhash
}

# As under Secure Boot, before the key of DKMS is enrolled. The page's check must notice.
an_unknown_key_is_rejected() {
	echo 1 >/sys/module/module/parameters/sig_enforce
	ln -sfn /replaced /lib/modules
	refused any 'Key was rejected by service' /sbin/modprobe tabhash
}

mkdir -p /sbin
ln -s /usr/bin/kmod /sbin/modprobe
run_cases on_the_stock_modules on_the_replacements back_on_the_stock_modules an_unknown_key_is_rejected
