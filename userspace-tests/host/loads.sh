#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# No load spans two fields of a key, in the machine code of gcc and clang. Such a load stalls on a
# key that was just written: see <linux/tabhash/load.h>. Valgrind lists every load of a program.
# shellcheck source=userspace-tests/ktap.sh
. "$TOP/userspace-tests/ktap.sh"

set_up() { make -s -C "$TOP" -f scripts/user.mk build/include/linux/jhash.h; }

# too_wide COMPILER FLAG...: the forms that make such a load, or that never read their key.
too_wide() {
	"$@" -static -std=gnu11 -D_GNU_SOURCE -fno-strict-aliasing -I"$TOP"/{include,lib/shim,build/include} \
		"$TOP"/{userspace-tests/programs/loads.c,module/signature.c} -o loads
	valgrind --tool=lackey --trace-mem=yes --log-file=trace ./loads >keys
	perl -e '
		open KEYS, "keys"; open TRACE, "trace";
		for (<KEYS>) {
			my ($name, $key, @ends) = split;
			$unread{$name} = 1;
			$owner{hex($key) + $_} = [$name, $_, @ends] for 0 .. 63;
		}
		for (<TRACE>) {
			next unless /^ [LM] (\w+),(\d+)/ && $owner{hex $1};
			my ($size, $name, $at, @ends) = ($2, @{$owner{hex $1}});
			delete $unread{$name};
			$wide{$name} = 1 if grep { $at < $_ && $_ < $at + $size } @ends;
		}
		print join(" ", sort(keys %wide), sort(keys %unread)), "\n";'
}

check() { expect "$(too_wide "$@")" 'control_ports control_quad'; }

gcc_as_for_the_kernel() { check gcc -O2 -mno-sse; }
gcc_with_vectors() { check gcc -O3; }
clang_as_for_the_kernel() { check clang -O2 -mno-sse; }
clang_with_vectors() { check clang -O3; }

run_cases gcc_as_for_the_kernel gcc_with_vectors clang_as_for_the_kernel clang_with_vectors
