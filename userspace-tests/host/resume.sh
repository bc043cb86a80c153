#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# make test-all runs a job again exactly when it should. The cases work on a copy of the project.
# shellcheck source=scripts/lib.sh
. "$TOP/scripts/lib.sh"
# shellcheck source=userspace-tests/ktap.sh
. "$TOP/userspace-tests/ktap.sh"

KERNEL_SRC=$("$TOP/scripts/guest/source.sh")
export KERNEL_SRC
set +e +o pipefail

set_up() {
	copy_project project
	git -C project init -q
	git -C project add -A
	export XDG_CACHE_HOME=$PWD/cache
}

digests() {
	local job

	for job in uml lists library patched-6.12 net-smp install tree-s390; do
		echo "$job $(project/scripts/job-inputs.sh $job files)"
	done
}

# brings_back COMMAND JOBS: the command, run in the project, changes the inputs of just these jobs.
brings_back() {
	[ -e before ] || digests >before
	(cd project && sh -c "$1")
	digests >after
	expect "$(grep -vxFf before after | cut -d' ' -f1 | xargs)" "$2"
	mv after before
}

a_change_brings_the_right_jobs_back() {
	local untreed='uml lists library patched-6.12 net-smp install'

	brings_back 'touch module/main.c; mkdir build; echo >build/ignored' ''
	brings_back 'echo >>module/main.c' "$untreed tree-s390"
	brings_back 'echo >>tools/tabhashctl/main.c' 'uml lists library install'
	brings_back 'echo >>patches/flower/1-restructure.patch' 'patched-6.12 net-smp install'
	brings_back 'echo >>userspace-tests/guest/map.sh' "$untreed"
	brings_back 'echo >>Documentation/bpf.rst' 'library install'
	brings_back 'echo >kunit/new.c' "$untreed tree-s390"
	brings_back 'rm userspace-tests/guest/map.sh' "$untreed"
	brings_back 'chmod -x userspace-tests/guest/xdp.sh' "$untreed"
}

# step RESULT [SETTING...]: give run_job() a job with that result. Print "ran" or "skipped".
step() {
	# shellcheck disable=SC2016 # for the inner shell
	env resume=all "${@:2}" "result=$1" bash -c '. project/scripts/lib.sh; . project/scripts/run-job.sh
		mkdir -p "$BUILD/test"
		job() { eval "${meanwhile:-}"; printf "KTAP version 1\n1..1\n%s 1 it\n" "$result"; }
		run_job lists' 2>&1 | sed -n 's/^lists: *skipped.*/skipped/p; s/^lists: .* ok, .*/ran/p'
}

only_a_whole_pass_is_recorded() {
	expect "$(step 'not ok') $(step ok CASES=one) $(step ok) $(step ok)" 'ran ran ran skipped'
	expect "$(<project/build/test/lists.counts)" '1 0'
	expect "$(step ok CASES=one) $(step ok)" 'ran skipped'
	# As for make test, and FRESH=1. The failure deletes the record.
	expect "$(step 'not ok' resume=) $(step ok) $(step ok)" 'ran ran skipped'
}

a_pass_does_not_count_for_files_that_changed_meanwhile() {
	expect "$(step ok 'meanwhile=echo >project/new')" ran
	[ ! -e cache/tabhash/passed ]
}

another_kernel_or_compiler_brings_a_job_back() {
	mkdir -p bin linux/arch/um
	touch linux/arch/um/Kconfig
	ln -s "$KERNEL_SRC/tools" linux
	printf '#!/bin/sh\necho gcc 99\n' | install /dev/stdin bin/gcc
	expect "$(step ok) $(step ok "KERNEL_SRC=$PWD/linux") $(step ok "PATH=$PWD/bin:$PATH") $(step ok)" \
		'ran ran ran skipped'
}

run_cases a_change_brings_the_right_jobs_back only_a_whole_pass_is_recorded \
	a_pass_does_not_count_for_files_that_changed_meanwhile another_kernel_or_compiler_brings_a_job_back
