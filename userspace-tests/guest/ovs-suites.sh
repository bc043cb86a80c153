#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# ovs-suites.sh system|kernel SOURCE TEST...: run the system tests of Open vSwitch, or the
# kernel's openvswitch.sh, from that source tree. It runs under with-ovs.sh. Each test gets a line
# of "ok|skipped|FAILED TITLE", and its log goes to the standard error.
set -e

source=$2
mkdir /run/suite
cd /run/suite

system() {
	local log

	# One test looks for an option of the kernel there.
	mount -t tmpfs none /boot
	cp "$KERNEL_CONFIG" "/boot/config-$(uname -r)"
	mkdir bin
	PATH=$PWD/bin:$PATH
	# The tests call iptables only to open the firewall, and the guest has none.
	ln -s /bin/true bin/iptables
	# They call ovstest only to flush the tracked connections, and Debian does not ship it.
	printf '%s\n' '#!/bin/sh' 'exec conntrack -F' >bin/ovstest
	chmod +x bin/ovstest
	# configure would write these two files.
	printf '%s\n' at_testdir=. abs_{,top_}builddir=/run/suite at_top_build_prefix= \
		{at,abs}_srcdir="$source/tests" {at,abs}_top_srcdir="$source" >atconfig
	sed 's/@PYTHON3@/python3/; s/@EGREP@/grep -E/; s/@[A-Z_]*@/no/' "$source/tests/atlocal.in" >atlocal
	"$source/tests/system-kmod-testsuite" "$@" | tee log >&2
	sed -En 's/^ *([0-9]+): (.*[^ ]) +(ok|skipped|FAILED)( \(.*)?$/\3 \2/p' log
	for log in system-kmod-testsuite.dir/*/system-kmod-testsuite.log; do
		[ ! -e "$log" ] || cat "$log" >&2
	done
}

kernel() {
	local name result

	cp "$source"/tools/testing/selftests/net/openvswitch/* .
	# By default NDB also watches for namespaces, and without inotify it never starts.
	sed -i 's/NDB()/NDB(sources=[{"target": "localhost"}])/' ovs-dpctl.py
	# Debian 12 has pyroute2 0.7, which gives its version as "unknown".
	sed -i 's/pyroute2.__version__/&.replace("unknown", "0.7")/' ovs-dpctl.py
	modprobe openvswitch
	for name; do
		# Into a file, because a test may leave a daemon behind, which would hold a pipe open.
		KSFT_MACHINE_SLOW=yes ./openvswitch.sh -v "$name" >log 2>&1 || :
		cat log >&2
		case $(grep -aoE '\[( OK |SKIP)\]$' log) in
		*OK*) result=ok ;;
		*SKIP*) result=skipped ;;
		*) result=FAILED ;;
		esac
		echo "$result $name"
	done
}

"$1" "${@:3}"
