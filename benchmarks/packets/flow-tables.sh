# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# In a net-* or patched-* guest: filling the kernel's flow tables, and sending packets through.
# The benchmark and the tests share this. Packets come in on the dummy device "in".
#
# A flow is a line of "SOURCE PORT": UDP from there to port 9 of $SERVER4 or $SERVER6.

# Masks clear the last bits of a server's address, so both have the same ones there.
SERVER4=198.51.100.1 SERVER6=2001:db8:1::c633:6401 CLIENT4=10.0.0.1 CLIENT6=2001:db8::1
MAC=02:00:00:00:00:01
PKTGEN=/proc/net/pktgen

# address_flows N: that many IPv4 sources, from 10.0.0.1 on.
address_flows() {
	seq "$1" | awk '{ printf "10.%d.%d.%d 9\n", $1 / 65536, $1 / 256 % 256, $1 % 256 }'
}

# port_flows 4|6 FIRST LAST: those ports of one client.
port_flows() {
	local client=CLIENT$1

	seq -f "${!client} %.0f" "$2" "$3"
}

devices_up() {
	ip -batch - <<-END
		link add in address $MAC type dummy
		link add out type dummy
		link set in addrgenmode none
		link set out addrgenmode none
		link set in up
		link set out up
	END
	echo 'add_device in' >$PKTGEN/kpktgend_0
}

devices_down() {
	echo rem_device_all >$PKTGEN/kpktgend_0
	ip link del in
	ip link del out
}

# prepare COUNT SETTING...: tell pktgen which packets to send.
prepare() {
	local setting

	for setting in "count $1" 'xmit_mode netif_receive' "dst_mac $MAC" 'pkt_size 100' "${@:2}"; do
		echo "$setting" >$PKTGEN/in
	done
}

send() { echo start >$PKTGEN/pgctrl; }

# prepare_addresses COUNT FLOWS [in-order]: to the flows of address_flows, by default at random.
prepare_addresses() {
	local last=10.$(($2 >> 16)).$(($2 >> 8 & 255)).$(($2 & 255))

	prepare "$1" "dst $SERVER4" "src_min $CLIENT4" "src_max $last" "flag ${3:+!}IPSRC_RND"
}

forget_packets() {
	echo rem_device_all >$PKTGEN/kpktgend_0
	echo 'add_device in' >$PKTGEN/kpktgend_0
}

# send_ports 4|6 FIRST LAST [ROUNDS]: in each round, one packet to each flow of port_flows.
send_ports() {
	local addresses=("dst $SERVER4" "src_min $CLIENT4" "src_max $CLIENT4")

	[ "$1" = 4 ] || addresses=("dst6 $SERVER6" "src6 $CLIENT6")
	forget_packets
	# pktgen stops one short of udp_src_max.
	prepare $((($3 - $2 + 1) * ${4:-1})) "${addresses[@]}" "udp_src_min $2" "udp_src_max $(($3 + 1))"
	send
}

# Each table drops the packets of its flows, except for the flowtable, which forwards them.

flower_up() {
	tc qdisc add dev in clsact
	tc actions add action drop index 1
}

flower_down() {
	tc qdisc del dev in clsact
	# Filters let go of the action in the background.
	until tc actions del action gact index 1 2>/dev/null; do sleep 0.1; done
}

# flower add|del FIRST_HANDLE [SHORTER] <FLOWS: SHORTER bits of the server's address do not count,
# which makes another mask. tc crashes on a batch of 100,000, so it gets several.
flower() {
	awk -v "verb=$1" -v "first=$2" -v "shorter=${3:-0}" -v "v4=$SERVER4" -v "v6=$SERVER6" '{
		six = $1 ~ /:/
		printf "filter %s dev in ingress protocol %s pref %d handle %d flower", verb,
		       six ? "ipv6" : "ip", 1 + six, first + NR
		if (verb == "add")
			printf " ip_proto udp src_ip %s dst_ip %s/%d src_port %d dst_port 9 %s",
			       $1, six ? v6 : v4, (six ? 128 : 32) - shorter, $2, "action gact index 1"
		print ""
	}' | split -l 10000 --filter='tc -batch -'
}

flower_hits() { tc -s actions get action gact index 1 | awk '$1 == "Sent" { print $4; exit }'; }

server_routes() {
	ip route add $SERVER4 dev out
	ip route add $SERVER6 dev out
}

# A flow enters the flowtable with its second packet.
flowtable_up() {
	sysctl -qw net.ipv4.ip_forward=1 net.ipv6.conf.all.forwarding=1 \
		net.netfilter.nf_conntrack_buckets=262144 net.netfilter.nf_conntrack_max=262144 \
		net.netfilter.nf_conntrack_checksum=0 net.netfilter.nf_conntrack_udp_timeout=600
	ip route add 10.0.0.0/8 dev in
	ip route add $CLIENT6 dev in
	server_routes
	nft -f - <<-END
		table inet t {
			flowtable f {
				hook ingress priority 0; devices = { in, out };
			}
			chain forward {
				type filter hook forward priority 0;
				counter
				meta l4proto udp flow add @f
			}
		}
	END
}

flowtable_down() {
	nft flush ruleset
	sysctl -qw net.ipv4.ip_forward=0 net.ipv6.conf.all.forwarding=0
}

# Packets that left without passing the forward chain.
flowtable_hits() {
	echo $(($(cat /sys/class/net/out/statistics/tx_packets) -
		$(nft list chain inet t forward | awk '$1 == "counter" { print $3 }')))
}
