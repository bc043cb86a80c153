#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# install-net.sh install|uninstall|loader: make install-net-modules and make uninstall-net-modules,
# which pass DESTDIR, PREFIX, KVER and KDIR. "loader" installs all but the modules, for the package.
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

root=${DESTDIR:+$(realpath -ms "$DESTDIR")}
lib=$root$PREFIX/lib/tabhash-net command=$root$PREFIX/sbin/tabhash-net
rule=$root${RULES:-/etc/modprobe.d}/zz-tabhash-net.conf
release=$(kernel_release "${KDIR:-}" 2>/dev/null) || release=${KVER:-}

[[ $PREFIX =~ ^/[A-Za-z0-9_./+-]*$ ]] || die "modprobe cannot run a loader under PREFIX=$PREFIX"

# The rule comes last, and by a rename: one that is cut short could keep the stock module from loading.
install_loader() {
	mkdir -p "$lib" 2>/dev/null || :
	[ -w "$lib" ] || die "cannot write to $lib; run this as root, or give DESTDIR"
	install -m644 -t "$lib" "$TOP/replacements/common.sh"
	install -t "$lib" "$TOP"/replacements/{place,retire,tabhash-net}
	install "$TOP/replacements/load" "$lib/load.new"
	install -d "${command%/*}" "${rule%/*}"
	ln -sfr "$lib/tabhash-net" "$command"
	sed "s|@LIB@|${lib#"$root"}|" "$TOP/replacements/modprobe.conf" >"$rule.new"
	chmod 644 "$rule.new"
	sync "$lib"/{common.sh,load.new} "$rule.new"
	mv "$lib/load.new" "$lib/load"
	mv "$rule.new" "$rule"
}

case $1 in
loader) install_loader ;;
install)
	install_loader
	"$lib/place" "$BUILD/net-modules" "$release"
	[ -n "$root" ] || "$lib/retire"
	;;
uninstall)
	rm -rf "${lib:?}/modules/${release:?}"
	# The loader stays while another kernel has replacements.
	compgen -G "$lib/modules/*" >/dev/null || rm -rf "$rule" "$command" "$lib"
	;;
esac
