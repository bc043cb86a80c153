#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# libtabhash and the BPF header, as make install-lib leaves them.
# shellcheck source=userspace-tests/ktap.sh
. "$TOP/userspace-tests/ktap.sh"

prefix=$BUILD/test/prefix
rm -rf "$prefix"
make -s -C "$TOP" install-lib "PREFIX=$prefix" >&2 || exit
export PKG_CONFIG_PATH=$prefix/lib/pkgconfig LD_LIBRARY_PATH=$prefix/lib
read -ra cflags < <(pkg-config --cflags tabhash)
read -ra libs < <(pkg-config --libs tabhash)
strict=(-Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wcast-qual -Wundef -Werror "${cflags[@]}")
program=(-O2 "${strict[@]}" -idirafter "$TOP" -pthread
	"$TOP/userspace-tests/programs/library.c")
bpf=(clang -target bpf -O2 -g -Wall -Werror "${cflags[@]}" -c
	-idirafter "/usr/include/$(gcc -dumpmachine)")

shared_from_c_on_every_batch_path() {
	gcc -std=c11 "${program[@]}" "${libs[@]}" -o test
	readelf -d test >dynamic
	has dynamic 'NEEDED.*\[libtabhash.so.1\]'
	for path in scalar avx2 avx512 auto; do
		TABHASH_BATCH_PATH=$path ./test
	done
}

# scripts/user.mk says why it is -no-pie.
static_from_cxx_under_the_sanitizers() {
	clang++ -x c++ -std=c++17 -fsanitize=address,undefined -fno-sanitize-recover=all -no-pie \
		"${program[@]/-O2/-O0}" -x none "$prefix/lib/libtabhash.a" -o test
	./test
}

it_compiles_before_and_after_network_headers() {
	local system='<netinet/in.h> <arpa/inet.h> <netinet/ip6.h>' kernel='<linux/in.h> <linux/ipv6.h>'
	local number=0 order

	for order in "<tabhash.h> $system" "$system <tabhash.h>" "<tabhash.h> $kernel" \
		"$kernel <tabhash.h>" '<linux/in.h> <tabhash.h>'; do
		number=$((number + 1))
		# shellcheck disable=SC2086 # several headers
		printf '#include %s\n' $order >$number.c
		echo 'uint32_t f(struct in6_addr *a) { return tabhash_flow6(a, a, 1, 2, 3, 0); }' >>$number.c
	done
	for compiler in {gcc,clang}\ -std={c99,gnu17} {g++,clang++}\ -xc++\ -std=c++{11,20}; do
		$compiler "${strict[@]}" -fsyntax-only ./?.c
	done
}

# names FILE: the macros, functions and types that it ends up with.
names() {
	gcc "${cflags[@]}" -dM -E "$1" | awk '{ sub(/\(.*/, "", $2); print $2 }'
	clang "${cflags[@]}" -fsyntax-only -Xclang -ast-dump -fno-color-diagnostics "$1" |
		sed -nE "/^(.-|. .-EnumConst)/ { s/ '.*| definition$//; s/.* //p }" | grep -E '^\w+$'
}

it_leaks_no_name_and_exports_only_its_api() {
	printf '#include <%s>\n' stddef.h stdint.h netinet/in.h >system.c
	echo '#include <tabhash.h>' >ours.c
	names ours.c | grep -vxFf <(names system.c) | grep -v ^__builtin_ >added
	has added '^tabhash_flow4$'
	has added '^TABHASH_SHAPE_U32$'
	expect "$(grep -viE '^_*tabhash' added)" ''

	nm -D --defined-only "$prefix/lib/libtabhash.so" | awk '$2 == "T" { sub(/@.*/, ""); print $3 }' |
		sort >exported
	has exported '^tabhash_from_seed$'
	expect "$(grep -vxFf added exported)" ''
	nm -g --defined-only "$prefix/lib/libtabhash.a" | grep -E '^\w+ ' >archived
	has archived ' tabhash_from_seed$'
	expect "$(grep -v tabhash archived)" ''
}

