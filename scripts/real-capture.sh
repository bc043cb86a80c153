#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Print the path of real.pcap, fetched into the cache; fail where it cannot be had.
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

fetch() {
	is_debian || die "real.pcap comes in Debian's package pathspider, and there is no apt here"
	say "fetching real.pcap, from Debian's package pathspider"
	# Debian 12 is the last release that has the package.
	[ -n "$(deb_version pathspider)" ] || SUITE=bookworm
	deb_unpack pathspider "$1/deb"
	mv "$1"/deb/usr/lib/python3/dist-packages/pathspider/tests/data/real.pcap "$1"
	rm -r "$1/deb"
}

dir=$(cached capture fetch)
echo "$dir/real.pcap"
