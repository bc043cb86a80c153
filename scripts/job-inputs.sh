#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# job-inputs.sh JOB: print a digest of the files, kernels and compilers that a job of test.sh depends
# on. Kernels that are not in the cache are built. With "files" after JOB, only the files count.
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

job=$1

# reads FILE: a job depends on every file, unless a line here rules that out.
reads() {
	case $1 in
	Documentation/* | README.md) [[ $job == @(library|users|patches*|install|net-dkms-*|net-make|net-deb) ]] ;;
	debian/*) [[ $job == @(library|install|net-dkms-*|net-make|net-deb) ]] ;;
	patches/* | replacements/*) [[ $job == @(patch*|net-*|ovs-suites-*|install) ]] ;;
	tools/*) [[ $job != @(patched-*|patches-newest|net-smp|ovs-suites-*|litmus|tree-*) ]] ;;
	userspace-tests/*) [[ $job != tree-* ]] ;;
	esac
}

kernels() {
	case $job in
	debug | faults) echo debug ;;
	detectors) echo debug kcsan ;;
	kcsan | *-smp | stock-*) echo "$job" ;;
	ovs-suites-*) echo uml-smp ;;
	sockets) echo stock-newest ;;
	many-cpus* | movable | cgroup-v1) echo stock-6.1 ;;
	builds) echo uml clang bare ;;
	patched-*) echo "net-${job#*-}" ;;
	net-dkms-6.12) echo stock-cloud ;;
	net-make) echo stock-5.10 ;;
	net-deb) echo stock-6.12 ;;
	net-dkms-*) echo "stock-${job##*-}" ;;
	checks) echo uml stock-6.12 ;;
	install) echo uml stock-6.1 stock-6.12 ;;
	uml | users | go | patches-newest) echo uml ;;
	esac
}

# The name of a folder in the cache changes with its source, its configuration and its compiler.
tools() {
	local name

	for name in $(kernels); do
		"$TOP/scripts/guest/kernel.sh" "$name"
	done
	"$TOP/scripts/guest/source.sh"
	case $job in
	patches-newest) for name in 6.1 newest; do "$TOP/scripts/guest/source.sh" $name; done ;;
	tree-*) need cross && aarch64-linux-gnu-gcc --version && s390x-linux-gnu-gcc --version ;;
	esac
	gcc --version
	clang --version
}

cd "$TOP"
files=$(project_files | while read -r file; do ! reads "$file" || echo "$file"; done)
{
	tar -cT - --mtime=@0 --owner=0 --group=0 --numeric-owner --mode=go= <<<"$files"
	[ "${2:-}" = files ] || tools
} | digest
