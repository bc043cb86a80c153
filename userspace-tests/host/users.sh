#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# users.sh MODULES: other people's modules. Stale ones are refused, and the manual's recipes work.
# shellcheck source=userspace-tests/ktap.sh
. "$TOP/userspace-tests/ktap.sh"

modules=$1
LAYOUT=linux/tabhash/internal/layout.h

# build FILE.c FLAGS [MAKE_ARGUMENT...]: print the path of that module.
build() {
	"$TOP/scripts/guest/module.sh" uml "$1" "KCPPFLAGS=$2" "KBUILD_EXTRA_SYMBOLS=$modules/Module.symvers" "${@:3}"
}

# in_guest MODULE COMMAND: beside tabhash.ko.
in_guest() { "$TOP/scripts/guest/run.sh" -f "$modules/tabhash.ko" -f "$1" uml "set -e; insmod tabhash.ko; $2"; }

name_in() { grep -o '__tabhash_layout_[0-9a-f]*' "$1/$LAYOUT"; }

# name_for INCLUDE: what the symbol of those headers must be called. Comments, white space and the
# version do not count.
name_for() {
	find "$1/linux" -name '*.h' ! -path "*/$LAYOUT" | LC_ALL=C sort | xargs -d '\n' cat |
		perl -0777 -pe 's,/\*.*?\*/,,gs; s/#define TABHASH_VERSION_.*//g; s/\s//g' |
		sha256sum | sed -E 's/(.{8}).*/__tabhash_layout_\1/'
}

the_symbol_is_named_after_the_headers() {
	[ "$(name_in "$TOP/include")" = "$(name_for "$TOP/include")" ] ||
		fail "the headers have changed: in include/$LAYOUT, name the symbol $(name_for "$TOP/include")"
}

a_new_member_changes_the_name_and_a_comment_does_not() {
	cp -R "$TOP/include" .
	echo '/* A comment. */' >>include/linux/tabhash/map.h
	expect "$(name_for include)" "$(name_for "$TOP/include")"
	sed -i 's/^\tu64 generation;/&\n\tu64 more;/' include/linux/tabhash/map.h
	[ "$(name_for include)" != "$(name_for "$TOP/include")" ]
}

# This module calls nothing of tabhash.ko, as if it had its hasher from elsewhere.
a_module_with_other_headers_is_refused() {
	cat >inlines.c <<-EOF
		#include <linux/module.h>
		#include <linux/tabhash/mixed.h>
		u32 hash(u32 key, const struct tabhash_mixed32 *h);
		u32 hash(u32 key, const struct tabhash_mixed32 *h) { return tabhash_mixed32(key, h); }
		MODULE_DESCRIPTION("Only inlines");
		MODULE_LICENSE("GPL");
	EOF
	cp "$(build inlines.c "-I$TOP/include")" fresh.ko
	cp -R "$TOP/include" .
	sed -i 's/__tabhash_layout_[0-9a-f]*/__tabhash_layout_0/' include/$LAYOUT
	strip --strip-unneeded -o stale.ko "$(build inlines.c "-I$PWD/include" KBUILD_MODPOST_WARN=1)"
	mkdir both
	mv fresh.ko stale.ko both
	in_guest both 'insmod both/stale.ko 2>&1 || dmesg; insmod both/fresh.ko' >out
	has out 'inlines: Unknown symbol __tabhash_layout_0 '
}

# Before 1.3, the headers had no such symbol, and each user of a map asked for this one.
a_map_of_an_older_release_is_refused() {
	has "$modules/Module.symvers" '\stabhash_map_destroy\s'
	lacks "$modules/Module.symvers" '\stabhash_map_create\s'
}

the_recipes_for_a_map_work() {
	local module

	awk -f "$TOP/scripts/examples.awk" "$TOP/Documentation/map.rst" >recipes.h
	module=$(build "$TOP/userspace-tests/modules/tabhash_recipes.c" \
		"-I$TOP/include -I$PWD -Werror -Wno-unused-function")
	# shellcheck disable=SC2016 # for the guest's shell
	in_guest "$module" 'for recipe in dump growing-dump collect evict show; do
			echo $recipe >&2
			insmod tabhash_recipes.ko recipe=$recipe
			[ $recipe != show ] || cat /proc/conns
			rmmod tabhash_recipes
		done' >listed
	expect "$(sort -nk2 listed)" "$(seq -f ':: %g' 0 499)"
}

run_cases the_symbol_is_named_after_the_headers a_new_member_changes_the_name_and_a_comment_does_not \
	a_module_with_other_headers_is_refused a_map_of_an_older_release_is_refused the_recipes_for_a_map_work
