# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Paths, messages, packages and the cache, for every script under scripts/.

set -euo pipefail
shopt -s inherit_errexit
export LC_ALL=C
PATH=$PATH:/usr/sbin:/sbin
# The kernel's makefiles must not see the variables given to ours.
unset MAKEFLAGS MFLAGS MAKELEVEL

TOP=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
BUILD=$TOP/build
CACHE=${XDG_CACHE_HOME:-~/.cache}/tabhash
JOBS=$(nproc)
: "${BOOT_SECONDS:=110}"
export TOP BUILD CACHE JOBS

say() { echo "tabhash: $*" >&2; }
die() { say "$@"; exit 1; }

is_debian() { command -v dpkg-query >/dev/null && command -v apt-get >/dev/null; }

as_root() {
	if [ "$(id -u)" = 0 ]; then
		"$@"
	elif command -v sudo >/dev/null; then
		sudo "$@"
	else
		die "this needs root, and there is no sudo; run as root: $*"
	fi
}

# apt_get ARGUMENT...: apt-get as root. A machine that has just booted often runs an apt of its
# own, so wait for the lock. apt's own option for that does not cover "update".
apt_get() {
	local output start=$SECONDS limit=${APT_WAIT:-1200} told=''

	until output=$(as_root env LC_ALL=C DEBIAN_FRONTEND=noninteractive \
		apt-get -qq "$@" 2>&1 </dev/null); do
		if [[ $output != *'Could not get lock'* ]] || ((SECONDS - start >= limit)); then
			echo "$output" >&2
			return 1
		fi
		[ -n "$told" ] || say "another apt holds the lock; waiting for it, at most $limit seconds"
		told=1
		sleep 2
	done
}

# need GROUP...: install what is missing of these groups of scripts/packages.txt.
need() {
	local group package probe installed missing=()

	! is_debian || installed=$(dpkg-query -Wf '<${Package} ${db:Status-Status}>')
	while read -r group package probe; do
		[[ " $* " == *" $group "* ]] || continue
		[[ $package != *@GCC@* ]] || package=${package/@GCC@/$(gcc -dumpversion)}
		if is_debian; then
			[[ $installed == *"<$package installed>"* ]]
		else
			[ -e "$probe" ] || command -v "$probe" >/dev/null
		fi || missing+=("$package")
	done <"$TOP/scripts/packages.txt"
	[ ${#missing[@]} -gt 0 ] || return 0

	if ! is_debian; then
		say "these Debian packages, or their like, seem to be missing: ${missing[*]}"
		return 0
	fi
	say "installing ${missing[*]}"
	mkdir -p "$CACHE"
	(
		flock 9
		apt_get update || say "apt-get update failed; trying the old lists"
		apt_get -y --no-install-recommends install "${missing[@]}"
	) >&2 9>"$CACHE/packages.lock"
}

# apt_in get|cache ARGUMENT...: apt-get or apt-cache. If $SUITE names a suite of Debian, they
# work on that suite of this machine's Debian mirror, and leave the machine's own lists alone.
apt_in() {
	local tool=apt-$1 state=$CACHE/apt-${SUITE:-} options=(-o "APT::Sandbox::User=$(id -un)")

	shift
	if [ -n "${SUITE:-}" ]; then
		options+=(-o "Dir::Etc::SourceList=$state/sources.list" -o Dir::Etc::SourceParts=-
			-o "Dir::State::Lists=$state/lists" -o "Dir::Cache=$state"
			-o Dir::State::Status=/dev/null)
		# Lists that are a day old may name packages that the mirror has dropped.
		mkdir -p "$state/lists/partial"
		(
			flock 9
			[ -z "$(find "$state/.updated" -mtime -1 2>/dev/null)" ] || exit 0
			debian_source "$SUITE" >"$state/sources.list"
			apt-get "${options[@]}" -qq update >&2
			touch "$state/.updated"
		) 9>"$state.lock"
	fi
	"$tool" "${options[@]}" "$@"
}

# debian_source SUITE: a line for sources.list, with the mirror that apt is set up to use.
debian_source() {
	local mirror

	# shellcheck disable=SC2016 # for apt to expand
	mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
	[ -n "$mirror" ] || die "apt knows no Debian mirror, from which to fetch the suite $1"
	echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $1 main"
}

# deb_version PACKAGE: the version that apt would install, or nothing.
deb_version() {
	is_debian || return 0
	apt_in cache policy "$1" | awk '$1 == "Candidate:" && $2 != "(none)" { print $2 }'
}

# depends PACKAGE PATTERN: its direct dependencies that match.
depends() {
	apt_in cache depends "$1" | awk -v want="$2" '$1 ~ /Depends:/ && $2 ~ want { print $2 }'
}

# suite_for SERIES PACKAGE: the suite that has that series of Linux, or nothing if the machine's
# own package lists have PACKAGE.
suite_for() {
	[ "$1" = newest ] || [ -z "$(SUITE='' deb_version "$2")" ] || return 0
	case $1 in
	5.10) echo bullseye ;;
	6.1) echo bookworm ;;
	6.12) echo trixie ;;
	newest) echo trixie-backports ;;
	*) die "no kernel series '$1'; there are 5.10, 6.1, 6.12 and newest" ;;
	esac
}

