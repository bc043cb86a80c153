#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# net-dkms.sh SERIES: the life of tabhash-net-dkms beside Debian's own kernel packages, in a scratch
# system, from the working tree. Builds are slow, so each case goes on from the one before.
# shellcheck source=userspace-tests/ktap.sh
. "$TOP/userspace-tests/ktap.sh"

series=$1
kernel=$("$TOP/scripts/guest/kernel.sh" "stock-$series") || exit
release=$(cat "$kernel/release")
ovs=$("$TOP/scripts/guest/ovs.sh") || exit
home=/home/user modules=/lib/modules/$release tarball=/usr/src/linux-source-$series.tar.xz
names=(openvswitch vport-geneve vport-gre vport-vxlan cls_flower)

download() {
	cd "$1"
	# shellcheck disable=SC2046 # several packages
	apt_in get -qq download linux-base "linux-source-$series" linux-{image,headers}-"$release" \
		$(depends "linux-headers-$release" '^linux-(headers|kbuild)')
}

if [ ! -e /.scratch ]; then
	# shellcheck source=scripts/lib.sh
	. "$TOP/scripts/lib.sh"
	SUITE=$(suite_for "$series" "linux-source-$series")
	# The scratch system has no network, so all that it needs is fetched here.
	debs=$(cached "debs-${kernel##*/}" download)
	tree=$(KERNEL_SRC='' "$TOP/scripts/guest/source.sh" "$series")
	work=$(mktemp -d)
	trap 'rm -rf "$work"' EXIT
	cd "$work"
	copy_project clone
	logged log make -C clone deb
	"$TOP/userspace-tests/host/scratch.sh" '' "ln -s '$debs' debs; ln -s '$tree' tree
		TOP=$home/clone XDG_CACHE_HOME='${CACHE%/*}' ACCEL=tcg CASES='${CASES:-}' \
			clone/userspace-tests/host/net-dkms.sh $series"
	exit
fi

# packages ARGUMENT...: dpkg, which must succeed. No initramfs is made, and most drivers are left out.
packages() {
	dpkg --force-depends --path-exclude='*/kernel/'{drivers,fs,sound}'/*' \
		--path-include='*/kernel/drivers/net/'{veth,geneve,vxlan}'*' "$@" >log 2>&1 || fail "$(tail -n 40 log)"
}

