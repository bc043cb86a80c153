#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# make bench-ovn [FORMAT=table|json] [RUNS=n] [NODES='name ...'] [SERIES=6.1|6.12|newest] [CONTROL=1]
#                [SAMPLES=n]
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"
: "${RUNS:=1}"
# shellcheck source=benchmarks/packets/ring.sh
. "$TOP/benchmarks/packets/ring.sh"

all=$(awk '!/^#/ { print $1 }' "$TOP/benchmarks/ovn/nodes" | xargs)
read -ra nodes <<<"${NODES:-$all}"
for node in "${nodes[@]}"; do
	[[ " $all " == *" $node "* ]] || die "no node '$node'; there are: $all"
done
# shellcheck source=scripts/net-tools.sh
. "$TOP/scripts/net-tools.sh"
programs ovs-reload
ovn=$("$TOP/scripts/guest/ovs.sh")

seats=(net patched twin tuned ${CONTROL:+uninitialized hints restructured control})
lines=()
for seat in "${seats[@]}"; do
	lines+=("$seat $("$TOP/scripts/guest/module.sh" "$(kernel_of "$seat")" "$TOP/benchmarks/ovn/ovn_feeder.c")")
done
run_ring ovn "$(printf '%s\n' "${lines[@]}")" "$ovn" "${nodes[@]}"
