#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Compile the C examples of the manual and the README. Those of one page make one file.
# Each header must compile by itself too.
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

kernel=$("$TOP/scripts/guest/kernel.sh" debug)
out=$BUILD/examples
rm -rf "$out"
mkdir -p "$out"
echo "ccflags-y := -I$TOP/include -Werror -Wno-unused-function -Wno-unused-variable" >"$out/Kbuild"

for page in "$TOP"/README.md "$TOP"/Documentation/*.rst; do
	name=$(basename "${page%.*}")
	awk -f "$TOP/scripts/examples.awk" "$page" >"$out/$name.c"
	[ ! -s "$out/$name.c" ] || objects+=("$name.o")
done
for header in "$TOP"/include/linux/tabhash/*.h; do
	name=$(basename "$header" .h)
	echo "#include <linux/tabhash/$name.h>" >"$out/header-$name.c"
	objects+=("header-$name.o")
done
echo "obj-m := ${objects[*]}" >>"$out/Kbuild"
logged "$out/log" make -C "$kernel/build" "-j$JOBS" "M=$out" "${objects[@]}"
