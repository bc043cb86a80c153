#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# isolated.sh COMMAND...: run it without the user's own settings, so that tests give the same
# results for everyone. It gets an empty home, and only the variables below. On Debian it also gets
# only Debian's programs, and not a compiler or a Python that comes earlier in the user's PATH.
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

ours='ACCEL|APT_WAIT|AT_ONCE|BOOT_SECONDS|CAPTURES|CASES|FRESH|FUZZ_RUNS|KERNEL_SRC|ONLY|TESTS'
for_downloads='APT_CONFIG|[a-z]+_proxy|[A-Z]+_PROXY|SSL_CERT_(DIR|FILE)'

kept=()
for name in $(compgen -e | grep -xE "$ours|$for_downloads|TERM|TMPDIR"); do
	kept+=("$name=${!name}")
done
! is_debian || PATH=/usr/bin:/usr/sbin
umask 022
mkdir -p "$BUILD/home"
exec env -i "${kept[@]}" ISOLATED=1 "PATH=$PATH" "HOME=$BUILD/home" "XDG_CACHE_HOME=${CACHE%/*}" \
	LC_ALL=C TZ=UTC GIT_CONFIG_NOSYSTEM=1 "$@"
