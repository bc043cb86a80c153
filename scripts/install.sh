#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# make install and make uninstall, which pass DESTDIR, PREFIX, KVER and KDIR.
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

# The headers say which kernel they are of. They may be gone by the time of uninstalling.
release=$(kernel_release "$KDIR" 2>/dev/null) || release=$KVER
root=${DESTDIR:+$(realpath -ms "$DESTDIR")}
modules=$root/lib/modules/$release
tool=$root$PREFIX/bin/tabhashctl
page=$root$PREFIX/share/man/man1/tabhashctl.1

if [ "$1" = install ]; then
	mkdir -p "$modules" 2>/dev/null || :
	[ -w "$modules" ] || die "cannot write to $modules; run this as root, or give DESTDIR"
	# kbuild signs and compresses as the kernel is configured to. A distribution's headers come
	# without its key, and the attempt to sign would only print an SSL error.
	unsigned=()
	if grep -qsx CONFIG_MODULE_SIG_ALL=y "$KDIR/.config" && [ ! -e "$KDIR/certs/signing_key.x509" ]; then
		say "tabhash.ko stays unsigned, since the kernel's key is not here. Under Secure Boot, use DKMS"
		unsigned=(CONFIG_MODULE_SIG_ALL=)
	fi
	# Replacement modules of 1.2 would not load with this tabhash.ko, and yet hide the stock ones.
	[ -n "$root" ] || "$TOP/replacements/retire"
	make -C "$KDIR" "M=$TOP" "INSTALL_MOD_PATH=$root" INSTALL_MOD_DIR=updates DEPMOD=true \
		"${unsigned[@]}" modules_install
	"$TOP/scripts/devel-files.sh" copy "$TOP" "$modules/tabhash"
	install -Dm755 "$BUILD/bin/tabhashctl" "$tool"
	install -Dm644 "$BUILD/tabhashctl.1" "$page"
else
	rm -f "$modules"/updates/tabhash.ko{,.gz,.xz,.zst} "$tool" "$page"
	"$TOP/scripts/devel-files.sh" remove "$modules/tabhash"
fi
[ -n "$root" ] || [ ! -d "$modules" ] || depmod "$release"
