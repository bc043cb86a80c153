#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# source.sh [5.10|6.1|6.12|newest]: print the path of a kernel source tree, which is Debian's,
# from the cache. The default is 6.12, for which $KERNEL_SRC may name another tree.
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../lib.sh"

series=${1:-6.12}
package=linux-source-$series

unpack() {
	say "fetching $package"
	deb_unpack "$package" "$1/deb"
	tar -xf "$1"/deb/usr/src/linux-source-*.tar.xz -C "$1" --strip-components=1
	rm -r "$1/deb"
}

if [ "$series" = 6.12 ] && [ -n "${KERNEL_SRC:-}" ]; then
	[ -f "$KERNEL_SRC/arch/um/Kconfig" ] || die "KERNEL_SRC=$KERNEL_SRC is no kernel source tree"
	realpath "$KERNEL_SRC"
	exit
fi

# Asking apt takes a second, and many scripts call this one. So its answer is kept for an hour.
answer=$CACHE/source-for-$series
if [ -n "$(find "$answer" -mmin -60 2>/dev/null)" ] && [ -e "$answer/.complete" ]; then
	readlink "$answer"
	exit
fi

need kernel
is_debian || die "no package $package here; unpack Linux 6.12 and pass KERNEL_SRC=its/path"
if [ -z "$(apt-get indextargets 'Label: Debian')" ]; then
	say "updating the package lists"
	apt_get update
fi
SUITE=$(suite_for "$series" "$package")
[ "$series" != newest ] || package=$(depends linux-source '^linux-source-')
version=$(deb_version "$package")
[ -n "$version" ] || die "apt has no $package; for 6.12, unpack it and pass KERNEL_SRC=its/path"
tree=$(cached "source-${version//[^0-9a-z.]/-}" unpack)
ln -sfn "$tree" "$answer" 2>/dev/null || :
echo "$tree"
