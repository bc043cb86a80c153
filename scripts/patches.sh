#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# make patches [KDIR=tree] [TABLES='name ...'] [EXTRAS=1] [OUT=folder]
# Write a series for "git am". The tree is only read: the work is done on copies of a few files.
# STEPS names the patches to take of each table, for the kernels of make bench-packets.
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

all=(flower openvswitch nftables bpf)
declare -A option=([flower]='net/sched/Kconfig NET_CLS_FLOWER'
	[openvswitch]='net/openvswitch/Kconfig OPENVSWITCH'
	[nftables]='net/netfilter/Kconfig NF_FLOW_TABLE' [bpf]='kernel/bpf/Kconfig BPF_SYSCALL')
read -ra tables <<<"${TABLES:-flower openvswitch}"
read -ra steps <<<"${STEPS:-1 2}"
for table in "${tables[@]}"; do
	[[ " ${all[*]} " == *" $table "* ]] || die "no table '$table'; there are: ${all[*]}"
done
need patches
tree=${1:-$("$TOP/scripts/guest/source.sh")}
[ -f "$tree/lib/rhashtable.c" ] || die "$tree is no kernel source tree; headers are not enough"
tree=$(realpath "$tree") out=$(realpath -m "${OUT:-$BUILD/patches}")

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
# The user's own settings of git must not change the series.
export GIT_CONFIG_GLOBAL=/dev/null GIT_CONFIG_NOSYSTEM=1
export GIT_{AUTHOR,COMMITTER}_NAME='The tabhash project'
export GIT_{AUTHOR,COMMITTER}_EMAIL=tabhash@example.invalid

misfit() { die "the $table patch does not fit $tree: $*. Nothing was written"; }
commit() { git add -Af && git commit -q "$@"; }

take() {
	[ -f "$tree/$1" ] || misfit "there is no $1"
	install -Dm644 "$tree/$1" "$1"
}

# The selects go before the option's help text.
select_tabhash() {
	local kconfig=$1 symbol=$2

	grep -qx "config $symbol" "$kconfig" || misfit "$kconfig has no option $symbol"
	sed -i "/^config $symbol\$/,/^\thelp/s/^\thelp/\tselect TABHASH\n\tselect TABHASH_KERNEL_TABLES\n&/" \
		"$kconfig"
	! git diff --quiet "$kconfig" || misfit "$kconfig has no help text for $symbol"
}

# apply PATCH: a patch is a commit message, a line "---" and a diff. A .sed file beside it makes a
# change whose places differ between kernels, in the file that its first line names.
apply() {
	local script=${1%.patch}.sed

	if ! patch -p1 --fuzz=0 --force --silent --no-backup-if-mismatch -r .git/rejected <"$1" >/dev/null; then
		misfit "$(awk '/^\+\+\+/ { file = $2 } /^@@/ { sub(/\(.*/, "()"); print $NF " in " file; exit }' \
			.git/rejected) is missing, or is not as expected"
	fi
	[ ! -e "$script" ] || sed -i -f "$script" "$(sed -n '1s/^# //p' "$script")"
	sed '/^---$/,$d' "$1" | commit -F -
}

change_table() {
	local step patch file times pattern

	read -r _ file times pattern < <(grep "^$table\s" "$TOP/patches/leftovers")
	! grep -q tabhash "$file" || misfit "$file uses tabhash already"
	# shellcheck disable=SC2086 # a file and a symbol
	select_tabhash ${option[$table]}
	for step in "${steps[@]}"; do
		for patch in "$TOP/patches/$table/$step"*.patch; do
			[ ! -e "$patch" ] || apply "$patch"
		done
	done
	if [ "${steps[*]}" != 1 ] && (($(grep -cE "$pattern" "$file") != times)); then
		misfit "$file has a use of '$pattern' that we do not know"
	fi
}

git init -q .
table=library
for file in lib/{Kconfig,Makefile} Documentation/core-api/index.rst; do
	take "$file"
done
for table in "${tables[@]}"; do
	while read -r file; do
		take "$file"
	done < <(sed -n 's|^+++ b/||p' "$TOP/patches/$table"/*.patch; echo "${option[$table]% *}")
done
if [ -e "$tree/lib/tabhash" ]; then
	grep -qs __tabhash_table_hasher "$tree/include/linux/tabhash/internal/flow-tables.h" ||
		die "$tree has an older lib/tabhash; remove it first. Nothing was written"
	say "$tree has lib/tabhash already, so the series leaves that out"
	[ -z "${EXTRAS:-}" ] || git -C "$tree" archive HEAD lib/tabhash 'include/linux/tabhash*' | tar -x
fi
commit -m base
base=$(git rev-parse HEAD)

if [ ! -e "$tree/lib/tabhash" ]; then
	"$TOP/scripts/graft.sh" . "$tree"
	commit -F "$TOP/patches/library/message"
fi
for table in "${tables[@]}"; do
	change_table
done
if [ -n "${EXTRAS:-}" ]; then
	"$TOP/scripts/graft.sh" .
	commit -F "$TOP/patches/library/extras-message"
fi

mkdir -p "$out"
# Only what an earlier run wrote is replaced.
grep -ls "^From: $GIT_AUTHOR_NAME" "$out"/00??-*.patch | xargs -rd '\n' rm || :
git format-patch --no-signature --filename-max-length=100 -o "$out" "$base"
