#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Installing, as a new user would: from a clean copy of the working tree.
# shellcheck source=userspace-tests/ktap.sh
. "$TOP/userspace-tests/ktap.sh"

kernel=$("$TOP/scripts/guest/kernel.sh" stock-6.12) || exit
release=$(cat "$kernel/release")
BENCHMARK_SYMBOL=' [tT] .*bench'

set_up() {
	bash -c ". '$TOP/scripts/lib.sh'; copy_project clone"
	mkdir mine optional result
	cp "$TOP/samples/tabhash_minimal.c" mine/mine.c
	printf '%s\n' '#include <linux/module.h>' '#ifdef HAVE_TABHASH' '#include <linux/tabhash.h>' '#endif' \
		'MODULE_LICENSE("GPL");' >optional/optional.c
	# The very lines that the manual gives.
	for module in mine optional; do
		sed -n "s/^    //; /^obj-m += $module.o/,/^\$/p" "$TOP/Documentation/installing.rst" >$module/Kbuild
	done
}

# scratch COMMANDS: run them as root on a throwaway copy of this system, with one kernel.
scratch() {
	"$TOP/userspace-tests/host/scratch.sh" "$kernel" "release=$release; $1" >log 2>&1 ||
		fail "$(tail -n 40 log)"
}

# installed_by INSTALL UNINSTALL: what the first installs works, and the second removes it.
installed_by() {
	scratch "$1
		make -C /lib/modules/\$release/build M=\$PWD/mine modules
		make -C /lib/modules/\$release/build M=\$PWD/optional modules
		xzcat -f \$(modinfo -k \$release -n tabhash) >result/tabhash.ko
		cp \$(command -v tabhashctl) mine/mine.ko optional/optional.ko result
		ls \$(dirname \$(command -v tabhashctl))/../share/man/man1/tabhashctl.1*
		$2
		make -C /lib/modules/\$release/build M=\$PWD/optional modules
		cp optional/optional.ko result/without.ko
		find /lib/modules /usr/bin /usr/share/man /usr/local /var/lib/dkms -name 'tabhash*' >result/left"
	expect "$(cat result/left)" ''
	expect "$(modinfo -F depends result/optional.ko), $(modinfo -F depends result/without.ko)" 'tabhash, '
	"$TOP/scripts/guest/run.sh" -f result/tabhash.ko -f result/mine.ko \
		-f result/tabhashctl:/bin/tabhashctl stock-6.12 \
		'insmod tabhash.ko && insmod mine.ko && tabhashctl list && tabhashctl bench --suites hash' >out
	has out '^minimal +everyday'
	has out '^flow6 +generated'
}

