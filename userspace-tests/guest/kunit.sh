#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# kunit.sh BATCH_PATH: the KUnit suites, with batches held to that path.
set -e

insmod /tabhash.ko
trap 'rmmod tabhash' EXIT
if ! echo "$1" 2>/dev/null >/sys/module/tabhash/parameters/batch_path; then
	[ "$1" = avx512 ]
	printf 'KTAP version 1\n1..1\nok 1 avx512 # SKIP the CPU lacks it\n'
	exit
fi
case $1 in
scalar) vector=vector=0 ;;
avx512) vector=vector=1 ;;
esac

dmesg -c >/dev/null
insmod /tabhash_kunit.ko ${vector:+"$vector"}
rmmod tabhash_kunit
dmesg | sed 's/^\[[ 0-9.]*\] //'
! dmesg | grep -q 'not ok'
