#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The commands that tabhashctl's messages name do work. Each is cut out of the message, and run
# with the real tool. lists.sh does that for jq.
# shellcheck source=userspace-tests/ktap.sh
. "$TOP/userspace-tests/ktap.sh"

# unpacked PACKAGE: its folder. Installing these would start daemons.
unpacked() {
	bash -c '. "$TOP/scripts/lib.sh"; cached "$0-$(deb_version "$0" | digest)" deb_unpack "$0"' "$1"
}

PATH=$BUILD/bin:$PATH
plain=$BUILD/captures/pppoe.pcap
ethernet=$BUILD/captures/ethernet.pcap

# advice INPUT PATTERN: run the part of the message about INPUT that matches.
advice() {
	tabhashctl flows "$1" >/dev/null 2>said || :
	has said "$2"
	sh -c "$(grep -oE -e "$2" said)"
}

# same_flows FILE CAPTURE
same_flows() {
	tabhashctl flows --list "$2" | grep ^flow >wanted
	tabhashctl flows --list "$1" | grep ^flow | diff wanted -
}

archives() {
	zip -qj - "$plain" >FILE
	advice FILE 'unzip [^,]*' >NEW
	same_flows NEW "$plain"
	tar -C "${plain%/*}" -cf FILE "${plain##*/}"
	advice FILE 'tar -[^,]*'
	same_flows "${plain##*/}" "$plain"
}

snoop() {
	editcap -F snoop "$ethernet" FILE
	advice FILE 'editcap .*'
	same_flows NEW "$ethernet"
}

wrong_link_types() {
	for form in vn-tag raw sll sll2 wifi wifi-ht ppp loopback; do
		editcap -T user0 "$BUILD/captures/$form.pcap" FILE
		advice FILE 'editcap .*'
		same_flows NEW "$plain"
	done
}

nfdump_files_and_listings() {
	local root

	root=$(unpacked nfdump)
	PATH=$root/usr/bin:$PATH
	export LD_LIBRARY_PATH=$root/usr/lib:$root/usr/lib/x86_64-linux-gnu
	# These two packets are plain UDP, over IPv4 and IPv6.
	editcap -F pcap -r "$ethernet" udp.pcap 1 10
	mkdir collected
	nfpcapd -r udp.pcap -w collected 2>said || fail "$(cat said)"
	mv collected/nfcapd.* FILE
	nfdump -r FILE >listing
	for input in FILE listing; do
		advice $input 'nfdump -r .*' >NEW
		same_flows NEW udp.pcap
	done
}

# Packets 11 and 15 have extension headers before their ports, and 12 is a fragment.
tshark_with_extension_headers() {
	local fields=(-T fields -E header=y -E occurrence=f -eipv6.{src,dst,nxt} -e{tcp,udp}.{src,dst}port)

	editcap -r "$ethernet" whole.pcap 10-11 15
	tshark -r whole.pcap "${fields[@]}" >listing
	same_flows listing whole.pcap
	editcap -r "$ethernet" FILE 12
	tshark -r FILE "${fields[@]}" >listing
	advice listing 'tabhashctl flows [^(]*' >NEW
	has NEW '^flow6 2001:db8::3 2001:db8::99 0 0 17$'
}

# Packet 8 is a tunnel, so tshark has two values for its fields, and ports from within.
tshark_with_tunnels() {
	editcap -r "$ethernet" FILE 1 7-9
	for occurrence in a f; do
		tshark -r FILE -T fields -E header=y -E occurrence=$occurrence -eip.{src,dst,proto} \
			-e{tcp,udp}.{src,dst}port >listing
		same_flows listing FILE
	done
}

listings_of_a_real_kernel() {
	local kernel ovs ipvs file files=()
	local modules='crc32c_generic libcrc32c nf_defrag_ipv4 nf_defrag_ipv6 nf_conntrack nfnetlink
		nf_conntrack_netlink nf_nat nf_conncount nsh openvswitch ip_vs ip_vs_rr'

	kernel=$("$TOP/scripts/guest/kernel.sh" stock-6.1)
	ovs=$(unpacked openvswitch-switch)
	for file in $modules; do
		files+=(-f "$(find "$kernel/root/lib/modules" -name "$file.ko*")")
	done
	ipvs=$(unpacked ipvsadm)
	PATH+=:$ovs/usr/bin:$ovs/usr/lib/openvswitch-switch:$ipvs/sbin:$ipvs/usr/sbin
	for file in tabhashctl ss ipvsadm ovs-{appctl,vsctl,vswitchd} ovsdb-{server,tool}; do
		files+=(-f "$(command -v "$file"):/usr/bin/$file")
	done
	files+=(-f "$(find "$ovs" -name vswitch.ovsschema)")
	"$TOP/scripts/guest/run.sh" -t 600 "${files[@]}" -f "$TOP/userspace-tests/ktap.sh:/tests/ktap.sh" \
		-f "$TOP/userspace-tests/guest/listings.sh" stock-6.1 "MODULES='$modules' /listings.sh"
}

run_cases archives snoop wrong_link_types nfdump_files_and_listings tshark_with_extension_headers \
	tshark_with_tunnels listings_of_a_real_kernel
