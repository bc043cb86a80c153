# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # "guest_kernel" and "job" are the caller's
# Run tests in the two-CPU kernel $guest_kernel, with the stock or the patched Open vSwitch and flower.
# shellcheck source=scripts/lib.sh
. "$TOP/scripts/lib.sh"
# shellcheck source=scripts/net-tools.sh
. "$TOP/scripts/net-tools.sh"
# shellcheck source=userspace-tests/ktap.sh
. "$TOP/userspace-tests/ktap.sh"

need selftests
tests=$TOP/userspace-tests roots=$BUILD/$job-roots
kernel=$("$TOP/scripts/guest/kernel.sh" "$guest_kernel")
OVS=$("$TOP/scripts/guest/ovs.sh")

# make_root stock|patched MODULE...: a root for modprobe, where these replace the kernel's own.
make_root() {
	local release folder

	release=$(<"$kernel/build/include/config/kernel.release")
	folder=$roots/$1/lib/modules/$release
	mkdir -p "$folder"/{kernel,updates}
	cp "$kernel"/build/modules.{order,builtin*} "$folder"
	find "$kernel/build/net" -name '*.ko' -exec cp -t "$folder/kernel" {} +
	[ $# = 1 ] || cp "${@:2}" "$folder/updates"
	depmod -C /dev/null -b "$roots/$1" "$release"
}

build_modules() {
	local arguments

	rm -rf "$roots"
	mkdir -p "$roots" "$BUILD/test"
	mapfile -t arguments < <(uml_arguments "$guest_kernel")
	KDIR=$kernel/build KVER='' KERNEL_SRC='' SET_FOLDER=$roots/built "$TOP/scripts/net-modules.sh" "${arguments[@]}" >/dev/null
	make_root stock
	make_root patched "$roots"/built/*.ko
	has "$roots"/patched/lib/modules/*/modules.dep '^updates/openvswitch.ko:'
}

# guest stock|patched NAME SCRIPT ARGUMENT...: run that script of userspace-tests/guest.
guest() {
	local log=$BUILD/test/$2-$1
	local command=(env "TOP=$TOP" "BUILD=$BUILD" "OVS=$OVS" "KERNEL_CONFIG=$kernel/build/.config"
		"$tests/guest/with-ovs.sh" "$roots/$1" "$tests/guest/$3" "${@:4}")

	"$TOP/scripts/guest/run.sh" -H -m 2 -t 1700 -l "$log.console" "$guest_kernel" "${command[*]@Q}" 2>"$log.log" ||
		fail "$1: $(tail -n 60 "$log.log")"
}

build_modules
