#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Whatever goes wrong with the replacement modules, the stock ones load. /result has the snapshots of
# host/net-system.sh, among them "replaced" and "purged".
# shellcheck source=userspace-tests/ktap.sh
. /tests/ktap.sh
# shellcheck source=userspace-tests/guest/ovs-host.sh
. /tests/ovs-host.sh

# use SNAPSHOT: the files become those of that snapshot. What is loaded stays.
use() {
	rm -rf /lib/modules /etc/modprobe.d /etc/tabhash-net.off /usr/lib/tabhash-net /usr/local/lib
	cp -a "/result/$1"/lib/modules /lib
	cp -a "/result/$1"/etc "/result/$1"/usr /
	lib=$(find /usr -type d -name tabhash-net) set=$lib/modules/$(uname -r)
	dmesg -c >/dev/null
}

replacements() { grep -lsx tabhash /sys/module/*/version | cut -d/ -f4 | xargs; }

# loaded [CAUSE]: the stock modules, each logged once with that cause. Without one, the replacements.
loaded() {
	ls /sys/module/openvswitch/initstate /sys/module/cls_flower/initstate >/dev/null
	dmesg | grep tabhash-net: >logged || :
	case ${1:-} in
	'') expect "$(replacements)$(cat logged)" 'cls_flower openvswitch' ;;
	none) expect "$(replacements)$(cat logged)" '' ;;
	*)
		expect "$(replacements)$(wc -l <logged)" 2
		has logged "loading the stock openvswitch: .*$1"
		has logged "loading the stock cls_flower: .*$1"
		;;
	esac
}

# status EXIT PATTERN
status() {
	"$lib/tabhash-net" status >said && got=0 || got=$?
	expect "$got" "$1"
	has said "$2"
}

again() {
	for name in vport_geneve openvswitch cls_flower; do
		eventually unload $name
	done
	modprobe -a openvswitch cls_flower
}

loading_does_not_wait_for_entropy() {
	use replaced
	again
	loaded
	expect "$(dmesg | grep -c 'crng init done')" 0
	within "$(cat /proc/sys/kernel/random/entropy_avail)" 0 255
}

options_arrive_also_by_alias() {
	use replaced
	unload openvswitch
	echo 'options openvswitch from_a_file=1' >/etc/modprobe.d/mine.conf
	modprobe net-pf-16-proto-16-family-ovs_datapath
	loaded
	dmesg >log
	has log "openvswitch: unknown parameter 'from_a_file'"
	has log "openvswitch: unknown parameter 'from_the_command_line'"
}

a_rule_that_forbids_the_module_still_does() {
	use replaced
	unload openvswitch
	echo 'install openvswitch /bin/false' >/etc/modprobe.d/hardening.conf
	refused any 'install command' modprobe openvswitch
	status 1 'openvswitch: stock .another rule'
}

# As in an initramfs.
without_the_loader() {
	use replaced
	rm -r "$lib"
	again
	loaded 'load: not found'
}

with_a_loader_that_a_crash_has_emptied() {
	use replaced
	: >"$lib/load"
	again
	expect "$(replacements)$(dmesg | grep -c 'loading the stock')" 2
	[ -e /sys/module/openvswitch/initstate ]
}

with_a_module_that_is_cut_short() {
	use replaced
	truncate -s 4096 "$set/openvswitch.ko"
	again
	loaded damaged
	status 1 'openvswitch: stock .*damaged'
}

with_a_symbol_that_the_kernel_lacks() {
	use replaced
	for name in openvswitch cls_flower; do
		sed 's/kvfree/kvfreX/g; s/Module signature appended/Module without signatures/' "$set/$name.ko" >$name.ko
	done
	cp ./*.ko "$set"
	(cd "$set" && sha256sum ./*.ko >own.sha256)
	again
	loaded 'Unknown symbol'
}

another_vendors_module_is_preferred() {
	use replaced
	cd "/lib/modules/$(uname -r)"
	mkdir -p updates
	cp kernel/net/openvswitch/openvswitch.ko* kernel/net/sched/cls_flower.ko* updates
	/sbin/depmod
	again
	loaded 'modprobe prefers .*/updates/'
}

one_switch_turns_them_off() {
	use replaced
	again
	status 0 'openvswitch: replacement$'
	"$lib/tabhash-net" off
	status 1 'openvswitch: stock .switched off'
	again
	loaded 'switched off'
	status 0 'openvswitch: stock .switched off'
	"$lib/tabhash-net" on
	status 1 'openvswitch: replacement$'
}

add_a_first_tunnel() {
	ovs-dpctl add-dp dp
	ovs-tunnel dp
	[ -e /sys/class/net/tunnel0 ]
	[ -e /sys/module/vport_geneve ]
	ovs-dpctl del-dp dp
}

# The package comes and goes without a reboot.
a_first_tunnel_works_with_whatever_is_loaded() {
	use purged
	modinfo vport-geneve >/dev/null 2>&1 || skip "this kernel has no vport modules"
	again
	use replaced
	add_a_first_tunnel
	again
	use purged
	add_a_first_tunnel
	loaded
}

