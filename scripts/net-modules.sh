#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# net-modules.sh TABHASH [MAKE_ARGUMENT...], for make net-modules and tabhash-net-dkms.
# Build the patched Open vSwitch and flower modules for the kernel KDIR, into build/net-modules.
# TABHASH is a folder with the headers and the Module.symvers of that kernel's tabhash.ko.
#
# A replacement that is built from any source but the kernel's own may undo a security fix.
# Version numbers cannot rule that out, since distributions add fixes without changing them.
# So the source is first built unpatched, and must give the code of the stock modules.
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

tabhash=$(realpath "$1") make_arguments=("${@:2}")
out=${OUT:-$BUILD/net-modules}
rm -rf "$out"
mkdir -p "$BUILD"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Set release, version and series, and what a refusal should advise.
read_kernel() {
	local package_version

	[[ -f $KDIR/.config && -f $KDIR/Module.symvers ]] || die "$KDIR has no headers of a built kernel"
	release=$(kernel_release "$KDIR")
	[[ $KDIR != "/lib/modules/$KVER/build" || $release == "$KVER" ]] ||
		die "$KDIR is now the build folder of $release"
	version=$(awk '/^# Linux.* Kernel Configuration$/ { print $3 }' "$KDIR/.config")
	series=$(cut -d. -f1,2 <<<"$version")
	printf '%s\n' 6.1 "$series" | sort -CV || die "$release is Linux $series, and the patches need 6.1 or later"

	advice="Give the source of $release as KERNEL_SRC"
	package_version=$(sed -n 's/.*LINUX_PACKAGE_ID " Debian \(.*\)"/\1/p' \
		"$KDIR/include/generated/package.h" 2>/dev/null) || :
	[ -z "$package_version" ] || advice="Install linux-source-$series=$package_version"
}

# Set source, which is a folder or a tar file, and own_source if the kernel was built from it.
find_source() {
	local folder

	own_source=''
	for folder in "$KDIR" "$KDIR/source"; do
		[ ! -f "$folder/net/openvswitch/datapath.c" ] || own_source=$(realpath "$folder")
	done
	source=${KERNEL_SRC:-${own_source:-/usr/src/linux-source-$series.tar.xz}}
	[ -e "$source" ] || die "there is no $source. $advice"
	source=$(realpath "$source")
}

# take PATH...: copy these from the source into $work/stock.
take() {
	if [ -d "$source" ]; then
		tar -C "$source" -c --exclude='*.o' --exclude='*.ko' --exclude='.*' "$@" | tar -C "$work/stock" -x
	else
		tar -C "$work/stock" -xf "$source" --strip-components=1 --no-same-owner --wildcards \
			--no-wildcards-match-slash "${stop_early[@]}" "${@/#/*/}"
	fi 2>"$work/errors" || die "cannot read Linux from $source: $(head -n 1 "$work/errors")"
}

# This is quick, and explains the usual mismatch better than check_code() can.
check_version() {
	local found stop_early=(--occurrence)

	take Makefile
	found=$(awk '$2 == "=" && !($1 in v) { v[$1] = $3 }
		END { print v["VERSION"] "." v["PATCHLEVEL"] "." v["SUBLEVEL"] v["EXTRAVERSION"] }' "$work/stock/Makefile")
	rm "$work/stock/Makefile"
	[ "$found" = "$version" ] || die "$source is Linux $found, but $release is $version. $advice"
}

# patch_table NAME: apply its patches in $work/patched.
patch_table() {
	local patch

	choose_table "$1"
	grep -qx "CONFIG_$option=m" "$KDIR/.config" ||
		die "only modules can be replaced, and $release does not have CONFIG_$option=m"
	for patch in "$TOP/patches/$1"/[12]-*.patch; do
		patch -d "$work/patched" -p1 --fuzz=0 --force <"$patch" >"$work/errors" ||
			die "${patch#"$TOP"/} does not fit $source: $(grep -m1 FAILED "$work/errors")"
	done
	uses_are_known "$work/patched" ||
		die "the $1 patches do not fit $source: $file has a use of '$pattern' that they do not know"
}

# compile stock|patched MAKE_ARGUMENT...
compile() {
	local dir=$work/$1

	# The names of files, which end up in warnings, must be as they are in a kernel tree.
	cat >"$dir/Kbuild" <<-EOF
		obj-m += net/openvswitch/ net/sched/cls_flower.o
		subdir-ccflags-y += -fmacro-prefix-map=$dir/=
	EOF
	logged "$out.log" make -C "$KDIR" "-j$JOBS" "M=$dir" "${make_arguments[@]}" "${@:2}" modules
}

# code_of MODULE: all that the kernel loads of it, with the relocations. It leaves out what depends
# on how the module was built: the build ID, .modinfo, and the list of imports, whose order varies.
code_of() {
	local section

	for section in $(readelf -SW "$1" | sed -n 's/^ *\[ *[0-9]*\]//p' |
		awk '$7 ~ /A/ && $1 !~ /^(\.modinfo|\.note|__version)/ { print $1 }' | sort); do
		readelf -x "$section" "$1"
	done
	readelf -rW "$1" | awk '/^Relocation section/ { loaded = $3 !~ /debug|BTF/ }
		loaded && /^[0-9a-f]+ / { print $1, $3, $5, $6, $7 }'
}

# unpack_module PATH: print the kernel's own module, which is PATH in a kernel tree.
unpack_module() {
	local file

	# Headers that are only unpacked, in ROOT/usr/src, have their modules in that ROOT.
	for file in {"$(realpath "$KDIR")/../../..",}/lib/modules/"$release/kernel/$1"*; do
		[ -f "$file" ] || continue
		case $file in
		*.ko) cat "$file" ;;
		*.ko.gz) gzip -dc "$file" ;;
		*.ko.xz) xz -dc "$file" ;;
		*.ko.zst) zstd -dc "$file" ;;
		*) continue ;;
		esac
		return
	done
	die "cannot check the source without the stock ${1##*/}. Install the kernel $release"
}

check_code() {
	local module

	unpack_module net/sched/cls_flower.ko >/dev/null
	compile stock KCFLAGS=-g0 CONFIG_DEBUG_INFO_BTF_MODULES=
	for module in $(cd "$work/stock" && echo net/*/*.ko); do
		unpack_module "$module" >"$work/theirs.ko"
		code_of "$work/theirs.ko" >"$work/theirs"
		code_of "$work/stock/$module" >"$work/ours"
		cmp -s "$work"/{theirs,ours} || die "$source does not give the stock ${module##*/}," \
			"so either it or the compiler is not the one that built $release. $advice"
	done
}

for program in patch readelf; do
	command -v $program >/dev/null || die "this needs the program $program"
done
read_kernel
find_source
mkdir "$work/stock"
check_version
take net/openvswitch net/sched/cls_flower.c
cp -R "$work/stock" "$work/patched"
patch_table openvswitch
patch_table flower
[ "$source" = "$own_source" ] || check_code

compile patched "KCPPFLAGS=-I$tabhash/include" "KBUILD_EXTRA_SYMBOLS=$tabhash/Module.symvers"
install -Dm644 -t "$out" "$work"/patched/net/*/*.ko
ls "$out"/*.ko
