#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# make bench [PCAP=file|none] [FORMAT=verdict|table|json] [SUITES=list] [SET='name=value ...']
#            [BATCH_PATH=auto|scalar|avx2|avx512] [KERNEL=name]
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

kernel=${KERNEL:-uml} pcap=${PCAP:-} files=() table_max=1000000 key_len=0 entries=0
command=(tabhashctl bench ${SUITES:+--suites "$SUITES"})
# Whoever names suites wants to see their tables.
format=${FORMAT:-${SUITES:+table}}
case ${format:-verdict} in
verdict) command+=(--verdict) ;;
json) command+=(--json) ;;
table) ;;
*) die "FORMAT is verdict, table or json, not $FORMAT" ;;
esac
for setting in ${SET:-}; do
	command+=(--set "$setting")
	[[ ! $setting =~ ^(table_max|entries)=([1-9][0-9]{0,6}|10000000)$|^key_len=[1-9][0-9]{0,2}$ ]] ||
		declare "$setting"
done
# Beside its key, an entry needs its link, and room in tables that wait to be freed.
largest=$((entries > table_max ? entries : table_max))
gib=$((1 + largest * ((key_len ? key_len : 64) + 256) / 1000000000))
# User-Mode Linux needs a mapping of the host for each scattered page of a large table.
((gib == 1 || $(cat /proc/sys/vm/max_map_count) >= 1000000)) ||
	say "the guest may crash on tables so large; as root: sysctl vm.max_map_count=1048576"

need base kernel
programs tabhashctl

if [ -z "$pcap" ]; then
	pcap=$("$TOP/scripts/real-capture.sh") || say "no real.pcap; using generated flows alone"
fi
if [ -n "$pcap" ] && [ "$pcap" != none ]; then
	# Refuse a bad capture before any kernel is built. The guest gets only its flows, so
	# that a capture of any size will do.
	mkdir -p "$BUILD"
	flows=$(mktemp "$BUILD/flows.XXXXXX")
	trap 'rm -f "$flows"' EXIT
	# PCAP is one file, or else several, which may be given as a pattern.
	captures=("$pcap")
	# shellcheck disable=SC2206 # split and expanded on purpose
	[ -e "$pcap" ] || captures=($pcap)
	"$BUILD/bin/tabhashctl" flows --list "${captures[@]}" >"$flows"
	grep -q ^flow "$flows" || die "$pcap has no IP flows to benchmark; give another, or PCAP=none"
	# The guest holds the list twice while it boots, and then the keys.
	gib=$((gib + $(stat -c %s "$flows") / 250000000))
	name=${captures[0]##*/}
	((${#captures[@]} == 1)) || name+=" and $((${#captures[@]} - 1)) more"
	[ "$name" != - ] || name=stdin
	files=(-f "$flows:/tmp/$name")
	command+=("--keys=$name")
fi

modules=$("$TOP/scripts/guest/modules.sh" "$kernel" "$kernel")
say "running the benchmark in the $kernel guest"
"$TOP/scripts/guest/run.sh" -t 3600 -m $gib -f "$modules/tabhash.ko" "${files[@]}" \
	-f "$BUILD/bin/tabhashctl:/bin/tabhashctl" "$kernel" \
	"insmod tabhash.ko ${BATCH_PATH:+batch_path=$BATCH_PATH} && cd /tmp && ${command[*]@Q}"
