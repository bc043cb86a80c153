#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# net-dkms.sh 6.1|6.12|newest: the life of tabhash-net-dkms beside Debian's own kernel packages.
# 6.1 is on Debian 12. The others are on Debian 13, where 6.12 is of the cloud flavour.
# shellcheck source=userspace-tests/host/net-system.sh
. "$TOP/userspace-tests/host/net-system.sh"

RELEASE_1_2=5d04ea1

build_1_2() {
	git -C "$TOP" archive $RELEASE_1_2 | tar -C "$1" -x
	"$1/scripts/deb.sh"
}

if [ ! -e /.scratch ]; then
	case $1 in
	6.1) prepare stock-6.1; system=bookworm ;;
	6.12) prepare stock-cloud trixie; system=trixie ;;
	newest) prepare stock-newest; system=trixie ;;
	esac
	project/scripts/deb.sh all "$PWD/new" >/dev/null
	[ "$1" = newest ] || ln -s "$(cached "release-$RELEASE_1_2" build_1_2)/build/deb" old
	SYSTEM=$("$TOP/scripts/guest/debian.sh" "$system") run_inside "$1"
	exit
fi

lib=/usr/lib/tabhash-net tarball=/usr/src/linux-source-$series.tar.xz
state=(/var/lib/dkms "$modules"/{updates,kernel/net})

# killed_at NTH 'PROGRAM...' COMMAND...: kill the command and all that it has started, at the nth call of
# any of those programs. Fail if there are not so many.
killed_at() {
	local program

	rm -rf traps calls
	mkdir traps
	for program in $2; do
		install /dev/stdin "traps/$program" <<-EOF
			#!/bin/sh
			echo >>$PWD/calls
			[ "\$(wc -l <$PWD/calls)" != $1 ] || kill -KILL 0
			exec $(command -v "$program") "\$@"
		EOF
	done
	PATH=$PWD/traps:$PATH setsid -fw "${@:3}" >log 2>&1 || :
	(($(wc -l <calls) == $1))
}

release_1_2_is_installed_and_in_the_initramfs() {
	install_kernel "$home"/debs/linux-source-*.deb
	apt_install "$home"/old/tabhash-{,net-}dkms_*.deb
	expect "$(modinfo -k "$release" -n "${names[@]}" | grep -c /updates/)" 2
	echo openvswitch >>/etc/initramfs-tools/modules
	quietly update-initramfs -u -k "$release"
	sed -i '$d' /etc/initramfs-tools/modules
	lsinitramfs "/boot/initrd.img-$release" >initramfs
	has initramfs updates/dkms/openvswitch
	mkdir "$home/copies"
	cp "$modules"/updates/dkms/{openvswitch,vport-,cls_flower}* "$home/copies"
	tar -cPf "$home/state.tar" "${state[@]}" "$modules"/modules.* /usr/src/tabhash-net-1.2
}

back_to_1_2() {
	rm -rf /var/lib/tabhash-net-1.2 "${state[@]}"
	tar -xPf "$home/state.tar"
}

# Either all five modules are those of 1.2, or all are stock.
modprobe_finds_a_whole_set() {
	modinfo -k "$release" -n "${names[@]}" vport-{geneve,gre,vxlan} >files
	xargs ls <files >/dev/null
	expect "$(cut -d/ -f5 files | sort -u | wc -l)" 1
}

taking_1_2_away_may_be_killed_at_any_step() {
	local nth=1

	# Making it anew each time would be slow.
	mv /boot/initrd.img-* .
	while killed_at $nth 'depmod mv xargs' "$TOP/replacements/retire"; do
		modprobe_finds_a_whole_set
		quietly "$TOP/replacements/retire"
		stock_modules_are_as_shipped
		back_to_1_2
		nth=$((nth + 1))
	done
	within $nth 4 20
	back_to_1_2
	mv initrd.img-* /boot
}

# dpkg does not look at what depends on the package that it upgrades. This is only the script that it runs.
an_upgrade_of_tabhash_dkms_alone_brings_back_the_stock_modules() {
	dpkg-deb -R "$home"/new/tabhash-dkms_*.deb package
	has package/DEBIAN/postinst replacements/retire
	mv /boot/initrd.img-* .
	quietly package/usr/src/tabhash-*/replacements/retire
	stock_modules_are_as_shipped
	back_to_1_2
	mv initrd.img-* /boot
}