# with_vmlinux_h SERIES FLAG...: with the types of a guest's kernel, never of this machine's.
with_vmlinux_h() {
	[ -e /etc/debian_version ] || skip "the kernels are Debian's, and there is no apt here"
	"$TOP/scripts/guest/btf.sh" "$1" >vmlinux.h
	has vmlinux.h '^struct sk_buff \{'
	"${bpf[@]}" -I. -DWITH_VMLINUX_H "${@:2}" "$TOP/userspace-tests/agree/forms.bpf.c"
}

the_bpf_header_compiles_with_an_old_vmlinux_h() { with_vmlinux_h 6.1; }

the_bpf_header_compiles_with_a_new_vmlinux_h_and_the_manuals_flags() {
	local flags

	read -ra flags < <(grep -oE -e '-fms-extensions[ A-Za-z-]*' "$TOP/Documentation/bpf.rst")
	with_vmlinux_h newest "${flags[@]}"
}

bpf_refuses_a_length_that_it_cannot_hash() {
	for length in n 513; do
		printf '#include <tabhash.bpf.h>\nTABHASH_BPF_DEFINE(h);\n%s\n' \
			"int f(void *p, int n) { return tabhash(p, $length, tabhash_bpf(&h)); }" >bad.c
		refused 1 'constant length of at most 512' "${bpf[@]}" bad.c
	done
}

bpf_refuses_a_hasher_without_tabhash_bpf() {
	local call

	for call in 'tabhash_u32(7, &h)' 'tabhash_flow4_key(p, 0, (const struct tabhash *)&h)' \
		'tabhash_mixed32(7, (void *)&h)'; do
		printf '#include <tabhash.bpf.h>\nTABHASH_BPF_DEFINE(h);\nint f(void *p) { return %s; }\n' \
			"$call" >bad.c
		refused 1 'pass tabhash_bpf.&hasher. and not' "${bpf[@]}" -w bad.c
	done
}

two_linked_objects_share_a_hasher() {
	local function='int %s(int key) { return tabhash_u32(key, tabhash_bpf(&hasher)); }'

	# shellcheck disable=SC2059 # a format
	printf "#include <tabhash.bpf.h>\n%s\n$function\n" 'TABHASH_BPF_DEFINE(hasher);' one >one.c
	# shellcheck disable=SC2059
	printf "#include <tabhash.bpf.h>\n%s\n$function\n" \
		'extern const volatile struct tabhash_bpf hasher;' two >two.c
	"${bpf[@]}" one.c two.c
	bpftool gen object both.o one.o two.o
	expect "$(readelf -sW both.o | awk '$8 == "hasher" { print $3, $7 != "UND" }')" '5000 1'
}

# These sums must never change: users may store the tables.
tabhashctl_writes_the_tables_that_the_library_fills() {
	cat >fill.c <<-END
		#include <stdio.h>
		#include <tabhash.h>
		int main(int argc, char **argv)
		{
			static struct tabhash_mixed32_bpf mixed;
			static struct tabhash_bpf everyday;
			uint8_t seed[TABHASH_SEED_SIZE];

			return tabhash_read_seed("seed", seed) || tabhash_bpf_fill(&everyday, seed) ||
			       tabhash_mixed32_bpf_fill(&mixed, seed) ||
			       !fwrite(&everyday, sizeof(everyday), 1, stdout) ||
			       !fwrite(&mixed, sizeof(mixed), 1, stdout);
		}
	END
	gcc "${cflags[@]}" fill.c "${libs[@]}" -o fill
	yes secret | head -c 32 >seed
	"$BUILD/bin/tabhashctl" tables --seed-file seed >everyday
	"$BUILD/bin/tabhashctl" tables --seed-file seed --scheme mixed32 >mixed
	./fill | cmp - <(cat everyday mixed)
	expect "$(cksum <everyday) $(cksum <mixed)" '3924971352 5000 474653544 13192'
	refused 2 'everyday or mixed32' "$BUILD/bin/tabhashctl" tables --seed-file seed --scheme other
	refused 1 'file or a pipe' sh -c "script -qec '$BUILD/bin/tabhashctl tables --seed-file seed' \
		/dev/null >&2"
}

