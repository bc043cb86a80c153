#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# make lint
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

need base kernel lint
source=$("$TOP/scripts/guest/source.sh")
cd "$TOP"

sources() {
	find . \( -name .git -o -name build \) -prune -o -type f ! -name '*.mod.c' \( "$@" \) \
		-printf '%P\n' | sort
}

say checkpatch
# It ends with 1 for any finding, and with more when it cannot run.
# shellcheck disable=SC2016 # for the inner shell
found=$(sources -name '*.[chS]' -o -name Kconfig | xargs -P "$JOBS" -n 8 sh -c \
	'"$0" --no-tree --strict --terse --no-summary --show-types --file "$@" || [ $? = 1 ]' \
	"$source/scripts/checkpatch.pl")
excused=$(awk '/^[^#]/ { print "^(" $1 ")[^:]*:[0-9]+: [A-Z]+:(" $2 "):" }' scripts/checkpatch.txt)
! grep -vE -e '^$' -e "$excused" <<<"$found" || die "checkpatch has findings"

say layering
scripts/layering.sh

say shellcheck
sources -name '*.sh' -o -path ./.ci/run -o -path ./scripts/guest/init -o -name build-tabhash \
	-o -path './replacements/*' -executable -o -name '*postrm' -o -name '*postinst' -o -name '*prerm' | xargs shellcheck -x

# The debug kernel has SMP, without which sparse would see no per-CPU code.
say 'sparse and W=1'
scripts/guest/modules.sh debug lint W=1 C=2 CONFIG_TABHASH_SAMPLES=m >/dev/null
sources -name '*.[ch]' | grep -E '^(include|module)/' | xargs "$source/scripts/kernel-doc" -none -Werror
make -s -B -f scripts/user.mk BIN=build/lint CFLAGS='-O2 -Werror' build/lint/tabhashctl

say 'the manual and its examples'
scripts/docs.sh >/dev/null
scripts/examples.sh
say 'lint is clean'
