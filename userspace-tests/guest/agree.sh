#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# agree.sh COMMAND...: run a test that asks the module for its answers.
set -e

insmod /tabhash.ko
insmod /tabhash_oracle.ko
trap 'rmmod tabhash_oracle tabhash' EXIT
# Kernels before 5.11 charge BPF memory to this limit, which takes a capability to raise.
# shellcheck disable=SC3045 # busybox has it
ulimit -l unlimited
"$@"
