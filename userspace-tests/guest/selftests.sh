#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# selftests.sh SOURCE SOURCE_OF_6.12: run the kernel's own tests of the patched tables, in a net-* or
# patched-* guest, and print a line for each of their results. It fails unless each test ends with 0.
# ovs-suites.sh runs openvswitch.sh.

status=0
mkdir /run/selftests
cd /run/selftests || exit
cp -r "$1"/tools/testing/selftests/net .
mkdir 6.12
cp -r "$2"/tools/testing/selftests/net/{lib.sh,netfilter} 6.12
ip link set lo up

# results NAME PATTERN FOLDER COMMAND...
results() {
	[ -e "$3/$4" ] || return 0
	# Into a file, because a test may leave a daemon behind, which would hold a pipe open.
	(cd "$3" && timeout 500 "${@:4}") >log 2>&1 </dev/null || {
		echo "$4 ended with $?: $(tail -n 20 log)" >&2
		status=1
	}
	grep -aE "$2" log | sed -E "s/(ns[a-z0-9]*)-[A-Za-z0-9]{6,8}/\1/g; s/  +/ /g; s/^/$1: /"
}

# Every kernel gets the test of 6.12. That of 6.1 must send up to 40 MiB in three seconds, which a
# guest cannot promise. Given a size, the test does not go on to a second run with random sizes.
results flowtable '^(PASS|FAIL)' 6.12/netfilter ./nft_flowtable.sh -s 1000000
# These come last, because they leave devices behind.
export NETIF_CREATE=yes NETIF_TYPE=veth WAIT_TIME=0 REQUIRE_MZ=yes
results flower '^TEST' net/forwarding ./tc_flower.sh veth{0..1}
results flower '^TEST' net/forwarding ./tc_flower_port_range.sh veth{0..3}
exit $status
