#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# modules.sh KERNEL FOLDER [MAKE_ARGUMENT...]: build the modules for a guest kernel,
# in build/FOLDER, and print that path.
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../lib.sh"

name=$1 out=$BUILD/$2
shift 2
kernel=$("$TOP/scripts/guest/kernel.sh" "$name")

mkdir -p "$BUILD"
exec 9>"$out.lock"
flock 9

# kbuild puts objects beside their sources, so each build gets links to them.
if [ "$(readlink "$out/.kernel")" != "$kernel" ]; then
	rm -rf "$out"
	mkdir -p "$out"
	ln -s "$kernel" "$out/.kernel"
fi
find "$out" -xtype l -delete
cp -asn "$TOP"/{Kbuild,fixtures,include,kunit,module,samples,userspace-tests} "$out"

logged "$out/log" kbuild "$name" -C "$kernel/build" "-j$JOBS" "M=$out" "$@" modules
# kbuild remarks on it if the machine's tools are not those that built the kernel.
if grep -iE 'warning|error' "$out/log" | grep -v 'differs from the one used to build' >&2; then
	# Delete the objects, or the next build would have nothing to warn of, and pass.
	find "$out" -name '*.o' -delete
	die "the build for $name is not clean; see $out/log"
fi
echo "$out"
