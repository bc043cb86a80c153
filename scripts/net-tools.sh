# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Set up what benchmarks/packets/flow-tables.sh needs, and define net_guest. Source it after lib.sh.

need base kernel patches packets
programs ovs-flows

OVS_DPCTL=$(command -v ovs-dpctl) || OVS_DPCTL=$("$TOP/scripts/guest/ovs.sh")/bin/ovs-dpctl

# net_guest KERNEL PROGRAM ARGUMENT...: run a program of the host in a guest. $GUEST_LOG may name a
# file for its console.
net_guest() {
	local command=(env "TOP=$TOP" "BUILD=$BUILD" "OVS_DPCTL=$OVS_DPCTL" "${@:2}")

	"$TOP/scripts/guest/run.sh" -H -m 2 -t 1500 ${GUEST_LOG:+-l "$GUEST_LOG"} "$1" "${command[*]@Q}"
}
