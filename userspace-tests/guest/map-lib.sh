# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# What the tests of the flow map share.
# shellcheck source=userspace-tests/ktap.sh
. /tests/ktap.sh

maps=/sys/kernel/debug/tabhash/maps
filler=/sys/module/tabhash_map_filler/parameters

set_up() { insmod /tabhash.ko; }

tear_down() {
	rm -f ballast
	! grep -qs zram0 /proc/swaps || swapoff /dev/zram0
	unload tabhash_map_refill tabhash_map_stress tabhash_map_filler tabhash_map_many tabhash_yardstick tabhash
}

fill() { echo "$1" >$filler/fill; }

# column NAME: that column of the first map.
column() {
	awk -v "name=$1" 'NR == 1 { while ($++n != name && n <= NF); } NR == 2 { print $n }' $maps
}

# shellcheck disable=SC2034 # for the tests
no_memory='Cannot allocate|Out of memory'
reached() { [ "$(column "$1")" -ge "$2" ]; }
mebibytes() { awk -v "name=$1:" '$1 == name { print int($2 / 1024) }' /proc/meminfo; }
oom_kills() { sed -n 's/^oom_kill //p' /proc/vmstat; }

need_zram() {
	load_stock zsmalloc lz4_compress lz4hc_compress lzo-rle zram
	[ -e /dev/zram0 ] || skip "needs zram"
	[ "$(cat /sys/block/zram0/disksize)" != 0 ] || echo 8G >/sys/block/zram0/disksize
}

need_swap() {
	need_zram
	mkswap /dev/zram0 >/dev/null
	swapon /dev/zram0
}
