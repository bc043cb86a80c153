#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# with-ovs.sh MODULES COMMAND...: in a two-CPU guest, run a command that needs the daemons of
# Open vSwitch, from the folder $OVS. modprobe looks under the root MODULES.
set -e

export MODPROBE_OPTIONS="-d $1" PATH=$OVS/bin:$PATH LD_LIBRARY_PATH=$OVS/lib OVS_DPCTL=ovs-dpctl

# ovsdb-server writes to /tmp, whatever $TMPDIR says. The project may be under the host's /tmp.
mkdir /run/host-tmp
mount --bind /tmp /run/host-tmp
mount -t tmpfs none /tmp
ln -s /run/host-tmp/* /tmp

ip link set lo up
# Within ten seconds of a boot, ovs-vswitchd 3.1 counts no CPUs and handles no upcall.
while read -r uptime _ </proc/uptime && ((${uptime%.*} < 11)); do sleep 0.5; done
exec "${@:2}"
