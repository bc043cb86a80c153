#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The steps of the proof in module/map/write.c, on the kernel's memory model. The outcome that a
# test names must never happen. It must happen in each control: there, every line that ends in
# "// control: CODE" is replaced by CODE. A second control is marked "// control 2: CODE".
# shellcheck source=userspace-tests/ktap.sh
. "$TOP/userspace-tests/ktap.sh"

outcome() { "$TOP/scripts/herd7.sh" "$1" | awk '$1 == "Observation" { print $3 }'; }

check() {
	expect "$(outcome "$1")" Never
	has "$1" '// control:'
	for mark in control 'control 2'; do
		grep -q "// $mark:" "$1" || continue
		sed "s|.*// $mark:||" "$1" >control.litmus
		expect "$(outcome control.litmus)" Sometimes
	done
}

cases=()
for file in "$TOP"/userspace-tests/litmus/*.litmus; do
	name=step_$(basename "$file" .litmus | tr - _)
	eval "$name() { check ${file@Q}; }"
	cases+=("$name")
done
run_cases "${cases[@]}"
