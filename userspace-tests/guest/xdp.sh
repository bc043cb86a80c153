#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The XDP load balancer on real traffic. A client, two balancers and four backends each have a
# namespace, with a device "wire" on one bridge.
# shellcheck source=userspace-tests/ktap.sh
. /tests/ktap.sh

ip=/usr/bin/ip
vip4=192.0.2.99 vip6=2001:db8::99
mac=02:00:00:00:00:0
flows=200

# host NUMBER: 1 is the client, 2 and 3 balance, and 4 to 7 are backends.
host() {
	$ip netns add "h$1"
	$ip link add "port$1" master switch up type veth peer name wire address "$mac$1" netns "h$1"
	$ip -n "h$1" -batch - <<-END
		link set lo up
		link set wire up
		address add 192.0.2.$1/24 dev wire
		address add 2001:db8::$1/64 dev wire nodad
	END
}

set_up_network() {
	load_stock veth llc stp bridge
	$ip link add switch up type bridge mcast_snooping 0
	for n in 1 2 3 4 5 6 7; do
		host $n
	done
	for n in 4 5 6 7; do
		$ip -n h$n address add $vip4/32 dev lo
		$ip -n h$n address add $vip6/128 dev lo nodad
		inside h$n sysctl -qw net.ipv4.conf.all.arp_ignore=1 net.ipv4.conf.all.arp_announce=2
		inside h$n traffic serve $n $vip4
		inside h$n traffic serve $n $vip6
	done
	yes seed | head -c 32 >/tmp/seed
}

# balance BALANCER BACKEND...: and send the client's packets there.
balance() {
	balancer=$1 backends=''
	shift
	for n; do backends="$backends $mac$n"; done
	# shellcheck disable=SC2086 # several words each
	inside "h$balancer" ${wrapper:-} xdp-lb --generic --dev wire --seed-file "${seed:-/tmp/seed}" \
		--vip $vip4 --vip $vip6 $backends
	for vip in $vip4 $vip6; do
		$ip -n h1 neighbour replace "$vip" lladdr "$mac$balancer" dev wire
	done
}

# Lines of "PORT BACKEND".
answers() {
	inside h1 traffic ask udp $vip4 10000 $flows
	inside h1 traffic ask udp $vip6 20000 $flows
}

# Five standard deviations around 50.
every_backend_gets_its_share() {
	balance 2 4 5 6 7
	answers >all
	for n in 4 5 6 7; do
		within "$(grep -c "^1.* $n" all)" 19 81
		within "$(grep -c "^2.* $n" all)" 19 81
	done
	# Each family has its own ports, because a closed connection may still hold one.
	port=30000
	for vip in $vip4 $vip6; do
		port=$((port + 100))
		within "$(inside h1 traffic ask tcp "$vip" $port 20 | cut -d' ' -f2 | sort -u | wc -l)" 3 4
	done
}

two_balancers_with_one_seed_choose_alike() {
	balance 2 4 5 6 7
	answers >first
	balance 3 7 5 4 6
	answers | diff first -
	yes another | head -c 32 >other
	seed=other balance 3 4 5 6 7
	within "$(answers | grep -cvxFf first)" 250 350
}

removing_a_backend_moves_only_its_flows() {
	balance 2 4 5 6 7
	answers >before
	balance 2 4 6 7
	answers >after
	lacks after ' 5$'
	moved=$(grep -cvxFf before after)
	echo "$moved of $((2 * flows)) flows moved"
	expect "$moved" "$(grep -c ' 5$' before)"
}

weights_set_the_shares_and_drain() {
	balance 2 4 5 6 7
	answers >equal
	balance 2 4=3 5=3 6=3 7=3
	answers | diff equal -
	balance 2 4 5=0 6 7=6
	answers >weighted
	lacks weighted ' 5$'
	within "$(grep -c ' 7$' weighted)" 256 344
	balance 2 4 5=0 6=100 7=6
	answers | grep -vxFf weighted >moved
	has moved ' 6$'
	lacks moved ' [457]$'
}

unreachables() {
	inside "h$1" cat /proc/net/snmp /proc/net/snmp6 |
		awk '/^Icmp: In/ { while ($++column != "InDestUnreachs"); }
			/^Icmp: [0-9]/ { n += $column } /^Icmp6InDestUnreachs/ { n += $2 } END { print n }'
}

# shellcheck disable=SC2016 # for awk
sent() { inside "h$1" awk '/^Udp: [0-9]/ { n += $5 } /^Udp6OutDatagrams/ { n += $2 } END { print n }' \
	/proc/net/snmp /proc/net/snmp6; }

errors_match_replies() {
	for n in 4 5 6 7; do
		[ $(($(unreachables $n) - $(cat unreachable$n))) = $(($(sent $n) - $(cat sent$n))) ] || return
	done
}

# The client's port is gone when each reply comes, so its kernel answers with a real ICMP error.
icmp_errors_reach_the_backend_of_their_flow() {
	balance 2 4 5 6 7
	inside h1 sysctl -qw net.ipv4.icmp_ratemask=0 net.ipv6.icmp.ratelimit=0
	for n in 4 5 6 7; do
		unreachables $n >unreachable$n
		sent $n >sent$n
	done
	inside h1 traffic shout $vip4 40000 20
	inside h1 traffic shout $vip6 40000 20
	eventually all_were_answered
	eventually errors_match_replies
}

all_were_answered() {
	total=0
	for n in 4 5 6 7; do
		total=$((total + $(sent $n) - $(cat sent$n)))
	done
	[ $total = 40 ]
}

# Without CAP_PERFMON, the verifier lets no program step over a header of variable length.
it_needs_three_capabilities() {
	# Kernels before 5.11 charge BPF memory to this limit, which takes a capability to raise.
	# shellcheck disable=SC3045 # busybox has it
	ulimit -l unlimited
	wrapper='few-caps --perfmon' balance 2 6
	expect "$(answers | grep -c ' 6$')" $((2 * flows))
	refused 1 'needs root, or .*CAP_PERFMON' inside h2 few-caps xdp-lb --generic --dev wire \
		--seed-file /tmp/seed --vip $vip4 ${mac}4
}

bad_arguments_are_refused() {
	set -- xdp-lb --dev port1 --seed-file /tmp/seed --vip $vip4
	refused 2 Usage "$@"
	refused 2 'no MAC address' "$@" 10.0.0.1
	refused 2 'weight is a whole number' "$@" ${mac}4=1001
	refused 2 'weight is a whole number' "$@" ${mac}4=
	refused 2 'every backend has the weight 0' "$@" ${mac}4=0 ${mac}5=0
	refused 2 'given twice' "$@" ${mac}4 ${mac}4
	refused 2 'no IP address' "$@" --vip nowhere ${mac}4
	refused 1 'No such device' "$@" --dev none ${mac}4
	refused 1 'must hold 32 bytes' "$@" --seed-file /dev/null ${mac}4
}

take_down_network() {
	killall traffic
	$ip -all netns delete
	$ip link del switch
}

# Within a condition, the shell would ignore -e.
set -e
set_up_network
set +e
trap take_down_network EXIT
run_cases every_backend_gets_its_share two_balancers_with_one_seed_choose_alike \
	removing_a_backend_moves_only_its_flows weights_set_the_shares_and_drain \
	icmp_errors_reach_the_backend_of_their_flow it_needs_three_capabilities \
	bad_arguments_are_refused
