#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# toolchain.sh KDIR: print the arguments of make that choose the compiler and linker with which that
# kernel was built. What the user has chosen, in LLVM, CC, LD or CROSS_COMPILE, is left as it is.
set -eu

config=$1/include/config/auto.conf
[ -e "$config" ] && [ -z "${LLVM:-}" ] || exit 0

option() { sed -n "s/^CONFIG_$1=//p" "$config" | tr -d '"'; }
# kbuild takes CC and LD from the command line of make, and not from the environment.
given() { case " ${MAKEFLAGS:-}" in *" $1="*) ;; *) false ;; esac; }
have() { command -v "$1" >/dev/null; }

if [ "$(option CC_IS_CLANG)" ]; then
	# Debian has several releases of LLVM side by side, as clang-14, llvm-nm-14 and so on.
	suffix=-$(($(option CLANG_VERSION) / 10000))
	have "clang$suffix" && have "llvm-nm$suffix" || suffix=''
	compiler=clang$suffix
	[ -z "$(option AS_IS_GNU)" ] || echo LLVM_IAS=0
	[ -z "$(option AS_IS_LLVM)" ] || echo LLVM_IAS=1
	# With link-time optimization, objects are in a format that only LLVM's own tools can read.
	if [ "$(option LD_IS_LLD)" ]; then
		echo "LLVM=${suffix:-1}"
		exit
	fi
else
	# gcc's version text begins with the name by which it was called.
	compiler=$(option CC_VERSION_TEXT | cut -d' ' -f1)
	[ -z "${CROSS_COMPILE:-}" ] && have "$compiler" || compiler=''
fi
[ -z "$compiler" ] || given CC || echo "CC=$compiler"
[ -z "$(option LD_IS_LLD)" ] || given LD || echo LD=ld.lld
