#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# kernel.sh NAME: print the cache folder of a guest kernel, making it if need be.
# In it, "image" boots and "build" is what modules are built against.
#
#   uml, debug, kcsan    Linux 6.12, built from config/common and config/NAME
#   clang                uml, built by clang
#   uml-SERIES           uml from another series: 5.10, 6.1 or newest
#   bare                 uml-5.10 with config/bare
#   net-SERIES           uml-SERIES with config/net: the flow tables that patches/ changes
#   uml-smp              net-newest with two CPUs, which run natively; the tables are modules
#   net-smp              the same with KASAN and lockdep
#   patched-SERIES       net-SERIES, with the patches
#   hints-SERIES         with only the patch for the cache of masks in Open vSwitch
#   restructured-SERIES  with only the patch of each table that restructures its lookup
#   control-SERIES       patched, but with jhash in the flow map of Open vSwitch
#   uninitialized-SERIES net-SERIES, but the masked keys are not zeroed on the stack
#   stock-SERIES         Debian's current packages; stock-rt is 6.12 with PREEMPT_RT
#   stock-cloud          the cloud flavour of Debian 13's own 6.12
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../lib.sh"

name=${1:?usage: kernel.sh NAME}

version_of() { "$1" -dumpfullversion -dumpversion; }

compile() {
	local arch=$1 image=$2 dir=$3 lost
	local make=(kbuild "$name" -C "$source" "O=$dir/build" "ARCH=$arch" "CC=$cc")

	say "building the $name kernel; this takes some minutes, once"
	if [[ $name == net-* ]]; then
		# With its objects in a subfolder, a tree can be copied and then rebuilt in part.
		link_tree "$source" "$dir/linux"
		ln -s linux/build "$dir/build"
		make=(kbuild "$name" -C "$dir/linux" O=build)
	fi
	echo "$wanted" >"$dir/options"
	logged "$dir/log" "${make[@]}" "KCONFIG_ALLCONFIG=$dir/options" allnoconfig
	if lost=$(grep -vxFf "$dir/build/.config" "$dir/options" | grep -v '=n$'); then
		die "this kernel source does not take: $lost"
	fi
	compiling "$dir/log" "${make[@]}" "-j$JOBS" "${image##*/}" modules
	ln -s "build/$image" "$dir/image"
}

# from_source ARCH IMAGE COMPILER CONFIG...: where CONFIGs differ, the last counts.
from_source() {
	cc=$3
	need base kernel
	source=$("$TOP/scripts/guest/source.sh" "${series:-6.12}")
	wanted=$(cd "$TOP/scripts/guest/config" && grep -h ^CONFIG_ common "${@:4}" |
		tac | awk -F= '!seen[$1]++' | tac)
	key=$({ echo "$source $wanted"; head -n 5 "$source/Makefile"; version_of "$cc"
		! is_uml "$name" || uml_arguments "$name"; } | digest)
	cached "$name-$key" compile "$1" "$2"
}

unpack_stock() {
	local release=$1 dir=$2 package

	say "fetching Debian's kernel $release"
	for package in "linux-image-$release" "linux-headers-$release" \
		$(depends "linux-image-$release" '^linux-(base-|binary|modules)') \
		$(depends "linux-headers-$release" '^linux-(headers|kbuild)'); do
		deb_unpack "$package" "$dir/root"
	done
	# The packages refer to each other by absolute paths, and across /lib.
	sed -i "s|/usr/src/|$dir/root&|g" "$dir/root/usr/src/linux-headers-$release/Makefile"
	mkdir -p "$dir/root/lib"
	if [ -d "$dir/root/usr/lib/modules" ]; then
		cp -al "$dir/root/usr/lib/modules" "$dir/root/lib/"
	fi
	ln -s "root/usr/src/linux-headers-$release" "$dir/build"
	ln -sr "$(find "$dir/root" -type f -name 'vmlinuz*' -print -quit)" "$dir/image"
	echo "$release" >"$dir/release"
}

# from_debian SERIES [FLAVOUR [SUITE]]
from_debian() {
	local release package=linux-image-$1${2:-}-amd64

	need base kernel stock
	# In its own release of Debian, a series has no package under its own number.
	SUITE=${3:-$(suite_for "$1" "linux-source-$1")}
	[ -n "$(deb_version "$package")" ] || package=linux-image${2:-}-amd64
	release=$(depends "$package" '^linux-image-')
	release=${release#linux-image-}
	[ -n "$release" ] || die "apt does not know the package $package"
	cached "stock-${release//[^0-9a-z.]/-}" unpack_stock "$release"
}

case $name in
uml) from_source um vmlinux gcc uml bpf ;;
bare) series=5.10 from_source um vmlinux gcc uml old bare ;;
clang) need test; from_source um vmlinux clang uml ;;
debug) from_source x86_64 arch/x86/boot/bzImage gcc smp debug ;;
kcsan) from_source x86_64 arch/x86/boot/bzImage gcc smp kcsan ;;
net-smp) series=newest from_source um vmlinux gcc uml two-cpus net newest net-modules net-debug ;;
net-6.1) series=6.1 from_source um vmlinux gcc uml bpf net 6.1 ;;
net-newest) series=newest from_source um vmlinux gcc uml bpf net newest ;;
net-*) series=${name#*-} from_source um vmlinux gcc uml bpf net ;;
patched-* | hints-* | restructured-* | control-* | uninitialized-*)
	"$TOP/scripts/guest/patched.sh" "${name%%-*}" "${name#*-}"
	;;
uml-smp) series=newest from_source um vmlinux gcc uml two-cpus net newest net-modules ;;
uml-5.10) series=5.10 from_source um vmlinux gcc uml old ;;
uml-*) series=${name#*-} from_source um vmlinux gcc uml ;;
stock-cloud) from_debian 6.12 -cloud trixie ;;
stock-rt) from_debian 6.12 -rt ;;
stock-*) from_debian "${name#*-}" ;;
*) die "no kernel '$name'; the top of $0 lists them" ;;
esac
