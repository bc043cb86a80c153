#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# make kunit [KERNEL=name]
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

kernel=${KERNEL:-uml} status=0
need base kernel
modules=$("$TOP/scripts/guest/modules.sh" "$kernel" "$kernel" CONFIG_TABHASH_KUNIT_TEST=m)
say "running the KUnit suites in the $kernel guest"
"$TOP/scripts/guest/run.sh" -t 2400 -f "$modules/tabhash.ko" -f "$modules/kunit/tabhash_kunit.ko" \
	-f "$TOP/userspace-tests/guest/kunit.sh" "$kernel" /kunit.sh >"$BUILD/kunit.ktap" || status=$?
"$TOP/scripts/tally.sh" "$BUILD/kunit.ktap" >"$BUILD/kunit.report"
head -n -1 "$BUILD/kunit.report"
read -r _ failed _ < <(tail -n 1 "$BUILD/kunit.report")
((!status && !failed))
