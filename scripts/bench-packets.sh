#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# make bench-packets [FORMAT=table|json] [RUNS=n] [FLOWS='n ...'] [SERIES=6.1|6.12|newest]
#                    [TABLES='name ...'] [CONTROL=1]
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

series=${SERIES:-6.12} runs=${RUNS:-3} format=${FORMAT:-table}
read -ra flows <<<"${FLOWS:-1000 100000}"
[[ $format =~ ^(table|json)$ ]] || die "FORMAT is table or json, not $format"
[[ $runs =~ ^[1-9][0-9]?$ ]] || die "RUNS is a number from 1 to 99, not $runs"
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

# The twin is the unpatched kernel once more, which shows the noise.
seats=(net restructured twin patched ${CONTROL:+control})
for seat in "${!seats[@]}"; do
	kernel[seat]=${seats[seat]/twin/net}-$series
	module[seat]=$("$TOP/scripts/guest/module.sh" "${kernel[seat]}" \
		"$TOP/benchmarks/packets/bpf_lookups.c")
done

samples=$BUILD/packets-$series.txt
work=$(mktemp -d)
trap 'wait; rm -rf "$work"' EXIT

# guest SEAT
guest() {
	GUEST_WRAPPER="$TOP/benchmarks/packets/seat.sh $work/$1.pipe $work/$((($1 + 1) % ${#seats[@]})).pipe" \
		net_guest "${kernel[$1]}" "$TOP/benchmarks/packets/guest.sh" "$1" "${module[$1]}" \
		"$tables" "${flows[@]}" >"$work/$1" || touch "$work/failed"
}

for seat in "${!seats[@]}"; do
	mkfifo "$work/$seat.pipe"
done
: >"$samples"
for run in $(seq "$runs"); do
	say "run $run of $runs"
	for seat in "${!seats[@]}"; do
		guest "$seat" &
	done
	wait
	[ ! -e "$work/failed" ] || die "a guest failed"
	for seat in "${!seats[@]}"; do
		sed "s/^/$run ${seats[seat]} /" "$work/$seat" >>"$samples"
	done
done

release=$(cat "$("$TOP/scripts/guest/kernel.sh" "net-$series")/build/include/config/kernel.release")
jq -nRr -f "$TOP/benchmarks/packets/report.jq" --arg format "$format" --argjson runs "$runs" \
	--arg cpu "$(sed -n '/^model name/ { s/.*: //p; q }' /proc/cpuinfo)" --arg kernel "$release" \
	<"$samples"
