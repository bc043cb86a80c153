#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# module-code.sh FILE.ko: print all that decides what a module does: the sections that the kernel loads,
# with their sizes and relocations, and its aliases and parameters. It leaves out what depends on how the
# module was built: the build ID, the rest of .modinfo, the list of imports, whose order varies, and the
# numbers of BTF types.
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

readelf -SW "$1" | sed -n 's/^ *\[ *[0-9]*\]//p' |
	awk '$7 ~ /A/ && $1 !~ /^(\.modinfo|\.note|__version)/ { print $1, $2, $5 }' | sort |
	while read -r section type size; do
		echo "$section $size"
		[[ $type == NOBITS || $section == .BTF_ids ]] || readelf -x "$section" "$1"
	done
readelf -rW "$1" | awk '/^Relocation section/ { loaded = $3 !~ /debug|BTF/ }
	loaded && /^[0-9a-f]+ / { print $1, $3, $5, $6, $7 }'
modinfo "$1" | sed -En '/^(alias|softdep|parm):/p' | sort
