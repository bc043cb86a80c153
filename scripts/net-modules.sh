#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# net-modules.sh [MAKE_ARGUMENT...], for make net-modules and tabhash-net-dkms.
# Build the replacements of openvswitch.ko and cls_flower.ko for the kernel KDIR, into $SET_FOLDER or
# build/net-modules. With SIGN_KEY and SIGN_CERT, sign them. replacements/common.sh describes the result.
#
# A replacement that is built from any source but the kernel's own may undo a security fix.
# Version numbers cannot rule that out, since distributions add fixes without changing them.
# So the source is first built unpatched, and must give the code of the stock modules.
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

MODULES=(net/openvswitch/openvswitch.ko net/sched/cls_flower.ko)
make_arguments=("$@")
out=${SET_FOLDER:-$BUILD/net-modules}
rm -rf "$out"
mkdir -p "${out%/*}"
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
	printf '%s\n' 5.10 "$series" | sort -CV || die "$release is Linux $series, and tabhash needs 5.10 or later"

	advice="Give the source of $release as KERNEL_SRC"
	package_version=$(sed -n 's/.*LINUX_PACKAGE_ID " Debian \(.*\)"/\1/p' \
		"$KDIR/include/generated/package.h" 2>/dev/null) || :
	[ -z "$package_version" ] || advice="Install linux-source-$series=$package_version"
}

# Set source, which is a folder or a tar file, and own_source if the kernel was built from it.
find_source() {
	local folder packaged

	own_source=''
	for folder in "$KDIR" "$KDIR/source"; do
		[ ! -f "$folder/net/openvswitch/datapath.c" ] || own_source=$(realpath "$folder")
	done
	packaged=$(find /usr/src -maxdepth 1 -regex ".*/linux-source-$series\(\.[0-9]+\)?\.tar\.[a-z0-9]+" | sort -V | tail -n 1)
	source=${KERNEL_SRC:-${own_source:-${packaged:-/usr/src/linux-source-$series.tar.xz}}}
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
	mv "$work/stock/Makefile" "$work"
	[ "$found" = "$version" ] || die "$source is Linux $found, but $release is $version. $advice"
}

# patch_table NAME: apply its patches in $work/patched.
patch_table() {
	local patch

	choose_table "$1"
	grep -qx "CONFIG_$option=m" "$KDIR/.config" ||
		die "only modules can be replaced, and $release does not have CONFIG_$option=m"
	for patch in "$TOP/patches/$1"/[0-9]-*.patch; do
		patch -d "$work/patched" -p1 --fuzz=0 --force <"$patch" >"$work/errors" ||
			die "${patch#"$TOP"/} does not fit $source: $(grep -m1 FAILED "$work/errors")"
	done
	uses_are_known "$work/patched" ||
		die "the $1 patches do not fit $source: $file has a use of '$pattern' that they do not know"
}

# compile stock|patched MAKE_ARGUMENT...
compile() {
	local dir=$work/$1

	# The names of files, which end up in warnings, must be as they were when the kernel was built.
	cat >"$dir/Kbuild" <<-EOF
		obj-m += net/openvswitch/ net/sched/
		subdir-ccflags-y += -fmacro-prefix-map=$dir/= -fmacro-prefix-map=\$(srctree)/=
	EOF
	logged "$out.log" make -C "$KDIR" "-j$JOBS" "M=$dir" "${make_arguments[@]}" "${@:2}"
}

# stock_module PATH: the file of the kernel's own module, which is PATH in a kernel tree.
stock_module() {
	local file

	# Headers that are only unpacked, in ROOT/usr/src, have their modules in that ROOT.
	for file in {"$(realpath "$KDIR")/../../..",}/lib/modules/"$release/kernel/$1"{,.gz,.xz,.zst} \
		${own_source:+"$KDIR/$1"}; do
		[ ! -f "$file" ] || { echo "$file"; return; }
	done
	die "cannot check the source without the stock ${1##*/}. Install the kernel $release, or install it again"
}

# The checksums are those of the very copies that check_code() reads. The source needs no proof only if
# they were built in that same tree, and the kernel is not installed.
copy_stock_modules() {
	local module file

	for module in "${MODULES[@]}"; do
		file=$(stock_module "$module")
		[[ $source == "$own_source" && $file == "$KDIR/$module" ]] || needs_proof=1
		install -Dm644 -t "$work/theirs/kernel/${module%/*}" "$file"
	done
	(cd "$work/theirs" && sha256sum kernel/net/*/*) >"$work/stock.sha256"
}

# UBSAN puts the absolute names of files into a module, and the compiler has no option to change them.
# So an assembler of ours first gives them the names that they had in the kernel's own build, in FOLDER.
# Debian's headers are in a folder whose name ends in -common.
# pretend_to_build_in FOLDER
pretend_to_build_in() {
	install -D /dev/stdin "$work/bin/as" <<-EOF
		#!/bin/sh
		for input; do :; done
		case \$input in *.s)
			sed -Ei 's#^(\s*\.string\s+")($work/stock|/[^"]*-common)/#\1$1/#' "\$input"
		esac
		exec as "\$@"
	EOF
}

check_code() {
	local file module folder flags=-g0 built=$work/stock

	for file in "$work"/theirs/kernel/net/*/*; do
		case $file in
		*.gz) gzip -d "$file" ;;
		*.xz) xz -d "$file" ;;
		*.zst) zstd -qd --rm "$file" ;;
		esac
	done
	folder=$(strip -g -o "$work/bare.ko" "$work/theirs/kernel/net/openvswitch/openvswitch.ko" &&
		strings "$work/bare.ko" | sed -En 's|^(/[A-Za-z0-9_./~+-]*)/net/openvswitch/datapath.c$|\1|p')
	if [ -n "$folder" ]; then
		pretend_to_build_in "$folder"
		flags+=" -B$work/bin"
		# From 6.13 on, the names of sources are absolute only if the objects go elsewhere.
		! grep -q 'origin MO)' "$work/Makefile" || built=$work/objects
	fi
	compile stock "KCFLAGS=$flags" "MO=$built" CONFIG_DEBUG_INFO_BTF_MODULES= modules
	for module in "${MODULES[@]}"; do
		"$TOP/scripts/module-code.sh" "$work/theirs/kernel/$module" >"$work/theirs.code"
		"$TOP/scripts/module-code.sh" "$built/$module" >"$work/ours.code"
		cmp -s "$work"/{theirs,ours}.code || die "$source does not give the stock ${module##*/}," \
			"so either it or the compiler is not the one that built $release. $advice"
	done
}

