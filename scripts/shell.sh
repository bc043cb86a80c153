#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# make shell [KERNEL=name] [MODULE=file.c]. Commands may be piped in.
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

kernel=${KERNEL:-uml}
need base kernel
programs tabhashctl
modules=$("$TOP/scripts/guest/modules.sh" "$kernel" "$kernel" CONFIG_TABHASH_SAMPLES=m)
files=(-f "$modules/tabhash.ko" -f "$modules/samples/flowmeter.ko"
	-f "$modules/samples/tabhash_minimal.ko" -f "$BUILD/bin/tabhashctl:/bin/tabhashctl")
job='insmod tabhash.ko; ip link set lo up'

if [ -n "${MODULE:-}" ]; then
	module=$("$TOP/scripts/guest/module.sh" "$kernel" "$MODULE" "KCPPFLAGS=-I$TOP/include" \
		"KBUILD_EXTRA_SYMBOLS=$modules/Module.symvers")
	files+=(-f "$module")
	job+="; dmesg -c >/dev/null; insmod ${module##*/} && echo '${module##*/} is loaded'; dmesg"
fi
if [ ! -t 0 ]; then
	exec "$TOP/scripts/guest/run.sh" -t 3600 "${files[@]}" "$kernel" "$job
$(cat)"
fi
# Nothing watches the console of an interactive guest, so see first that this kernel boots.
"$TOP/scripts/guest/run.sh" "$kernel" true
say "booting a guest with tabhash loaded and the samples in /; leave it with exit"
exec "$TOP/scripts/guest/run.sh" -i "${files[@]}" "$kernel" "$job"
