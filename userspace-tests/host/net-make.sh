#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# make install-net-modules, on the oldest kernel: the 5.10 of Debian 11.
# shellcheck source=userspace-tests/host/net-system.sh
. "$TOP/userspace-tests/host/net-system.sh"

if [ ! -e /.scratch ]; then
	prepare stock-5.10
	SYSTEM=$("$TOP/scripts/guest/debian.sh" bullseye) run_inside "$@"
	exit
fi

make=(make -C "$TOP" "KVER=$release")
PATH=$PATH:/usr/local/sbin

make_installs_them() {
	install_kernel "$home"/debs/linux-source-*.deb
	quietly "${make[@]}" install-net-modules
	lacks "$TOP/build/net-modules.log" 'warning:'
	stock_modules_are_as_shipped
	has_replacements replaced
}

a_build_that_is_refused_changes_nothing() {
	refused any 'there is no /nowhere' "${make[@]}" install-net-modules KERNEL_SRC=/nowhere
	[ ! -e "$TOP/build/net-modules" ]
	refused any 'cannot read Linux from /etc' "${make[@]}" install-net-modules KERNEL_SRC=/etc
	refused any 'give both SIGN_KEY and SIGN_CERT' "${make[@]}" install-net-modules SIGN_KEY=key
	has_replacements refused
}

uninstalling_leaves_nothing() {
	quietly "${make[@]}" uninstall-net-modules
	nothing_is_left
	snapshot purged none
}

run_cases make_installs_them a_livepatch_is_built_for_the_guest a_build_that_is_refused_changes_nothing \
	uninstalling_leaves_nothing
