#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# make lint
# shellcheck source=tools/lib.sh
. "$(dirname "$0")/lib.sh"

need base kernel lint
source=$("$TOP/tools/guest/source.sh")
cd "$TOP"

sources() {
	find . \( -name .git -o -name build \) -prune -o -type f ! -name '*.mod.c' \( "$@" \) \
		-printf '%P\n' | sort
}

# checkpatch IGNORED_TYPES: check the files that standard input names.
checkpatch() {
	xargs -P "$JOBS" -n 8 "$source/scripts/checkpatch.pl" --no-tree --strict --terse \
		--no-summary --show-types --ignore "$1" --file
}

# The macros that stamp out definitions cannot be wrapped, and name their arguments often.
stamps=MACRO_ARG_REUSE,MACRO_ARG_UNUSED,COMPLEX_MACRO,MULTISTATEMENT_MACRO_USE_DO_WHILE
stamps+=,TRAILING_SEMICOLON
# These ask for what only the kernel has.
kernel_only=PREFER_DEFINED_ATTRIBUTE_MACRO,BIT_MACRO,PREFER_KERNEL_TYPES
user='^(tools|userspace-tests/(programs|quality))/'

say checkpatch
sources -name '*.[chS]' -o -name Kconfig | grep -vE "$user" | checkpatch "$stamps"
sources -name '*.[ch]' | grep -E "$user" | checkpatch "$stamps,$kernel_only"

say shellcheck
sources -name '*.sh' -o -path ./.ci/run -o -path ./tools/guest/init | xargs shellcheck -x

# The debug kernel has SMP, without which sparse would see no per-CPU code.
say 'sparse and W=1'
tools/guest/modules.sh debug lint W=1 C=2 CONFIG_TABHASH_SAMPLES=m >/dev/null
sources -name '*.[ch]' | grep -E '^(include|module)/' | xargs "$source/scripts/kernel-doc" -none -Werror
make -s -B -f tools/user.mk BIN=build/lint CFLAGS='-O2 -Werror' build/lint/tabhashctl

say 'the manual and its examples'
tools/docs.sh >/dev/null
tools/examples.sh
say 'lint is clean'