# shellcheck disable=SC2016 # for the shell in the scratch system
from_the_packages() {
	make -C clone deb >log 2>&1 || fail "$(tail -n 40 log)"
	mv clone/build/deb/*.deb .
	rm -rf clone
	installed_by 'dpkg --path-include="/usr/share/man/*" -i tabhash-dkms_*.deb tabhashctl_*.deb' \
		'dpkg -P tabhash-dkms tabhashctl'
	# shellcheck disable=SC2016
	scratch 'dpkg --path-include="/usr/share/doc/*" -i libtabhash*.deb
		grep -q tabhash_bpf_map /usr/share/doc/libtabhash-dev/bpf.rst
		echo "#include <tabhash.h>
			int main(void) { return !tabhash_random(); }" >first.c
		cc first.c $(pkg-config --cflags --libs tabhash) -o first
		./first'
}

# retires COMMAND: print commands which check that it takes away a replacement module of 1.2.
# That is any module with such a name that needs tabhash.ko.
retires() {
	local old=/lib/modules/$release/updates/openvswitch.ko stock=/lib/modules/$release/kernel/net/openvswitch

	echo "install -Dt $stock $kernel/root$stock/openvswitch.ko*"
	echo "install -D mine/mine.ko $old; $1; [ ! -e $old ]"
}

# shellcheck disable=SC2016
from_a_clone_by_dkms() {
	installed_by 'dkms install ./clone -k $release
		make -C clone tools
		install -D clone/build/bin/tabhashctl -t /usr/local/bin
		install -D clone/tools/tabhashctl/tabhashctl.1 -t /usr/local/share/man/man1' \
		'dkms remove $(dkms status tabhash | cut -d, -f1) --all
		'"$(retires 'dkms add ./clone')"'
		dkms remove $(dkms status tabhash | cut -d: -f1) --all
		rm /usr/local/bin/tabhashctl /usr/local/share/man/man1/tabhashctl.1'
}

# shellcheck disable=SC2016
from_a_clone_by_make() {
	installed_by 'make -C clone -j2 install KVER=$release' \
		"$(retires 'make -C clone install KVER=$release')"'; make -C clone uninstall KVER=$release'
}

into_a_staging_folder() {
	local old options

	old=$("$TOP/scripts/guest/kernel.sh" stock-6.1)
	options=(-C clone -j2 "KDIR=$old/build" "DESTDIR=$PWD/stage" PREFIX=/opt)
	make "${options[@]}" install >log 2>&1 || fail "$(tail -n 40 log)"
	ls stage/opt/bin/tabhashctl \
		"stage/lib/modules/$(cat "$old/release")"/{updates/tabhash.ko,tabhash/Module.symvers}
	has log 'tabhash.ko stays unsigned'
	lacks log 'SSL error'
	nm stage/lib/modules/*/updates/tabhash.ko >symbols
	has symbols "$BENCHMARK_SYMBOL"
	make -s "${options[@]}" uninstall
	expect "$(find stage ! -type d)" ''
}

what_was_built_is_installed() {
	local options=(-C clone -j2 "KDIR=$kernel/build" "DESTDIR=$PWD/stage")

	{ make "${options[@]}" CONFIG_TABHASH_BENCH=n && make "${options[@]}" install; } >log 2>&1 ||
		fail "$(tail -n 40 log)"
	xzcat -f "stage/lib/modules/$release/updates/tabhash.ko"* >installed.ko
	nm installed.ko >symbols
	has symbols ' T tabhash_create$'
	lacks symbols "$BENCHMARK_SYMBOL"
}

# A kernel's makefile gives Kbuild its version in these two variables.
an_old_kernel_is_refused_in_one_line() {
	refused any 'tabhash needs Linux 5.10 or later, and this is 5.4' \
		make -s -f clone/Kbuild VERSION=5 PATCHLEVEL=4
	# shellcheck disable=SC2016 # for the shell that reads dkms.conf
	pattern=$(bash -c '. clone/dkms.conf; echo "$BUILD_EXCLUSIVE_KERNEL"')
	expect "$(printf '%s\n' 4.19.0-9 5.4.0-1 5.9.1 5.10.0-32 5.15.0 6.1.0-1 7.3.4+deb13 10.0.1 |
		grep -E "$pattern" | xargs)" '5.10.0-32 5.15.0 6.1.0-1 7.3.4+deb13 10.0.1'
}

the_benchmark_needs_no_root() {
	# The scratch system has no network, so the benchmark's kernel must be in the cache.
	"$TOP/scripts/guest/kernel.sh" uml >/dev/null
	scratch "chown -R nobody clone
		folder='$CACHE'; while chmod o+rx \"\$folder\" && [ \"\$folder\" != / ]; do
			folder=\$(dirname \"\$folder\")
		done
		chmod o+rx .
		setpriv --reuid nobody --regid nogroup --clear-groups \
			env 'XDG_CACHE_HOME=${CACHE%/*}' make -C clone bench SUITES=hash"
	has log '^flow6 +generated'
}

run_cases from_the_packages from_a_clone_by_dkms from_a_clone_by_make into_a_staging_folder \
	what_was_built_is_installed an_old_kernel_is_refused_in_one_line the_benchmark_needs_no_root
