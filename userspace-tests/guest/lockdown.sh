#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# What a user with Secure Boot meets. Lockdown cannot be undone, so this comes last.
# shellcheck source=userspace-tests/ktap.sh
. /tests/ktap.sh

lockdown_is_explained() {
	insmod /tabhash.ko
	mount -t securityfs none /sys/kernel/security
	echo integrity >/sys/kernel/security/lockdown
	refused 1 'lockdown.*make bench' tabhashctl bench
	rmmod tabhash
	refused 1 'signed modules.*mokutil' tabhashctl bench
}

run_cases lockdown_is_explained