# deb_unpack PACKAGE DIR: unpack a package without installing it.
deb_unpack() {
	mkdir -p "$2"
	(cd "$2" && apt_in get -qq download "$1" >&2 &&
		dpkg-deb -x ./*.deb . && rm ./*.deb)
}

# cached NAME COMMAND...: print $CACHE/NAME, which "COMMAND... DIR" fills once.
# The stamp comes last, so an interrupted entry is made again from nothing.
cached() {
	local dir=$CACHE/$1

	shift
	if [ ! -e "$dir/.complete" ]; then
		mkdir -p "$CACHE"
		(
			flock 9
			[ ! -e "$dir/.complete" ] || exit 0
			rm -rf "$dir"
			mkdir "$dir"
			"$@" "$dir" >&2
			touch "$dir/.complete"
		) 9>"$dir.lock"
	fi
	echo "$dir"
}

# logged FILE COMMAND...: run quietly, and show the end of the output on failure.
logged() {
	local log=$1

	shift
	"$@" >"$log" 2>&1 && return
	tail -n 40 "$log" >&2
	die "$1 failed; the whole output is in $log"
}

# compiling LOG COMMAND...: the same for the make of a kernel. A terminal sees its progress.
compiling() {
	local start=$SECONDS build

	[ -t 2 ] || { logged "$@"; return; }
	: >"$1"
	# A background job would ignore Ctrl-C, so it is the display that runs there.
	build=$BASHPID
	while sleep 1 && kill -0 "$build" 2>/dev/null; do
		printf '\r\e[Ktabhash: %d files compiled in %d s\r' \
			"$(grep -c '^  CC' "$1")" $((SECONDS - start))
	done >&2 &
	logged "$@"
	kill $!
	printf '\r\e[K' >&2
}

# booted PID LOG PATTERN: wait until the guest has written PATTERN, or has ended. If it does
# neither in time, kill its process group and fail.
booted() {
	local start=$SECONDS

	while kill -0 "$1" 2>/dev/null && ! grep -aq "$3" "$2"; do
		if ((SECONDS - start >= BOOT_SECONDS)); then
			kill -KILL -- "-$1"
			return 1
		fi
		sleep 0.1
	done
}

# On one line, the tables that have patches, and those that are patched by default.
patched_tables() { awk '!/^#/ { print $1 }' "$TOP/patches/tables" | xargs; }
default_tables() { awk '!/^#/ && $2 == "yes" { print $1 }' "$TOP/patches/tables" | xargs; }

# choose_table NAME: set the variables that are named after the columns of patches/tables.
# shellcheck disable=SC2034 # for the caller
choose_table() { read -r table _ option file times pattern < <(grep "^$1\s" "$TOP/patches/tables"); }

# uses_are_known TREE: after its patches, the chosen table's file matches the pattern as often as it should.
uses_are_known() { (($(grep -cE "$pattern" "$1/$file") == times)); }

# patched_files: the C file of each table.
patched_files() { awk '!/^#/ { print $4 }' "$TOP/patches/tables"; }

# our_warnings LOG: the compiler's warnings about tabhash and those files. Fails if there are none.
our_warnings() { grep -E "(tabhash[^ :]*\.[ch]|masked_key.h|$(patched_files | paste -sd '|')):.*warning:" "$1"; }

# Whether a kernel of guest/kernel.sh is User-Mode Linux.
is_uml() { [[ $1 =~ ^(uml|bare|clang|net|patched|hints|restructured|control|uninitialized) ]]; }

copy_header() { cp "$1" "$2"; }

# forced_header NAME: the flag that includes that header of scripts/guest. It is taken from the
# cache, where its path is the same for every checkout.
forced_header() {
	local file=$TOP/scripts/guest/$1.h

	echo "-include $(cached "$1-$(digest <"$file")" copy_header "$file")/$1.h"
}

# uml_arguments KERNEL: the arguments of make, one on a line, with which User-Mode Linux compiles
# as x86-64 does. -fbuiltin lets the compiler inline memcmp(), memcpy() and memset(). The small
# code model makes calls direct, which in a module is not possible.
uml_arguments() {
	local flags

	flags=$(forced_header like-x86-64)
	[[ $1 != *-smp ]] || flags+=" -mprfchw $(forced_header like-x86-64-smp)"
	printf '%s\n' ARCH=um "CFLAGS_MODULE=-fbuiltin $flags" "CFLAGS_KERNEL=-fbuiltin -mcmodel=small $flags"
	[ "$1" != net-smp ] || echo "CFLAGS_stacktrace.o=$(forced_header quick-stacks)"
}

# kbuild KERNEL ARGUMENT...: make, as that guest kernel and its modules need it.
kbuild() {
	local options=() make=(make)

	! is_uml "$1" || mapfile -t options < <(uml_arguments "$1")
	# That warning is about User-Mode Linux's own asm/io.h.
	[ "$1" != clang ] || options+=(CC=clang KCFLAGS=-Wno-null-pointer-arithmetic)
	case $1 in
	# Aligning every function keeps a patch from changing the speed of code that it only shifts.
	net-* | patched-* | hints-* | restructured-* | control-* | uninitialized-*)
		options+=(KCFLAGS=-falign-functions=64)
		;;
	# These headers ask for the compiler of their own release of Debian, but take others.
	stock-5.10 | stock-6.1) options+=(CC=gcc) ;;
	stock-newest) make=("$TOP/scripts/guest/trixie.sh" make) ;;
	esac
	"${make[@]}" "${options[@]}" "${@:2}"
}

# kernel_release KDIR: the release that its headers are of.
kernel_release() { sed -n 's/^#define UTS_RELEASE "\(.*\)"/\1/p' "$1/include/generated/utsrelease.h"; }

# link_tree FROM TO: a copy that takes no space. Change its files only by replacing them.
link_tree() { cp -alT "$1" "$2" 2>/dev/null || cp -aT --remove-destination "$1" "$2"; }

# project_files: the files of the working tree that git does not ignore, one on a line.
project_files() {
	(cd "$TOP" && git ls-files --cached --others --exclude-standard | grep -vxFf <(git ls-files --deleted) | sort -u)
}

# copy_project FOLDER: copy those files, as they are now.
copy_project() {
	mkdir -p "$1"
	project_files | tar -C "$TOP" -cT - | tar -C "$1" -x
}

digest() { sha256sum | cut -c1-12; }

# programs NAME...: build these programs of scripts/user.mk, into $BUILD/bin.
programs() {
	mkdir -p "$BUILD"
	flock "$BUILD/programs.lock" make -s -C "$TOP" -f scripts/user.mk "-j$JOBS" "${@/#/build/bin/}" >&2
}
