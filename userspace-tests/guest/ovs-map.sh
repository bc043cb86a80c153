# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Looking at the flow map of a datapath. $table_module is the path of tabhash_ovs_table.ko. It is
# empty if Open vSwitch is not patched, and then these functions check nothing.

# A replacement module has tabhash inside it, and sets $DEBUGFS to its own name.
MAPS=/sys/kernel/debug/${DEBUGFS:-tabhash}/maps

is_patched() { [ -n "${table_module:-}" ]; }

# map_column NAME: its value for the oldest map.
map_column() {
	is_patched || return 0
	awk -v "name=$1" 'NR == 1 { while ($++n != name && n <= NF); } NR == 2 { print $n }' "$MAPS"
}

column_is() { test "$(map_column "$1")" "$2" "$3"; }

# map_has COLUMN OPERATOR VALUE: the map soon passes this test.
map_has() { ! is_patched || eventually column_is "$@"; }

# maps_are N: there are soon so many maps.
maps_are() { ! is_patched || eventually count_is "$1"; }
count_is() { [ "$(wc -l <"$MAPS")" = $(($1 + 1)) ]; }

# tamper PARAMETER...: see tabhash_ovs_table.c.
tamper() {
	is_patched || return 0
	insmod "$table_module" "$@"
	rmmod tabhash_ovs_table
}

ovs_up() {
	"$OVS_DPCTL" --verbose=warn add-dp dp
	"$OVS_DPCTL" add-if dp in
}

ovs_down() { "$OVS_DPCTL" del-dp dp; }

# ovs add|del|get MASKS [ufid|tunnel] <FLOWS: the flows take that many masks in turn.
ovs() { "$BUILD/bin/ovs-flows" "$1" dp "$2" "$SERVER4" "$SERVER6" "${3:-plain}"; }

# Packets then look as if they had come out of the tunnel that ovs-flows.c names.
tunnel_up() {
	tc qdisc add dev in clsact
	tc filter add dev in ingress matchall action tunnel_key set src_ip 192.0.2.1 dst_ip 192.0.2.2 id 7
}

# ovs_cache SIZE: resize the cache of masks.
ovs_cache() { "$OVS_DPCTL" cache-set-size dp masks-cache "$1" >/dev/null; }

# ovs_count lookups|cache|masks: packets that found a flow, those whose mask was in the cache, or masks
# that were tried. The tool leaves out the line of the cache until that has had a hit.
ovs_count() { "$OVS_DPCTL" show dp | awk -F '[: ]+' -v "line=$1" '$2 == line { n = $4 } END { printf "%.0f\n", n }'; }
ovs_hits() { ovs_count lookups; }
