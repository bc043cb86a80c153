#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# How the commands set a machine up. QEMU, apt and sudo are stand-ins here: no kernel is tested.
# shellcheck disable=SC2016 # for the stand-ins
# shellcheck source=userspace-tests/ktap.sh
. "$TOP/userspace-tests/ktap.sh"

accel=$TOP/scripts/guest/accel.sh

set_up() {
	mkdir bin
	export PATH=$PWD/bin:$PATH XDG_CACHE_HOME=$PWD/cache
	unset ACCEL
	stand_in sudo 'exec "$@"'
}

# stand_in NAME SCRIPT
stand_in() {
	printf '#!/bin/sh\necho >>%s\n%s\n' "$PWD/$1.calls" "$2" >"bin/$1"
	chmod +x "bin/$1"
}

with_lib() { bash -c ". '$TOP/scripts/lib.sh'; $1"; }

kvm_is_used_once_it_has_booted_a_guest() {
	stand_in qemu-system-x86_64 'echo "Kernel panic - not syncing: No working init found."'
	expect "$("$accel" image 2>said)" kvm
	lacks said .
}

a_kvm_that_hangs_is_tried_once() {
	stand_in qemu-system-x86_64 'echo Linux version; exec sleep 1000'
	for _ in 1 2; do
		expect "$(timeout 60 "$accel" image 2>said)" tcg
		expect "$(grep -c 'QEMU emulates' said)" 1
	done
	expect "$(wc -l <qemu-system-x86_64.calls)" 1
}

the_user_may_choose() {
	stand_in qemu-system-x86_64 'exit 1'
	expect "$(ACCEL=kvm "$accel" image) $(ACCEL=tcg "$accel" image)" 'kvm tcg'
	[ ! -e qemu-system-x86_64.calls ]
	ACCEL=fast refused 1 'ACCEL is auto, kvm or tcg' "$accel" image
}

a_busy_apt_is_waited_for() {
	stand_in apt-get '[ "$(wc -l <apt-get.calls)" -gt 2 ] && exit
		echo "E: Could not get lock /var/lib/apt/lists/lock. It is held by process 1"; exit 100'
	with_lib 'apt_get update' 2>said
	expect "$(grep -c 'another apt holds the lock' said) $(wc -l <apt-get.calls)" '1 3'
	rm apt-get.calls
	APT_WAIT=0 refused 1 'held by process' with_lib 'apt_get update'
}

other_errors_of_apt_end_at_once() {
	stand_in apt-get 'echo "E: Unable to locate package"; exit 100'
	refused 1 'Unable to locate' with_lib 'apt_get install nothing'
	expect "$(wc -l <apt-get.calls)" 1
}

only_a_terminal_sees_progress() {
	local build='compiling log sh -c "echo \"  CC a.o\"; sleep 2"'

	declare -f with_lib >script.sh
	echo "with_lib ${build@Q}" >>script.sh
	script -qec 'bash script.sh' /dev/null >terminal
	has terminal '1 files compiled in'
	bash script.sh 2>pipe
	lacks pipe .
}

the_users_settings_reach_no_test() {
	local probe='umask; echo "$LC_ALL $ONLY ${CFLAGS:-}$(git config commit.gpgsign)"; type -p python3'

	stand_in python3 'exit 1'
	printf '[commit]\ngpgsign = true\n' >.gitconfig
	umask 077
	export HOME=$PWD LC_ALL=POSIX CFLAGS=-bad ONLY=uml
	expect "$(bash -c "$probe" | xargs)" "0077 POSIX uml -badtrue $PWD/bin/python3"
	"$TOP/scripts/isolated.sh" bash -c "$probe" | xargs >seen
	has seen '^0022 C uml /'
	[ ! -e /etc/debian_version ] || has seen ' /usr/bin/python3$'
	expect "$ISOLATED" 1
}

# Only a guest may be asked about its kernel and its CPU.
no_test_reads_this_machines_kernel() {
	(cd "$TOP" && cat scripts/{test.sh,user.mk} lib/library.mk userspace-tests/host/*.sh) >all
	has all '^run_cases'
	lacks all '/sys/kernel/[b]tf|/proc/([c]puinfo|[c]onfig|[v]ersion)|/boot/[c]onfig|uname -[r]|[l]scpu'
}

help_names_every_target_that_installs() {
	make -s -C "$TOP" help >printed
	awk '/^[a-z-]+:/ { target = $1 } /^\t@scripts/ { print target, substr($1, 2) }' \
		"$TOP/Makefile" >targets
	has targets '^bench: scripts/bench.sh'
	while read -r target script; do
		! grep -qE '^need |net-tools' "$TOP/$script" || has printed "^${target%:} +\[apt\]"
	done <targets
}

run_cases kvm_is_used_once_it_has_booted_a_guest a_kvm_that_hangs_is_tried_once \
	the_user_may_choose a_busy_apt_is_waited_for other_errors_of_apt_end_at_once \
	only_a_terminal_sees_progress the_users_settings_reach_no_test \
	no_test_reads_this_machines_kernel help_names_every_target_that_installs
