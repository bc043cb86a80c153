#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# make bench-packets [FORMAT=table|json] [RUNS=n] [FLOWS='n ...'] [SERIES=6.1|6.12|newest]
#                    [TABLES='name ...'] [CONTROL=1]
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
tables=${TABLES:-$(patched_tables)}
for table in $tables; do
	[ -e "$TOP/patches/$table/1-restructure.patch" ] || die "no table '$table'"
done
# shellcheck source=scripts/net-tools.sh
. "$TOP/scripts/net-tools.sh"

seats=(net restructured twin patched ${CONTROL:+control uninitialized})
run_ring packets bpf_lookups.c "$tables" "${flows[@]}"