# comes_from kernel|updates: the folder from which modprobe would load each of the five.
comes_from() {
	expect "$(modinfo -k "$release" -n "${names[@]}" | grep -c "^\(/usr\)\?$modules/$1/")" ${#names[@]}
	[ "$1" = updates ] ||
		expect "$(find "$modules/" -path '*/updates/*' -type f ! -name 'tabhash.ko*')" ''
}

# snapshot NAME: keep what the guest will need of /lib/modules.
snapshot() {
	mkdir -p "$home/$1/$release"
	cp "$modules"/modules.* "$home/$1/$release"
	modprobe -S "$release" -a --show-depends "${names[@]}" veth geneve sch_ingress act_gact nf_conntrack_netlink |
		sed -n "s|^insmod .*/$release/||p" | sort -u | (cd "$modules" && xargs cp --parents -t "$home/$1/$release")
}

# source_with FILE SED_SCRIPT: a package of the kernel's source, with that change.
source_with() {
	mkdir -p package/{DEBIAN,usr/src} linux
	tar -C "$home/tree" -c Makefile net/openvswitch net/sched | tar -C linux -x
	sed -i.old "$2" "linux/$1"
	! cmp -s "linux/$1"{,.old} || fail "'$2' changes nothing in $1"
	tar -cJf "package$tarball" linux
	dpkg-deb -f "$home"/debs/linux-source-*.deb Package Version Architecture Maintainer Description \
		>package/DEBIAN/control
	dpkg-deb -b package source.deb >/dev/null
}

# stays_stock REASON
stays_stock() {
	has log "^tabhash-net: ${release/+/.} keeps its stock modules: .*$1"
	comes_from kernel
}

a_new_kernel_gets_the_replacements() {
	# The hooks of the machine's own boot loader and initramfs would fail here.
	find /etc/kernel -type f ! -name dkms -delete
	rm -rf /var/lib/dkms/*/ /etc/dkms/no-autoinstall
	packages -i "$home"/clone/build/deb/tabhash-{,net-}dkms_*.deb "$home"/debs/linux-{base_,source-}*.deb
	packages -i "$home"/debs/linux-{image,kbuild,headers}-*.deb
	comes_from updates
	expect "$(modinfo -k "$release" -F signer "${names[@]}" | grep -c DKMS)" ${#names[@]}
	snapshot replaced
}

they_stay_when_the_source_goes() {
	packages -P "linux-source-$series"
	has log 'triggers for tabhash-net-dkms'
	comes_from updates
}

# The release stays the same, as it may in a security update.
an_upgrade_without_source_leaves_none_behind() {
	packages --no-triggers --unpack "$home"/debs/linux-image-*.deb
	comes_from kernel
	packages --configure --pending
	stays_stock "there is no $tarball. Install linux-source-$series=[0-9]"
	snapshot stock
}

an_older_source_is_refused() {
	source_with Makefile 's/^SUBLEVEL = .*/SUBLEVEL = 1/'
	packages -i source.deb
	stays_stock "is Linux $series.1, but"
}

a_patch_that_does_not_fit_is_refused() {
	source_with net/openvswitch/flow_table.c 's/hash_u32s/words/'
	packages -i source.deb
	stays_stock 'openvswitch/1-restructure.patch does not fit'
}

a_use_that_the_patches_do_not_know_is_refused() {
	# shellcheck disable=SC2016 # for sed
	source_with net/sched/cls_flower.c '$a /* rhashtable_lookup_insert_fast() */'
	packages -i source.deb
	stays_stock 'cls_flower.c has a use of'
}

# The version is right, the patches fit, and the file is not one that they change.
a_source_that_lacks_one_check_is_refused() {
	source_with net/openvswitch/flow_netlink.c 's/type > OVS_KEY_ATTR_MAX/type > OVS_KEY_ATTR_MAX + 1/'
	packages -i source.deb
	stays_stock 'does not give the stock openvswitch.ko'
}

a_source_that_comes_late_is_built() {
	packages -i "$home"/debs/linux-source-*.deb
	comes_from updates
}

purging_leaves_nothing() {
	packages -P tabhash-net-dkms
	comes_from kernel
	expect "$(find /etc/kernel /usr/{lib,src,share} /var/lib/dkms -maxdepth 3 \
		\( -name '*tabhash-net*' -o -name net-dkms \))" ''
	snapshot purged
}

a_running_host_switches_and_goes_back() {
	local program files=()

	sed -n '/^    systemctl stop/,/^$/p' "$TOP/Documentation/operators.rst" >steps
	for program in "$ovs"/bin/{ovs-{appctl,dpctl,ofctl,vsctl,vswitchd},ovsdb-{server,tool}} \
		$(command -v ip tc kmod); do
		files+=(-f "$program:/usr/bin/${program##*/}")
	done
	LD_LIBRARY_PATH=$ovs/lib "$TOP/scripts/guest/run.sh" -t 1500 "${files[@]}" -f steps \
		-f "$home/stock" -f "$home/replaced" -f "$home/purged" \
		-f "$ovs/usr/share/openvswitch/vswitch.ovsschema" -f "$TOP/userspace-tests/ktap.sh:/tests/ktap.sh" \
		-f "$TOP/userspace-tests/guest/switch-modules.sh" "stock-$series" \
		"LD_LIBRARY_PATH='$ovs/lib' /switch-modules.sh"
}

make_builds_them_too() {
	local make=(make -C "$TOP" -j2 net-modules "KVER=$release") out=$TOP/build/net-modules

	"${make[@]}" "KERNEL_SRC=$home/tree" >log 2>&1 || fail "$(tail -n 40 log)"
	lacks "$out.log" 'warning:'
	install -Dt "$modules/updates" "$out"/*.ko
	depmod -e -E "$modules/build/Module.symvers" "$release" 2>unresolved
	lacks unresolved 'openvswitch|vport|cls_flower'
	comes_from updates
	expect "$(modinfo -k "$release" -F depends openvswitch cls_flower | grep -c tabhash)" 2

	refused any 'there is no /nowhere' "${make[@]}" KERNEL_SRC=/nowhere
	[ ! -e "$out" ]
	refused any 'cannot read Linux from /etc' "${make[@]}" KERNEL_SRC=/etc
}

run_cases a_new_kernel_gets_the_replacements they_stay_when_the_source_goes \
	an_upgrade_without_source_leaves_none_behind an_older_source_is_refused \
	a_patch_that_does_not_fit_is_refused a_use_that_the_patches_do_not_know_is_refused \
	a_source_that_lacks_one_check_is_refused a_source_that_comes_late_is_built purging_leaves_nothing \
	a_running_host_switches_and_goes_back make_builds_them_too