# The stock vport modules must work with our openvswitch. So the patches may change nothing in their
# code, or in that of the functions which they call. The CRC of such a function also covers structs that
# it never reads, so it is then compiled with the stock headers, and keeps its CRC.
keep_the_vport_interface() {
	local folder=net/openvswitch file files objects=()

	mapfile -t files < <(cd "$work/stock" && grep -l EXPORT_SYMBOL $folder/*.c)
	for file in "${files[@]}" $(sed -En 's/^CONFIG_OPENVSWITCH_(.*)=m/\Lnet\/openvswitch\/vport-\1.c/p' "$KDIR/.config"); do
		objects+=("${file%c}o")
	done
	((${#objects[@]})) || return 0
	# Before 5.19 the CRCs are in the objects, so those of the proof will not do.
	rm -f "${objects[@]/#/$work/stock/}"
	compile stock KCFLAGS=-g0 CONFIG_MODVERSIONS= "${objects[@]}"
	compile patched KCFLAGS=-g0 CONFIG_MODVERSIONS= "${objects[@]}"
	for file in "${objects[@]}"; do
		cmp -s "$work"/{stock,patched}/"$file" || die "the patches would change ${file##*/}, which the vport modules rely on"
	done
	for file in "${files[@]}"; do
		echo "#include \"../../../stock/$file\"" >"$work/patched/$file"
	done
}

# embed FOLDER MODULE: give that module its own copy of the library, as the series has it.
embed() {
	local folder=$work/patched/$1

	cp -R "$TOP"/{module,replacements/start.c} "$folder"
	find "$folder/module" -name '*.o' -delete
	{
		echo "replaced := $2"
		# shellcheck disable=SC2046 # patterns
		(cd "$TOP" && printf '%s\n' $(grep -h ^module/ patches/library/{hash,map}/files)) |
			sed -n 's/\.c$/.o/p' | grep -Ff - "$TOP/Kbuild"
		cat "$TOP/replacements/embed.mk"
	} >>"$folder/Makefile"
}

sign() {
	local hash

	hash=$(sed -n 's/^CONFIG_MODULE_SIG_HASH="\(.*\)"/\1/p' "$KDIR/.config")
	[[ $hash && ${SIGN_KEY:-} ]] || return 0
	"$KDIR/scripts/sign-file" "$hash" "$SIGN_KEY" "$SIGN_CERT" "$1" 2>"$work/errors" ||
		die "cannot sign with $SIGN_KEY and $SIGN_CERT: $(xargs <"$work/errors")"
}

for program in patch readelf modinfo; do
	command -v $program >/dev/null || die "this needs the program $program"
done
[[ ${SIGN_KEY:+given} == "${SIGN_CERT:+given}" ]] || die "give both SIGN_KEY and SIGN_CERT, or neither"
read_kernel
find_source
mkdir "$work/stock"
check_version
take net/openvswitch net/sched/cls_flower.c
echo 'obj-m := cls_flower.o' >"$work/stock/net/sched/Makefile"
cp -R "$work/stock" "$work/patched"
patch_table openvswitch
patch_table flower
needs_proof=''
copy_stock_modules
[ -z "$needs_proof" ] || check_code
keep_the_vport_interface

# A module of several files cannot have one with its own name beside it.
install -Dm644 -t "$work/patched/net/sched/table" "$work/patched/net/sched/cls_flower.c"
echo 'cls_flower-y := table/cls_flower.o' >"$work/patched/net/sched/Makefile"
embed net/openvswitch openvswitch
embed net/sched cls_flower
compile patched "KCPPFLAGS=-I$TOP/include" modules

install -Dm644 -t "$work/set" "$work"/patched/net/*/*.ko "$work/stock.sha256"
for module in "$work"/set/*.ko; do
	strip --strip-debug "$module"
	sign "$module"
done
(cd "$work/set" && sha256sum ./*.ko stock.sha256) >"$work/own.sha256"
mv "$work/own.sha256" "$work/set"
mv -T "$work/set" "$out"
ls "$out"/*.ko
