#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# run.sh [-i] [-H] [-t SECONDS] [-m GIB] [-l LOG] [-a KERNEL_ARGUMENT] [-f FILE[:PATH]]... KERNEL COMMAND
#
# Boot a guest without any network device, run the shell COMMAND in it, and pass on its
# output and exit status. Fail with 125 if the kernel warns, oopses, leaks or hangs.
# accel.sh decides whether QEMU may use KVM.
#   -f  copy a file into the guest, by default to /; a program brings its libraries
#   -m  memory, in GiB; an x86 guest gets one more
#   -H  run COMMAND in the host's file system, read-only; needs a kernel with config/net
#   -i  go on to a shell
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../lib.sh"

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
root=$work/root log=$work/console limit=300 interactive='' gib=1
cmdline=(panic_on_warn=1 oops=panic panic=-1 loglevel=5 kunit.enable=1 kunit.autorun=1)
mkdir -p "$root"/{bin,dev,proc,sys,run,tmp}

add() {
	local from=$1 to=$2 library

	mkdir -p "$root/$(dirname "$to")"
	cp -RLT "$from" "$root/$to"
	[ -f "$from" ] && [ -x "$from" ] || return 0
	for library in $(ldd "$from" 2>/dev/null | grep -oE '(=> |^\s*)/\S+ \(' | grep -o '/\S*'); do
		[ -e "$root$library" ] || install -D "$library" "$root$library"
	done
}

while getopts iHt:m:l:a:f: option; do
	case $option in
	i) interactive=1 ;;
	H) touch "$root/use-host" ;;
	t) limit=$OPTARG ;;
	m) gib=$OPTARG ;;
	l) log=$OPTARG ;;
	a) cmdline+=("$OPTARG") ;;
	f)
		if [[ $OPTARG == *:/* ]]; then
			add "${OPTARG%:/*}" "${OPTARG##*:/}"
		else
			add "$OPTARG" "$(basename "$OPTARG")"
		fi
		;;
	*) exit 2 ;;
	esac
done
shift $((OPTIND - 1))
name=$1
kernel=$("$TOP/scripts/guest/kernel.sh" "$name")

add "$(command -v busybox)" bin/busybox
ln -s busybox "$root/bin/sh"
add "$TOP/scripts/guest/init" init
echo "$2" >"$root/job"
[ -z "$interactive" ] || touch "$root/interactive"
chmod -R a+rX "$root"
(cd "$root" && find . | cpio --quiet -o -H newc -R 0:0) >"$work/initrd"

if is_uml "$name"; then
	console=null,fd:1
	[ -z "$interactive" ] || console=fd:0,fd:1
	# UML keeps its memory in a file, which must be executable and have room to grow.
	memory=/dev/shm
	if findmnt -no OPTIONS -T $memory | grep -q noexec ||
		[ "$(df --output=avail -k $memory | tail -n 1)" -lt $((gib * 1100000)) ]; then
		memory=$work
	fi
	[[ $name != *-smp ]] || cmdline+=(ncpus=2 seccomp=on)
	preloaded=("$TOP/scripts/guest/xstate.c")
	[ "$name" != net-smp ] || preloaded+=("$TOP/scripts/guest/lazy-ipi.c")
	gcc -D_GNU_SOURCE -O2 -shared -fPIC -ftls-model=initial-exec "${preloaded[@]}" -ldl -o "$work/preload.so"
	boot=(env "TMPDIR=$memory" "LD_PRELOAD=${GUEST_PRELOAD:-} $work/preload.so" "$kernel/image"
		"mem=${gib}G" "initrd=$work/initrd" "uml_dir=$work" con=null "con0=$console" "${cmdline[@]}")
else
	need qemu
	choice=$("$TOP/scripts/guest/accel.sh" "$kernel/image")
	accel=(-accel "tcg,thread=multi" -cpu max)
	# Debian's kernels patch their own code by way of a breakpoint. With a thread for each CPU, the
	# emulator now and then runs one that has been taken out again, and the guest oopses. And if the CPU
	# claims fast string instructions (erms, fsrm), they clear pages with one that is emulated byte by
	# byte. One huge page can then take long enough for a soft lockup.
	[[ $name != stock-* ]] || accel=(-accel "tcg,thread=single" -cpu "max,erms=off,fsrm=off")
	[ "$choice" = tcg ] || accel=(-accel kvm -cpu host)
	[ "$name" != debug ] || cmdline+=(numa=fake=2)
	# Some reports of KCSAN do not count; see below. A warning still fails the guest at its end.
	[ "$name" != kcsan ] || cmdline+=(panic_on_warn=0)
	# The last CPU starts offline, for the tests to bring up.
	boot=(qemu-system-x86_64 -nodefaults -no-reboot -nic none -display none -serial stdio
		"${accel[@]}" -smp "4,sockets=4" -m $((gib + 1))G -kernel "$kernel/image"
		-initrd "$work/initrd" -append "console=ttyS0 maxcpus=3 ${cmdline[*]}")
fi

if [ -n "$interactive" ]; then
	# When UML ends it signals its whole process group.
	setsid -w "${boot[@]}" <&0 &
	guest=$!
	trap 'kill -KILL -- "-$guest" 2>/dev/null; exit 130' INT TERM HUP
	wait "$guest"
	exit
fi

# UML's console wants a pipe. timeout gives the guest a process group of its own, which
# the terminal's Ctrl-C then misses, so we pass that on. A late guest is killed outright: on TERM,
# UML shuts its drivers down from the signal handler, and warns if that has interrupted an IRQ.
mkfifo "$work/pipe"
: >"$log"
# shellcheck disable=SC2086 # a command with its arguments, such as perf record
timeout -s KILL "$limit" ${GUEST_WRAPPER:-} "${boot[@]}" </dev/null >"$work/pipe" 2>&1 &
guest=$!
trap 'kill -KILL -- "-$guest" 2>/dev/null; exit 130' INT TERM
sed -u 's/\r$//' <"$work/pipe" | tee "$log" | sed -un 's/^@err //p' >&2 &
booted "$guest" "$log" '^@up' && silent='' || silent=1
wait "$guest" 2>/dev/null && ended=0 || ended=$?
kill -KILL -- "-$guest" 2>/dev/null || :
wait
sed -n 's/^@out //p' "$log"

fail() {
	sed '/^@out /d' "$log" | tail -n 80 >&2
	say "the $name guest $1"
	exit 125
}

# The kernel has data races of its own. One counts if either access is in a module of ours.
sed '/BUG: KCSAN/ { /\[tabhash/!d }' "$log" >"$work/judged"
reports='WARNING:|BUG:|Oops|UBSAN:|Kernel panic|unreferenced object|INFO: (task|rcu)|rcu: INFO'
if report=$(grep -am1 -E "$reports" "$work/judged"); then
	grep -am1 -A40 -E "$reports" "$work/judged" >&2
	say "the $name guest reported: $report"
	exit 125
fi
[ -z "$silent" ] || fail "did not boot within $BOOT_SECONDS seconds"
((ended != 137)) || fail "did not end within $limit seconds"
read -r _ status taint < <(grep -a '^@exit ' "$log") || fail "ended before its job did"
# Bad page, oops, warning, soft lockup.
((!(taint & (1 << 5 | 1 << 7 | 1 << 9 | 1 << 14)))) || fail "is tainted: $taint"
exit "$status"
