#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Flows and filters change under traffic, on two CPUs under KASAN and lockdep.
guest_kernel=net-smp job=net-smp
# shellcheck source=userspace-tests/host/both-forms.sh
. "$TOP/userspace-tests/host/both-forms.sh"

# This module needs the patched headers.
mkdir "$roots/net"
cp -R "$kernel/linux/net/openvswitch" "$roots/net"
cat "$TOP"/patches/openvswitch/[0-9]-*.patch | patch -sp1 -d "$roots"
table=$("$TOP/scripts/guest/module.sh" net-smp "$tests/modules/tabhash_ovs_table.c" \
	"KCPPFLAGS=-I$roots -I$TOP -I$TOP/include")

the_stock_tables_stand_churn() { guest stock churn churn.sh; }
the_patched_tables_stand_churn() { guest patched churn churn.sh "$table"; }

set +e +o pipefail
run_cases the_stock_tables_stand_churn the_patched_tables_stand_churn
