#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# make deb
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

need base deb
# In a copy, since dpkg-buildpackage cleans the tree and writes above it.
out=$BUILD/deb
rm -rf "$out"
mkdir -p "$out/source"
cp -a "$TOP"/{Kbuild,LICENSE,LICENSE.BSD-3-Clause,Makefile,README.md,Documentation,debian,dkms.conf} \
	"$TOP"/{fixtures,include,lib,module,patches,scripts,tools} "$out/source"
cd "$out/source"
unset DESTDIR PREFIX
logged "$out/log" dpkg-buildpackage --no-sign --build=binary
rm -rf "$out/source"
ls "$out"/*.deb
