#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# accel.sh IMAGE: print how QEMU is to run that x86-64 kernel: kvm, or tcg, which is emulation.
# ACCEL=kvm or ACCEL=tcg decides. Otherwise KVM has to prove itself, because in some virtual
# machines /dev/kvm opens and yet runs no guest.
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../lib.sh"

SECONDS_TO_BOOT=10

# With no root file system, a kernel that has booted says so in a panic.
try_kvm() {
	timeout -s KILL $SECONDS_TO_BOOT qemu-system-x86_64 -nodefaults -no-reboot -nic none \
		-display none -serial stdio -accel kvm -cpu host -smp 2 -m 1G -kernel "$1" \
		-append 'console=ttyS0 panic=-1' </dev/null >"$2/console" 2>&1 || :
} 2>/dev/null # the shell's own report of the kill

case ${ACCEL:-auto} in
kvm | tcg) echo "$ACCEL"; exit ;;
auto) ;;
*) die "ACCEL is auto, kvm or tcg, not $ACCEL" ;;
esac

# The trial is repeated after a reboot, or when the user's access to the device has changed.
key=$({ cat /proc/sys/kernel/random/boot_id; id; ls -l /dev/kvm || :; } 2>/dev/null | digest)
trial=$(cached "kvm-$key" try_kvm "$1")
if grep -aqE 'Unable to mount root|No working init' "$trial/console"; then
	echo kvm
else
	say "KVM booted no guest within $SECONDS_TO_BOOT seconds, so QEMU emulates; ACCEL=kvm overrides"
	echo tcg
fi
