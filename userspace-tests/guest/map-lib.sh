# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# What the tests of the flow map share.
# shellcheck source=userspace-tests/ktap.sh
. /tests/ktap.sh

maps=/sys/kernel/debug/tabhash/maps
filler=/sys/module/tabhash_map_filler/parameters

set_up() { insmod /tabhash.ko; }

tear_down() {
	unload tabhash_map_refill tabhash_map_stress tabhash_map_filler tabhash_map_many tabhash
}

fill() { echo "$1" >$filler/fill; }

# column NAME: that column of the first map.
column() {
	awk -v "name=$1" 'NR == 1 { while ($++n != name && n <= NF); } NR == 2 { print $n }' $maps
}
