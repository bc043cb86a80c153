#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# in-tree.sh arm64|i386|s390: put tabhash into a kernel tree, build it in, have
# kunit.py run the KUnit suites, and print their KTAP. Its guests have no network device.
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../lib.sh"

arch=${1:?usage: in-tree.sh ARCH}
options=()
case $arch in
arm64) options+=(--cross_compile=aarch64-linux-gnu-) ;;
s390) options+=(--cross_compile=s390x-linux-gnu-) ;;
esac

need base kernel test qemu cross
source=$("$TOP/scripts/guest/source.sh")

copy_source() { link_tree "$source" "$1/linux"; }

dir=$(cached "tree-$({ echo "$source"; head -n 5 "$source/Makefile"; } | digest)" copy_source)
exec 9>"$dir.lock"
flock 9
cd "$dir/linux"
"$TOP/scripts/graft.sh" .

kunit=(python3 -u tools/testing/kunit/kunit.py)
options+=("--arch=$arch" "--build_dir=$dir/$arch" --kunitconfig=lib/tabhash/kunit
	"--kunitconfig=$TOP/scripts/guest/config/tree")
say "building tabhash into a kernel for $arch"
logged "$dir/$arch.log" "${kunit[@]}" build "--jobs=$JOBS" "${options[@]}"

console=$dir/$arch.console
: >"$console"
timeout -k 5 900 "${kunit[@]}" exec --timeout=900 --kernel_args=panic_on_warn=1 --raw_output=all \
	"${options[@]}" </dev/null >"$console" 2>&1 &
guest=$!
trap 'kill -KILL -- "-$guest" 2>/dev/null; exit 130' INT TERM
booted "$guest" "$console" 'Linux version' || die "the $arch guest did not boot within $BOOT_SECONDS seconds"
wait "$guest" || die "the $arch guest failed: $(tail -n 40 "$console")"
cat "$dir/$arch/test.log"
! grep -aE 'WARNING:|Kernel panic' "$console" >&2 || die "the $arch guest warned; see $console"
# Only our own files count. The path of the cache has "tabhash" in it too.
! grep -E '(lib/tabhash/|linux/tabhash[./])[^ :]*:.*warning:' "$dir/$arch.log" >&2