# largest_caches UNSHARE_OPTION...: by how many KiB for each CPU a datapath grows with the largest cache.
# That is 480 or 0, give or take what else the kernel allocates meanwhile.
largest_caches() {
	cat >caches <<-'END'
		in_use() { awk '/^(SUnreclaim|VmallocUsed):/ { n += $2 } END { print n }' /proc/meminfo; }
		for n in $(seq 8); do ovs-dpctl -vwarn add-dp dp$n; done
		before=$(in_use)
		for n in $(seq 8); do ovs-dpctl -vwarn cache-set-size dp$n masks-cache 4096 >/dev/null; done
		echo $((($(in_use) - before) / 8 / $(nproc)))
		for n in $(seq 8); do ovs-dpctl -vwarn del-dp dp$n; done
	END
	unshare "$@" sh -e caches
}

a_container_gets_no_larger_cache_than_with_the_stock_module() {
	use replaced
	again
	within "$(largest_caches -n -r)" -300 300
	within "$(largest_caches -n)" 301 1000
}

flows_shown() {
	ovs-dpctl add-dp dp
	ovs-dpctl show dp | sed -n 's/^ *flows: //p'
	ovs-dpctl del-dp dp
}

livepatch=/sys/kernel/livepatch/tabhash_livepatch
is_settled() { [ "$(cat $livepatch/transition)" = 0 ]; }

remove_livepatch() {
	echo 0 >$livepatch/enabled
	eventually rmmod tabhash_livepatch
}

a_livepatch_is_reported_and_reaches_only_the_stock_module() {
	[ -e /result/tabhash_livepatch.ko ] || skip "this host has no headers to build one"
	use replaced
	again
	insmod /result/tabhash_livepatch.ko
	eventually is_settled
	expect "$(cat /proc/version) $(flows_shown)" 'livepatched 0'
	expect "$(dmesg | grep -c 'tabhash-net: livepatch tabhash_livepatch has a fix for')" 1
	status 2 'openvswitch: replacement, WHICH LACKS A FIX'
	refused any . rmmod openvswitch
	remove_livepatch
	eventually unload openvswitch

	insmod /result/tabhash_livepatch.ko
	eventually is_settled
	again
	expect "$(flows_shown) $(replacements)" '4242 cls_flower'
	status 1 'openvswitch: stock .the livepatch tabhash_livepatch'
	remove_livepatch
}

traffic_passes_on_the_stock_modules() {
	use purged
	again
	build_network
	add_rules
	traffic_obeys_the_rules
}

# A tabhash.ko that is loaded meanwhile does not matter.
traffic_passes_with_each_snapshot() {
	for snapshot in /result/*/; do
		snapshot=$(basename "$snapshot")
		echo "$snapshot"
		use "$snapshot"
		! modinfo tabhash >/dev/null 2>&1 || modprobe tabhash
		reload
		traffic_obeys_the_rules
		loaded "$(cat "/result/$snapshot/cause")"
	done
}

the_recipe_measures_the_traffic() {
	(
		# shellcheck disable=SC2317 # for the recipe
		sleep() { pings pod "$PEER" 5; }
		# shellcheck source=/dev/null
		. /recipe
	) >cost 2>&1
	expect "$(sed 's/^[0-9][0-9]* ns .*/ns/' cost)" ns
}

# As under Secure Boot, before the key is enrolled. This cannot be undone.
with_a_key_that_the_kernel_does_not_know() {
	use replaced
	echo 1 >/sys/module/module/parameters/sig_enforce
	reload
	traffic_obeys_the_rules
	loaded 'Key was rejected'
	status 1 'cls_flower: stock .the kernel (does not know the key|takes only signed)'
}

mkdir -p /sbin /etc
for name in modprobe modinfo insmod depmod; do
	ln -s /usr/bin/kmod /sbin/$name
	ln -s /usr/bin/kmod /usr/bin/$name
done
# Debian's busybox would run its own programs of these names.
modprobe() { /sbin/modprobe "$@"; }
modinfo() { /sbin/modinfo "$@"; }
ln -sf /usr/bin/dash /bin/sh

run_cases loading_does_not_wait_for_entropy options_arrive_also_by_alias a_rule_that_forbids_the_module_still_does \
	without_the_loader with_a_loader_that_a_crash_has_emptied \
	with_a_module_that_is_cut_short with_a_symbol_that_the_kernel_lacks \
	another_vendors_module_is_preferred one_switch_turns_them_off a_first_tunnel_works_with_whatever_is_loaded \
	a_container_gets_no_larger_cache_than_with_the_stock_module \
	a_livepatch_is_reported_and_reaches_only_the_stock_module traffic_passes_on_the_stock_modules \
	traffic_passes_with_each_snapshot the_recipe_measures_the_traffic with_a_key_that_the_kernel_does_not_know
