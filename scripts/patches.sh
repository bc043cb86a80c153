#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# make patches [KDIR=tree] [TABLES='name ...'] [EXTRAS=1] [OUT=folder]
# Write a series for "git am". The tree is only read: the work is done on copies of a few files.
# STEPS names the patches to take of each table, for the kernels of the benchmarks.
# patches/README describes what the series is made from.
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

PAGES=Documentation/core-api/tabhash

read -ra tables <<<"${TABLES:-$(default_tables)}"
read -ra steps <<<"${STEPS:-0 1 2}"
for table in "${tables[@]}"; do
	[[ " $(patched_tables) " == *" $table "* ]] || die "no table '$table'; there are: $(patched_tables)"
done
need patches
tree=${1:-$("$TOP/scripts/guest/source.sh")}
[ -f "$tree/lib/rhashtable.c" ] || die "$tree is no kernel source tree; headers are not enough"
tree=$(realpath "$tree") out=$(realpath -m "${OUT:-$BUILD/patches}")
version=$(awk '$1 == "VERSION" { major = $3 } $1 == "PATCHLEVEL" { print major "." $3; exit }' "$tree/Makefile")
printf '%s\n' 6.1 "$version" | sort -CV || die "$tree is Linux $version, and the patches need 6.1 or later"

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

# The select goes before the option's help text.
select_tabhash() {
	local kconfig=${file%/*}/Kconfig

	grep -qx "config $option" "$kconfig" || misfit "$kconfig has no option $option"
	sed -i "/^config $option\$/,/^\thelp/s/^\thelp/\tselect TABHASH\n&/" "$kconfig"
	! git diff --quiet "$kconfig" || misfit "$kconfig has no help text for $option"
}

apply() {
	if ! patch -p1 --fuzz=0 --force --silent --no-backup-if-mismatch -r .git/rejected <"$1" >/dev/null; then
		misfit "$(awk '/^\+\+\+/ { file = $2 } /^@@/ { sub(/\(.*/, "()"); print $NF " in " file; exit }' \
			.git/rejected) is missing, or is not as expected"
	fi
	sed '/^---$/,$d' "$1" | commit -F -
}

# patches_of TABLE with|without: its chosen patches that need tabhash, or those that do not.
patches_of() {
	local step patch kind

	for step in "${steps[@]}"; do
		for patch in "$TOP/patches/$1/$step"*.patch; do
			[ -e "$patch" ] || continue
			kind=without
			! grep -q '^[-+].*tabhash' "$patch" || kind=with
			[ $kind != "$2" ] || echo "$patch"
		done
	done
}

# change_tables with|without
change_tables() {
	local name patch patches

	for name in "${tables[@]}"; do
		choose_table "$name"
		mapfile -t patches < <(patches_of "$table" "$1")
		[ "$1" = without ] || [ ${#patches[@]} = 0 ] || select_tabhash
		for patch in "${patches[@]}"; do
			apply "$patch"
		done
		if [[ $1 = with && " ${steps[*]} " == *' 2 '* ]] && ! uses_are_known .; then
			misfit "$file has a use of '$pattern' that we do not know"
		fi
	done
}

# copy_in FILE: copy a file of the project to its place in a kernel. unifdef takes out the code
# for other kernel versions, and for the parts of tabhash that the series leaves out.
copy_in() {
	local to=lib/tabhash/$1 moved=0

	[[ $1 != include/* ]] || to=$1
	[[ $1 != Documentation/* ]] || to=$PAGES/${1##*/}
	[ ! -e "$tree/include/linux/unaligned.h" ] || moved=1
	install -Dm644 "$TOP/$1" "$to"
	[[ $1 != *.[ch] ]] || unifdef -m -B -x2 -DTABHASH_MINIMAL -DTABHASH_UNALIGNED_MOVED=$moved \
		-DCONFIG_TABHASH_SCALAR -UCONFIG_TABHASH_DEFAULT -UTABHASH_EMBEDDED "$to"
}

# copy_kbuild FILE: of that Kbuild of the project, copy the lines whose files are in the series.
copy_kbuild() {
	local to=lib/tabhash/$1 line last

	[ -d "${to%/*}" ] || return 0
	sed '2,/^# scripts.patches.sh takes/d' "$TOP/$1" | while IFS= read -r line; do
		last=${to%/*}/${line##* }
		case $line in
		tabhash*.o) [ -e "${last%o}c" ] ;;
		obj-*/) [ -d "$last" ] ;;
		esac || continue
		echo "$line"
	done | sed '${/^$/d}' >"$to"
}

# add_part NAME: commit that folder of patches/library.
add_part() {
	local part=$TOP/patches/library/$1 name

	# shellcheck disable=SC2013,SC2046 # patterns
	for name in $(cd "$TOP" && printf '%s\n' $(grep -shv '^#' "$part/files")); do
		copy_in "$name"
	done
	while read -r name; do
		if [ -e "$name" ]; then
			tail -n +2 "$part/append/$name" >>"$name"
		else
			install -Dm644 "$part/append/$name" "$name"
		fi
	done < <(cd "$part" && find . -path './append/*' -type f | cut -d/ -f3-)
	[ "$1" = extras ] || { copy_kbuild Kbuild; copy_kbuild kunit/Kbuild; }
	commit -F "$part/message"
}

git init -q -b series .
table=library
for name in lib/{Kconfig,Makefile} "${PAGES%/*}/index.rst"; do
	take "$name"
done
with_tabhash=${EXTRAS:-}
for name in "${tables[@]}"; do
	choose_table "$name"
	while read -r name; do
		take "$name"
	done < <(sed -n 's|^+++ b/||p' "$TOP/patches/$table"/*.patch; echo "${file%/*}/Kconfig")
	! grep -q tabhash "$file" || misfit "$file uses tabhash already"
	with_tabhash+=$(patches_of "$table" with)
done
if [ -e "$tree/lib/tabhash" ]; then
	[ -e "$tree/include/linux/tabhash/internal/flow-tables.h" ] ||
		die "$tree has an older lib/tabhash; remove it first. Nothing was written"
	say "$tree has lib/tabhash already, so the series leaves that out"
	[ -z "${EXTRAS:-}" ] || git -C "$tree" archive HEAD lib/tabhash 'include/linux/tabhash*' | tar -x
fi
[ ! -e "$tree/include/net/masked_key.h" ] || take include/net/masked_key.h
commit -m base
base=$(git rev-parse HEAD)

[ -e include/net/masked_key.h ] || add_part masked-key
change_tables without
if [ -n "$with_tabhash" ] && [ ! -e "$tree/lib/tabhash" ]; then
	table=library
	sed -i 's|^   xarray$|&\n   tabhash/index|' "${PAGES%/*}/index.rst"
	! git diff --quiet || misfit "${PAGES%/*}/index.rst does not list xarray"
	for name in hash map tests; do
		add_part $name
	done
fi
change_tables with
if [ -n "${EXTRAS:-}" ]; then
	"$TOP/scripts/graft.sh" .
	add_part extras
fi

mkdir -p "$out"
# Only what an earlier run wrote is replaced.
grep -ls "^From: $GIT_AUTHOR_NAME" "$out"/00??-*.{patch,txt} | xargs -rd '\n' rm || :
git config branch.series.description "$(<"$TOP/patches/cover-letter")"
git format-patch --no-signature --filename-max-length=100 --cover-letter --cover-from-description=subject \
	-o "$out" "$base" | tail -n +2
# Under that name, "git am *.patch" passes it by.
mv "$out"/0000-cover-letter.{patch,txt}
