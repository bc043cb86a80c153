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
}

# timed_loops FOLDER: for each timed loop of the benchmark, its reads of the per-CPU offset in loops,
# and its 64-bit multiplications. A loop ends in a jump backwards.
timed_loops() {
	objdump -d --no-show-raw-insn "$1"/{hash,bytes,callers,batch,map,rhashtable}.o | perl -ne '
		sub flush {
			my $in_loops = grep { my $at = $_; grep { $$_[0] <= $at && $at <= $$_[1] } @loops } @reads;
			print "$name $in_loops $products\n" if $name =~ /_(written|throughput|chained|loop|lookup)$/;
			@loops = @reads = (); $products = 0;
		}
		if (/^\w+ <(.*)>:/) { flush(); $name = $1 }
		next unless /^ *(\w+):\t(.*)/;
		my ($at, $code) = (hex $1, $2);
		push @reads, $at if $code =~ /^(mov|add) +%gs:.*%rip.*,%r(\d+|[a-z]{2})\b/;
		push @loops, [hex $1, $at] if $code =~ /^j\w+ +(\w+) <\Q$name\E\b/ && hex $1 <= $at;
		$products++ if $code =~ /^i?mul .*%r(\d+|[a-z]{2})$/;
		END { flush() }' | sort
}

# The real build is for Debian's own SMP kernel, of the guest's series.
the_timed_loops_are_those_of_x86_64() {
	local stock

	[ -e /etc/debian_version ] || skip "the kernel is Debian's, and there is no apt here"
	stock=$("$TOP/scripts/guest/modules.sh" stock-6.12 stock-loops)
	timed_loops "$stock/module/bench" >real
	timed_loops "$modules/module/bench" >guest
	has real '^flow4_ours_written 4 8$'
	has real '^flow4_jhash_written 0 0$'
	# The guest may read the offset where the real build need not, but never the reverse.
	expect "$(cut -d' ' -f1,3 guest)" "$(cut -d' ' -f1,3 real)"
	join real guest | awk '$4 < $2 { print; fewer = 1 } END { exit fewer }'
}

# boots_with_short_buffer UNAIDED: see short-xstate.c.
boots_with_short_buffer() {
	gcc -D_GNU_SOURCE "-DUNAIDED=$1" -shared -fPIC "$TOP/userspace-tests/programs/short-xstate.c" \
		-ldl -o short.so
	GUEST_PRELOAD=$PWD/short.so "$run" -l console "$kernel" true
}

the_guest_boots_on_a_cpu_with_more_registers() {
	refused 125 'Kernel panic' boots_with_short_buffer 1
	has console 'fp regs failed'
	boots_with_short_buffer 0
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

# lookup_module CALL MEMBER...: build a module that makes this call, with parameters that have those members.
lookup_module() {
	cat >lookup.c <<-EOF
		#include <linux/module.h>
		#include <linux/tabhash/map.h>
		u32 hash(const void *key, const struct tabhash *h);
		static const struct tabhash_map_params params = { ${*:2} };
		long find(struct tabhash_map *map, void *key);
		long find(struct tabhash_map *map, void *key) { return (long)tabhash_map_$1; }
		u32 hash(const void *key, const struct tabhash *h) { return 0; }
		MODULE_LICENSE("GPL");
	EOF
	"$TOP/scripts/guest/module.sh" uml lookup.c "KCPPFLAGS=-I$TOP/include" "KBUILD_EXTRA_SYMBOLS=$modules/Module.symvers"
}

a_lookup_without_its_key_length_does_not_compile() {
	refused any 'needs the key_len' lookup_module 'lookup(map, key, params)' .key_offset = 4
	refused any 'needs the key_len' lookup_module 'lookup_burst(map, key, key, 2, params)' .hashfn = hash
	lookup_module 'lookup(map, key, params)' .hashfn = hash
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
		the_guest_is_compiled_like_x86_64 the_timed_loops_are_those_of_x86_64 \
		the_guest_boots_on_a_cpu_with_more_registers \
		the_tally_misses_no_failure a_case_fails_at_its_first_failing_command \
		known_answers_hold_and_a_wrong_one_fails bad_layering_fails \
		a_lookup_without_its_key_length_does_not_compile \
		the_bound_of_recursive32_holds_and_only_for_its_k
fi
