#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# make bench-packets [FORMAT=table|json] [RUNS=n] [FLOWS='n ...'] [SERIES=6.1|6.12|newest]
#                    [TABLES='name ...'] [CONTROL=1] [SAMPLES=n]
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=benchmarks/packets/ring.sh
. "$TOP/benchmarks/packets/ring.sh"

read -ra flows <<<"${FLOWS:-1000 100000}"
for count in "${flows[@]}"; do
	if [[ ! $count =~ ^[1-9][0-9]{1,5}$ ]] || ((count < 31 || count > 200000)); then
		die "FLOWS are numbers from 31 to 200000, not $count"
	fi
done
tables=${TABLES:-flower nftables}
for table in $tables; do
	[ "$table" != openvswitch ] || die "make bench-ovn times Open vSwitch"
	[ -e "$TOP/patches/$table/1-restructure.patch" ] || die "no table '$table'; there are: flower nftables"
done
# shellcheck source=scripts/net-tools.sh
. "$TOP/scripts/net-tools.sh"

seats=(net twin patched ${CONTROL:+uninitialized})
# One sample only shows that the benchmark works, for which no further kernel need be built.
[ "$samples" = 1 ] || seats+=(restructured)
run_ring packets "$tables" "${flows[@]}"
