#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# make net-deb on this machine, for its own release's 6.12. The package goes to a host that has neither
# headers nor source.
# shellcheck source=userspace-tests/host/net-system.sh
. "$TOP/userspace-tests/host/net-system.sh"

if [ ! -e /.scratch ]; then
	prepare stock-6.12
	openssl req -new -x509 -nodes -subj '/CN=Our fleet' -newkey rsa:2048 -keyout key -out certificate 2>/dev/null
	logged log make -C project net-deb "KDIR=$kernel/build" "KERNEL_SRC=$(KERNEL_SRC='' "$TOP/scripts/guest/source.sh")" \
		"SIGN_KEY=$PWD/key" "SIGN_CERT=$PWD/certificate"
	SYSTEM=$("$TOP/scripts/guest/debian.sh" "$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)") run_inside "$@"
	exit
fi

the_package_may_come_before_its_kernel() {
	apt_install "$TOP"/build/net-deb/*.deb
	rm "$home"/debs/linux-{headers,kbuild}*
	install_kernel --no-remove
	has_replacements replaced
	expect "$(modinfo -F signer /usr/lib/tabhash-net/modules/*/*.ko | grep -c 'Our fleet')" 2
}

# dpkg puts the files in place one by one.
a_package_that_is_half_unpacked_is_not_used() {
	mv "/usr/lib/tabhash-net/modules/$release/openvswitch.ko" .
	stays_stock half-unpacked damaged
	mv openvswitch.ko "/usr/lib/tabhash-net/modules/$release"
}

purging_leaves_nothing() {
	quietly apt-get -y purge tabhash-net
	nothing_is_left
	snapshot purged none
}

run_cases the_package_may_come_before_its_kernel a_package_that_is_half_unpacked_is_not_used purging_leaves_nothing
