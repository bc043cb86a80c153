#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# make net-deb: put build/net-modules into a package for its kernel, beside the package of the loader.
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

need base deb
out=$BUILD/net-deb
release=$(kernel_release "$KDIR")
version=$(dpkg-parsechangelog -l "$TOP/debian/changelog" -S Version)
root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT
umask 022

mkdir -p "$out"
"$TOP/scripts/deb.sh" all "$root/deb" >/dev/null
mv "$root"/deb/tabhash-net_*.deb "$out"
rm -r "$root/deb"

chmod 755 "$root"
install -Dm644 -t "$root/usr/lib/tabhash-net/modules/$release" "$BUILD"/net-modules/*.{ko,sha256}
# It does not depend on the kernel's package, whose upgrades it must never hold back. The time in its
# version makes a later build an upgrade, also for a kernel that has kept its release. It must not
# conflict with 1.2, which apt would then remove before tabhash-net has saved the stock modules from it.
install -Dm644 /dev/stdin "$root/DEBIAN/control" <<-EOF
	Package: tabhash-net-modules-$(tr 'A-Z_' 'a-z-' <<<"$release")
	Version: $version+$(date -u +%Y%m%d%H%M%S)
	Architecture: $(dpkg --print-architecture)
	$(grep ^Maintainer: "$TOP/debian/control")
	Section: kernel
	Priority: optional
	Pre-Depends: tabhash-net (>= $version)
	Conflicts: tabhash-net-dkms (>= 1.3)
	Description: faster Open vSwitch and tc flower modules for Linux $release
	 They are loaded only while that kernel's own modules are the ones that
	 they were built for.
EOF
dpkg-deb --root-owner-group -Zxz --build "$root" "$out" >/dev/null
ls "$out"/*.deb
