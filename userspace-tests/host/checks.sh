#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# checks.sh uml|debug MODULES [KCSAN_MODULES]: the checks themselves can fail.
# shellcheck source=userspace-tests/ktap.sh
. "$TOP/userspace-tests/ktap.sh"

kernel=$1 modules=$2 kcsan_modules=${3:-}
run=$TOP/scripts/guest/run.sh

# planted FAULT PATTERN [FIRST_COMMAND]: the job itself succeeds, so only the report can fail it.
planted() {
	refused 125 "$2" "$run" -f "$modules/tabhash.ko" \
		-f "$modules/userspace-tests/modules/tabhash_planted.ko" "$kernel" \
		"insmod tabhash.ko; ${3:-:}; insmod tabhash_planted.ko fault=$1; true"
}

kasan_reports() { planted kasan 'KASAN: slab-use-after-free'; }
ubsan_reports() { planted ubsan 'UBSAN: shift-out-of-bounds'; }
lockdep_reports() { planted lockdep 'circular locking dependency'; }
rcu_checks_report() { planted rcu 'suspicious RCU usage'; }
sleep_checks_report() { planted sleep 'sleeping function called from invalid context'; }
kmemleak_reports() { planted leak 'unreferenced object'; }

kcsan_reports() {
	kernel=kcsan modules=$kcsan_modules
	planted race 'KCSAN: data-race in count_unguarded' 'echo on >/sys/kernel/debug/kcsan'
}

a_warning_fails_the_guest() { planted warn 'reported: WARNING'; }
an_oops_fails_the_guest() { planted oops 'reported: .*(panic|Oops|BUG)'; }
a_hang_fails_the_guest() { refused 125 'did not end' "$run" -t 3 "$kernel" 'sleep 100'; }

# This guest is stopped before its first instruction.
a_silent_guest_fails() {
	# shellcheck disable=SC2016 # for the wrapper
	printf '#!/bin/sh\nkill -STOP $$\n' >stopped
	chmod +x stopped
	BOOT_SECONDS=2 GUEST_WRAPPER=./stopped refused 125 'did not boot within 2' "$run" "$kernel" true
}

an_early_end_fails_the_guest() { refused 125 'ended before' "$run" "$kernel" 'poweroff -f'; }
a_jobs_status_comes_out() { refused 3 '^why$' "$run" "$kernel" 'echo why >&2; exit 3'; }

a_guest_has_no_way_out() {
	expect "$("$run" "$kernel" 'ls /sys/class/net' | grep -vx sit0)" lo
}

# Out of line, rhashtable would call its hash through a pointer, and the peers would be too slow.
the_benchmark_inlines_rhashtable() {
	nm "$modules/tabhash.ko" >symbols
	has symbols short16_written
	lacks symbols ' t .*rhashtable_lookup'
}

# See scripts/guest/like-x86-64.h. In the guest's own code model, every call would be indirect.
the_guest_is_compiled_like_x86_64() {
	objdump -d --disassemble=memcmp "$modules/.kernel/image" >memcmp
	has memcmp 'add +.0x8,'
	objdump -d --disassemble=ip_rcv "$modules/.kernel/image" >calls
	has calls 'call +[0-9a-f]+ <'
	objdump -d "$modules/samples/tabhash_minimal.ko" >code
	has code 'add +%gs:'
}

tally() { printf '%b' "$1" >ktap; "$TOP/scripts/tally.sh" ktap | tail -n 1; }

the_tally_misses_no_failure() {
	local head='KTAP version 1\n1..2\n'

	expect "$(tally "${head}ok 1 a\nok 2 b # SKIP\n")" '1 0 1'
	expect "$(tally "${head}ok 1 a\nnot ok 2 b\n")" '1 1 0'
	expect "$(tally "${head}ok 1 a\n")" '1 1 0'
	expect "$(tally 'KTAP version 1\n1..0\n')" '0 1 0'
	expect "$(tally '')" '0 1 0'
	expect "$(tally "${head}ok 1 a\n    KTAP version 1\n    1..0\nok 2 b\n")" '1 1 0'
}

a_case_fails_at_its_first_failing_command() {
	for shell in bash 'busybox sh'; do
		# shellcheck disable=SC2086 # a command with its argument
		refused 1 '^not ok 1 bad' $shell -c \
			". '$TOP/userspace-tests/ktap.sh'; bad() { false; true; }; run_cases bad >&2"
	done
}

known_answers_hold_and_a_wrong_one_fails() {
	expect "$("$TOP/scripts/vectors.sh")" '96 passed, 0 failed'
	sed '2s/[0-9a-f]*$/0/' "$TOP/kunit/known-answers.tsv" >wrong.tsv
	refused 1 '^95 passed, 1 failed' sh -c "VECTORS=wrong.tsv '$TOP/scripts/vectors.sh' >&2"
}

# The toy size is the one that make quality counts by brute force.
the_bound_of_recursive32_holds_and_only_for_its_k() {
	expect "$("$BUILD/bin/bound" 4 3,5,2 2,5,3)" '0.0339 0.0204 sum 0.0543'
	"$BUILD/bin/bound" 1000 >out
	has out 'sum 5.(5[5-9]|6)e-17$'
	"$BUILD/bin/bound" 1500 >out
	has out 'sum (inf|[0-9.]*e\+)'
}

bad_layering_fails() {
	mkdir one
	echo '#include "b.h"' >one/a.c
	"$TOP/scripts/layering.sh" .
	echo '#include "a.h"' >one/b.h
	refused 1 'need each other' "$TOP/scripts/layering.sh" .
	echo '#include "../two/c.h"' >one/b.h
	refused 1 'out of its folder' "$TOP/scripts/layering.sh" .
}

the_experiments_fail_a_weak_hash() {
	refused 1 'NOT REPRODUCED$' sh -c "'$TOP/scripts/quality.sh' -q -p mul-shift >&2"
	# On the rows of a known miss, it is worse than the manual allows.
	has refused.err '^mul-shift +hypercube +65536 .* 0.0248 +NOT REPRODUCED$'
}

if [ "$kernel" = debug ]; then
	run_cases kasan_reports ubsan_reports lockdep_reports rcu_checks_report sleep_checks_report \
		kmemleak_reports kcsan_reports the_experiments_fail_a_weak_hash
else
	run_cases a_warning_fails_the_guest an_oops_fails_the_guest a_hang_fails_the_guest \
		a_silent_guest_fails an_early_end_fails_the_guest a_jobs_status_comes_out \
		a_guest_has_no_way_out the_benchmark_inlines_rhashtable \
		the_guest_is_compiled_like_x86_64 \
		the_tally_misses_no_failure a_case_fails_at_its_first_failing_command \
		known_answers_hold_and_a_wrong_one_fails bad_layering_fails \
		the_bound_of_recursive32_holds_and_only_for_its_k
fi
