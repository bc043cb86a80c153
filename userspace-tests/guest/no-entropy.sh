#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# no-entropy.sh MAP_MANY_MODULE: in a patched guest that booted without entropy, no table waits for
# the random generator.
# shellcheck source=userspace-tests/ktap.sh
. "$TOP/userspace-tests/ktap.sh"
# shellcheck source=benchmarks/packets/flow-tables.sh
. "$TOP/benchmarks/packets/flow-tables.sh"
# shellcheck source=userspace-tests/guest/ovs-map.sh
. "$TOP/userspace-tests/guest/ovs-map.sh"

debugfs=/sys/kernel/debug/tabhash many=$1

# ovs-dpctl reads /dev/urandom, which makes the kernel gather entropy if its clock seems fine enough.
mount --bind /dev/zero /dev/urandom || exit

generator_is_ready() { [ "$(cat /proc/sys/kernel/random/entropy_avail)" -ge 256 ]; }
# The number of maps that have drawn a second hasher.
rekeyed() { awk 'NR > 1 && $10 == 1' $debugfs/maps | wc -l; }
all_have_rekeyed() { [ "$(rekeyed)" = 4 ]; }

# finds TABLE: of 100 packets, those of 10 flows hit.
finds() {
	local before

	before=$("$1_hits")
	send_ports 6 1 100
	expect $(($("$1_hits") - before)) 10
}

every_table_works_at_once() {
	devices_up
	flower_up
	port_flows 6 1 10 | flower add 0
	finds flower
	flower_down
	flowtable_up
	send_ports 6 1 10
	send_ports 6 1 10
	finds flowtable
	flowtable_down
	ovs_up
	port_flows 6 1 10 | ovs add 1
	finds ovs
	insmod "$many" maps=3 shared_hasher=1 nowait=1
	! generator_is_ready || fail "the generator is ready, so this has shown nothing"
	lacks $debugfs/hashers 'cls_flower|nf_flow_table'
	expect "$(rekeyed)" 0
}

secrets_are_drawn_once_it_is_ready() {
	# This is the ioctl RNDADDTOENTCNT.
	# shellcheck disable=SC2016 # for perl
	perl -e 'open F, "/dev/random"; $bits = pack "i", 256; ioctl F, 0x40045201, $bits'
	eventually all_have_rekeyed
	# The three that shared a guessable hasher still share one.
	expect "$(awk 'NR > 1 && $NF == 0' $debugfs/maps | wc -l)" 3
	finds ovs
	ovs_down
	flower_up
	port_flows 6 1 10 | flower add 0
	finds flower
	has $debugfs/hashers '^cls_flower'
}

run_cases every_table_works_at_once secrets_are_drawn_once_it_is_ready