# build SETTING...: the library, in a folder of this test.
build() { make -s -C "$TOP" -f scripts/user.mk "-j$JOBS" library "LIB=$PWD/lib" "$@"; }

other_flags_and_compilers_rebuild_it() {
	local test=(-idirafter "$TOP" -Ilib/include -pthread
		"$TOP/userspace-tests/programs/library.c" lib/libtabhash.a -o test)
	# gcc-multilib would provide <asm/*.h>, but cannot be installed beside cross compilers.
	local asm

	asm=-idirafter/usr/include/$(gcc -dumpmachine)
	build CFLAGS='-O1 -fcf-protection'
	readelf -n lib/objects/module/x86/*.o >notes
	expect "$(grep -c 'IBT, SHSTK' notes)" 2
	build CFLAGS='-O1 -m32' "CPPFLAGS=$asm"
	gcc -m32 "$asm" "${test[@]}"
	# 126 says that this machine's kernel runs no 32-bit programs.
	./test 2>err || expect $? 126
	build CC=musl-gcc CFLAGS=-O1
	musl-gcc "${test[@]}"
	./test
	touch before
	build CC=musl-gcc CFLAGS=-O1
	expect "$(find lib -type f -newer before)" ''
}

all_that_goes_into_it_has_both_licences() {
	(cd "$TOP" && gcc -MM -Iinclude -Ilib/shim -Ibuild/lib/include lib/*.c module/signature.c \
		module/x86/*.S | tr ' ' '\n' | grep '\.[chS]$' | xargs realpath) >files
	find "$prefix" -name '*.h' >>files
	has files avx512.h
	expect "$(xargs grep -L 'SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause' <files)" ''
}

the_manuals_first_program_runs() {
	awk '/^[^ ]/ { on = 0 } on; /^\.\. code-block:: C$/ { on = 1 }' "$TOP/Documentation/library.rst" >first.c
	gcc -Wall -Werror "${cflags[@]}" first.c "${libs[@]}" -o first
	yes secret | head -c 32 >seed
	./first >printed
	has printed '^[0-9a-f]{8}$'
	expect "$(cat printed)" "$("$BUILD/bin/tabhashctl" hash --seed-file seed 192.0.2.1 192.0.2.2 4000 53 17)"
	awk '/^[^ ]/ { on = 0 } on; /^\.\. code-block:: C$/ { on = !n++ }' "$TOP/Documentation/bpf.rst" >first.bpf.c
	"${bpf[@]}" -g first.bpf.c
	awk '/^[^ ]/ { on = 0 } on; /^\.\. code-block:: C$/ { on = n++ }' "$TOP/Documentation/bpf.rst" >load.c
	bpftool gen skeleton first.bpf.o name first >first.skel.h
	gcc -Wall -Werror "${cflags[@]}" load.c "${libs[@]}" -lbpf -o load
}

it_installs_into_a_staging_folder_and_leaves_again() {
	local options=(-s -C "$TOP" "DESTDIR=$PWD/stage" PREFIX=/opt)

	make "${options[@]}" install-lib
	has stage/opt/lib/pkgconfig/tabhash.pc '^prefix=/opt$'
	ls stage/opt/{lib/libtabhash.{a,so,so.1},include/tabhash{,.bpf}.h,share/man/man3/libtabhash.3}
	make "${options[@]}" uninstall-lib
	expect "$(find stage ! -type d)" ''
}

run_cases shared_from_c_on_every_batch_path static_from_cxx_under_the_sanitizers \
	it_compiles_before_and_after_network_headers it_leaks_no_name_and_exports_only_its_api \
	the_bpf_header_compiles_with_an_old_vmlinux_h \
	the_bpf_header_compiles_with_a_new_vmlinux_h_and_the_manuals_flags \
	bpf_refuses_a_length_that_it_cannot_hash \
	bpf_refuses_a_hasher_without_tabhash_bpf two_linked_objects_share_a_hasher \
	tabhashctl_writes_the_tables_that_the_library_fills other_flags_and_compilers_rebuild_it \
	all_that_goes_into_it_has_both_licences the_manuals_first_program_runs it_installs_into_a_staging_folder_and_leaves_again
