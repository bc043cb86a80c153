#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# ovs.sh: print a cache folder with Debian's Open vSwitch and OVN. Installing them would start
# daemons, so they are only unpacked, with the libraries that they may not find on this machine.
# Put the folder's bin into PATH, and its lib into LD_LIBRARY_PATH. The schemas are under usr/share.
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../lib.sh"

packages=(openvswitch-common openvswitch-switch ovn-common ovn-central ovn-host)

unpack() {
	local package libraries

	say "fetching Open vSwitch and OVN"
	libraries=$(for package in "${packages[@]}"; do depends "$package" '^lib'; done | sort -u)
	libraries+=" $(for package in $libraries; do depends "$package" '^lib'; done)"
	# Every Debian has the C library and its like, and they must match the loader.
	for package in "${packages[@]}" $(xargs -n 1 <<<"$libraries" | sort -u |
		grep -E '^lib(bpf|cap-ng|elf|event|numa|unbound|xdp)'); do
		deb_unpack "$package" "$1"
	done
	mkdir -p "$1/bin" "$1/lib"
	find "$1"/usr/{bin,sbin,lib/openvswitch-*} -type f -executable -exec ln -sfrt "$1/bin" {} +
	find "$1"/{,usr/}lib -mindepth 2 -maxdepth 2 -name '*.so.*' -exec ln -sfrt "$1/lib" {} +
}

is_debian || die "Open vSwitch and OVN are taken from Debian's packages, and this is no Debian"
[ -n "$(apt-get indextargets 'Label: Debian')" ] || apt_get update
versions=$(deb_version openvswitch-switch; deb_version ovn-host)
cached "ovn-$(digest <<<"$versions")" unpack