# DKMS 3.2 has then moved some stock modules away, and 1.2 would delete them. One is newer than its
# saved copy, as after an upgrade of the kernel within its release.
an_upgrade_from_a_broken_1_2_puts_back_what_it_displaced() {
	local saved

	quietly dkms uninstall tabhash-net/1.2 -k "$release"
	killed_at 3 cp dkms install --force tabhash-net/1.2 -k "$release"
	if [ "$series" != 6.1 ]; then
		saved=$(find /var/lib/dkms/tabhash-net/original_module -name 'openvswitch.ko.xz')
		cp "$saved" "$modules/kernel/net/openvswitch"
		xz -d "$saved" && xz -0 "${saved%.xz}"
		refused any . ls "$modules"/kernel/net/openvswitch/vport-geneve*
	fi
	apt_install "$home"/new/*.deb
	stock_modules_are_as_shipped
	expect "$(find "$modules/updates" -type f ! -name 'tabhash.ko*')" ''
	expect "$(find /etc/kernel /usr/{lib,src,share} /var/lib -maxdepth 3 -path /var/lib/dpkg -prune -o \
		\( -name 'tabhash*1.2' -o -name net-dkms -o -name 'tabhash-net*' ! -path "/usr/*/tabhash-net" ! -path "*/doc/*" \) -print)" ''
	lsinitramfs "/boot/initrd.img-$release" >initramfs
	lacks initramfs 'updates/|lib/tabhash-net'
	has_replacements replaced
	expect "$(modinfo -F signer $lib/modules/*/*.ko | grep -c DKMS)" 2
}

a_new_kernel_gets_the_replacements() {
	apt_install "$home"/new/tabhash-net*.deb "$home"/debs/linux-source-*.deb
	install_kernel
	has_replacements replaced
}

they_need_no_tabhash_ko() {
	modinfo -k "$release" tabhash >/dev/null
	quietly dkms remove tabhash/1.3 --all
	has_replacements without-tabhash
	quietly dpkg -P tabhash-dkms
	has_replacements without-tabhash-dkms
}

they_stay_when_the_source_goes() {
	cp -a "$lib/modules/$release" "$home/set"
	quietly dpkg -P "linux-source-$series"
	has log 'triggers for tabhash-net-dkms'
	has_replacements without-source
}

placing_a_set_may_be_killed_at_any_step() {
	local nth=1

	while killed_at $nth 'cp mkdir mv rm sync' $lib/place "$home/set" "$release"; do
		[ ! -e "$lib/modules/$release" ] || diff -r "$home/set" "$lib/modules/$release"
		quietly $lib/place "$home/set" "$release"
		nth=$((nth + 1))
	done
	within $nth 7 9
	has_replacements placed-again
}

a_full_disk_leaves_the_stock_modules() {
	mount -t tmpfs -o size=64k none $lib/modules
	refused any 'No space left' $lib/place "$home/set" "$release"
	expect "$(ls -A $lib/modules)" ''
	stays_stock full-disk 'no replacements are installed'
	umount $lib/modules
}

# No hook runs here. The new stock module differs only in having no signature.
an_upgrade_within_the_release_is_never_hidden() {
	local file=$modules/kernel/net/openvswitch/openvswitch.ko

	[ -e "$file" ] || xz -d "$file.xz"
	strip --strip-debug "$file"
	depmod "$release"
	stays_stock fixed 'the stock modules have changed'
	cp "$file" fixed.ko
	quietly $lib/update
	has log "keeps its stock modules: there is no $tarball. Install linux-source-$series=[0-9]"
	[ ! -e "$lib/modules/$release" ]
	cmp "$file" fixed.ko
	rm "$file"
}

a_kernel_on_which_nothing_of_ours_compiles_is_upgraded() {
	local header

	header=$(echo /usr/src/linux-headers-*-common/include/linux/siphash.h)
	sed -i '1i #error' "$header"
	apt_install "$home"/new/tabhash-dkms_*.deb "$home"/debs/linux-source-*.deb
	rm "/boot/initrd.img-$release"
	quietly dpkg -i "$home"/debs/linux-image-*.deb
	has log 'has no tabhash.ko'
	has log 'keeps its stock modules: make failed'
	expect "$(dpkg --audit)" ''
	[ -s "/boot/initrd.img-$release" ]
	stock_modules_are_as_shipped
	stays_stock no-build 'make failed'
	quietly dpkg -P tabhash-dkms "linux-source-$series"
	sed -i 1d "$header"
}

