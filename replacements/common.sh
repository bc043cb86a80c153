# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2034 # for the scripts that read this
# What the installed scripts share.
#
# The replacements for one kernel are a "set": the folder $SETS/RELEASE, which depmod does not search.
# It has the modules, their checksums in own.sha256, and in stock.sha256 those of the stock modules
# that its source was proved against. If the package could not build a set, $SETS/RELEASE.why says why.

PATH=$PATH:/usr/sbin:/usr/bin:/sbin:/bin
export LC_ALL=C
umask 022
NAMES='openvswitch cls_flower'
SETS=${LIB:?}/modules
OFF=/etc/tabhash-net.off

say() { echo "tabhash-net: $*" >&2; }

# The releases of the installed kernels, the newest last.
kernels() {
	for folder in /lib/modules/*/kernel; do
		[ ! -d "$folder" ] || basename "${folder%/*}"
	done | sort -V
}

# Each of these succeeds, or prints a reason and fails.
no() {
	echo "$*"
	return 1
}

# has_a_set RELEASE: one that is whole, and fits the stock modules as they are now.
has_a_set() {
	if [ ! -d "$SETS/$1" ]; then
		no "$(cat "$SETS/$1.why" 2>/dev/null || echo "no replacements are installed for $1")"
	elif ! (cd "$SETS/$1" && sha256sum -c own.sha256) >/dev/null 2>&1; then
		no "the replacements in $SETS/$1 are damaged"
	elif ! (cd "/lib/modules/$1" && sha256sum -c "$SETS/$1/stock.sha256") >/dev/null 2>&1; then
		no "the stock modules have changed since the replacements were built"
	fi
}

# may_replace RELEASE NAME
may_replace() {
	[ ! -e $OFF ] || no 'switched off, until "tabhash-net on"' || return
	has_a_set "$1" || return
	usual=$(modinfo -k "$1" -n "$2")
	case $usual in
	*/"$1"/kernel/*) ;;
	*) no "modprobe prefers $usual to the kernel's own module" ;;
	esac
}

# has_no_livepatch NAME
has_no_livepatch() {
	for target in /sys/kernel/livepatch/*/"$1"; do
		[ ! -e "$target" ] || no "the livepatch $(basename "${target%/*}") is for the stock module" || return
	done
}
