#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# all.sh TEST...: run tests of this folder in a guest, nesting their KTAP.
# The modules are in /, and $SPEED is native, emulated or debug.

# Make fail-nth count only the module's own allocations. The kernel's vary from run to run,
# which would make the test skip some of ours.
if [ "$SPEED" = debug ]; then
	echo Y >/sys/kernel/debug/failslab/cache-filter
	echo 99 >/sys/kernel/debug/fail_page_alloc/min-order
fi

if [ -n "${CPUS:-}" ] && [ "$(nproc)" != "$CPUS" ]; then
	echo "the guest has $(nproc) CPUs, not $CPUS" >&2
	exit 1
fi

number=0 result=0
printf 'KTAP version 1\n1..%d\n' $#
for test; do
	number=$((number + 1)) start=$(date +%s) verdict=ok
	# shellcheck disable=SC2086 # a test may have arguments
	"${0%/*}"/$test >/tmp/ktap 2>&1 || verdict='not ok' result=1
	sed 's/^/    /' /tmp/ktap
	echo "$verdict $number $test"
	echo "$test: $verdict, $(($(date +%s) - start)) s" >&2
done
exit $result
