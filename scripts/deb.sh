#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# deb.sh [all FOLDER]: make deb. With the arguments, only the packages that have no compiled code.
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

need base deb
# In a copy, since dpkg-buildpackage cleans the tree and writes above it.
out=${2:-$BUILD/deb}
rm -rf "$out"
mkdir -p "$out/source"
cp -a "$TOP"/{Kbuild,LICENSE,LICENSE.BSD-3-Clause,Makefile,README.md,Documentation,debian,dkms.conf} \
	"$TOP"/{fixtures,include,lib,module,patches,replacements,scripts,tools} "$out/source"
cd "$out/source"
unset DESTDIR PREFIX
logged "$out/log" dpkg-buildpackage --no-sign "--build=${1:-binary}"
rm -rf "$out/source"
ls "$out"/*.deb