# Those of 1.2 as its manual had them copied, and then one of today's.
copies_by_hand_go_at_the_next_upgrade() {
	install -Dt "$modules/updates" "$home"/copies/*
	install -Dt "$modules/extra" "$home/set/cls_flower.ko"
	echo "somebody else's" | tee "$modules"/extra/{openvswitch.ko.orig,vport-other.ko.orig}
	depmod "$release"
	quietly dpkg -i "$home"/debs/linux-image-*.deb
	expect "$(find "$modules"/{updates,extra} -type f -printf '%f\n' | sort | xargs)" 'openvswitch.ko.orig vport-other.ko.orig'
	rm "$modules"/extra/*
	stock_modules_are_as_shipped
}

# refuses FILE SED_SCRIPT CAUSE: a source with that change, under a name such as Ubuntu's.
refuses() {
	rm -rf linux
	cp -R good linux
	sed -i "$2" "linux/$1"
	! cmp -s {good,linux}/"$1" || fail "'$2' changes nothing in $1"
	tar -cjf "/usr/src/linux-source-$series.0.tar.bz2" linux
	quietly $lib/update
	has log "keeps its stock modules: .*$3"
	[ ! -e "$lib/modules/$release" ]
}

a_source_that_is_not_the_kernels_is_refused() {
	mkdir good
	dpkg-deb --fsys-tarfile "$home"/debs/linux-source-*.deb | tar -xO ".$tarball" |
		tar -C good -xJ --strip-components=1 --wildcards --no-wildcards-match-slash \
			'*/Makefile' '*/net/openvswitch' '*/net/sched/cls_flower.c'
	refuses Makefile 's/^SUBLEVEL = .*/SUBLEVEL = 1/' "is Linux $series.1, but"
	refuses net/openvswitch/flow_table.c 's/hash_u32s/words/' 'openvswitch/1-restructure.patch does not fit'
	# shellcheck disable=SC2016 # for sed
	refuses net/sched/cls_flower.c '$a /* rhashtable_lookup_insert_fast() */' 'cls_flower.c has a use of'
	# The version is right, the patches fit, and the file is not one that they change.
	refuses net/openvswitch/flow_netlink.c 's/type > OVS_KEY_ATTR_MAX/& + 1/' 'does not give the stock openvswitch.ko'
	rm /usr/src/linux-source-*.bz2
}

the_proof_covers_bss_and_aliases() {
	local variant

	for variant in plain:64:one same:64:one bss:128:one alias:64:two; do
		IFS=: read -r variant size alias <<<"$variant"
		printf '%s\n' '#include <linux/module.h>' "char buffer[$size];" "MODULE_ALIAS(\"$alias\");" \
			'MODULE_LICENSE("GPL");' >tiny.c
		echo 'obj-m := tiny.o' >Kbuild
		quietly make -C "$modules/build" "M=$PWD" modules
		"$TOP/scripts/module-code.sh" tiny.ko | sha256sum >"$variant"
	done
	expect "$(sort -u plain same | wc -l) $(sort -u plain bss alias | wc -l)" '1 3'
}

# The source is where only the setting finds it.
dpkg_may_be_killed_in_a_build() {
	dpkg-deb -x "$home"/debs/linux-source-*.deb "/srv/$release"
	echo "KERNEL_SRC=/srv/\$release$tarball" >>/etc/tabhash-net.conf
	killed_at 1 make dpkg-reconfigure tabhash-net-dkms
	# It has found the source and patched it.
	ls /var/cache/tabhash-net/*/patched >/dev/null
	stays_stock killed 'no replacements are installed'
}

purging_leaves_nothing() {
	tabhash-net off
	quietly dpkg -P tabhash-net{-dkms,}
	nothing_is_left
	snapshot purged none
}

case $1 in
newest) run_cases a_new_kernel_gets_the_replacements a_livepatch_is_built_for_the_guest purging_leaves_nothing ;;
6.1) refusals=(a_source_that_is_not_the_kernels_is_refused the_proof_covers_bss_and_aliases) ;&
*)
	run_cases release_1_2_is_installed_and_in_the_initramfs taking_1_2_away_may_be_killed_at_any_step \
		an_upgrade_of_tabhash_dkms_alone_brings_back_the_stock_modules \
		an_upgrade_from_a_broken_1_2_puts_back_what_it_displaced a_livepatch_is_built_for_the_guest \
		they_need_no_tabhash_ko they_stay_when_the_source_goes placing_a_set_may_be_killed_at_any_step \
		a_full_disk_leaves_the_stock_modules an_upgrade_within_the_release_is_never_hidden \
		a_kernel_on_which_nothing_of_ours_compiles_is_upgraded copies_by_hand_go_at_the_next_upgrade \
		"${refusals[@]}" dpkg_may_be_killed_in_a_build purging_leaves_nothing
	;;
esac
