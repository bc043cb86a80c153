# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Set up what benchmarks/packets/flow-tables.sh needs, and define net_guest. Source it after lib.sh.

need base kernel patches bpf packets
programs ovs-flows bpf-flows

# Installing this package would start a daemon, so it is only unpacked.
unpack_ovs() { deb_unpack openvswitch-switch "$1"; }
OVS_DPCTL=$(command -v ovs-dpctl) ||
	OVS_DPCTL=$(cached "ovs-$(deb_version openvswitch-common | digest)" unpack_ovs)/usr/bin/ovs-dpctl

# net_guest KERNEL PROGRAM ARGUMENT...: run a program of the host in a guest.
net_guest() {
	local command=(env "TOP=$TOP" "BUILD=$BUILD" "OVS_DPCTL=$OVS_DPCTL" "${@:2}")

	"$TOP/scripts/guest/run.sh" -H -m 2 -t 1500 "$1" "${command[*]@Q}"
}
