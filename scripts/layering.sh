#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# layering.sh [FOLDER]: fail if an #include "../" leaves its top-level folder, or if two
# files need each other. NAME.c and NAME.h count as one file.
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

cd "${1:-$TOP}"
edges=$(grep -rE --include='*.[chS]' --exclude-dir=build '^#include ("|<linux/tabhash|<reader/|<fixtures/)' . |
	sed -E 's/^\.\/([^:]*):#include (.)([^">]*).*/\1 \2 \3/' |
	while read -r from quote to; do
		if [ "$quote" = '"' ]; then
			to=$(realpath -ms --relative-to=. "${from%/*}/$to")
			[ "${to%%/*}" = "${from%%/*}" ] || die "$from reaches out of its folder, for $to"
		elif [[ $to == reader/* ]]; then
			to=tools/tabhashctl/$to
		elif [[ $to != fixtures/* ]]; then
			to=include/$to
		fi
		echo "${from%.*} ${to%.*}"
	done)
tsort <<<"$edges" >/dev/null || die "the files above need each other"
