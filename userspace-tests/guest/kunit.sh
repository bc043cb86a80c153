#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# kunit.sh [BATCH_PATH]: the KUnit suites, with batches held to that path.
set -e

insmod /tabhash.ko
trap 'rmmod tabhash' EXIT
if ! echo "${1:-auto}" 2>/dev/null >/sys/module/tabhash/parameters/batch_path; then
	# A CPU with VBMI has every path.
	! grep -qw avx512vbmi /proc/cpuinfo || exit 1
	printf 'KTAP version 1\n1..1\nok 1 %s # SKIP the CPU lacks it\n' "$1"
	exit
fi
case ${1:-} in
scalar) vector=vector=0 ;;
avx2) vector=vector=14 ;;
avx512) vector=vector=15 ;;
esac

dmesg -c >/dev/null
insmod /tabhash_kunit.ko ${vector:+"$vector"}
rmmod tabhash_kunit
# The KUnit of 5.10 prints no plan, and cannot mark a case as skipped.
dmesg | grep -q 'TAP version' || printf 'TAP version 14\n1..%d\n' "$(dmesg | grep -c '# Subtest:')"
dmesg | sed 's/^\[[ 0-9.]*\] //' | awk '
	sub(/^ *# [a-z0-9_]*: SKIP/, " # SKIP") { skip = $0; next }
	/^ *ok / { $0 = $0 skip; skip = "" }
	{ print }'
dmesg | grep -q ' ok [0-9]'
! dmesg | grep -q 'not ok'
