# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # "seats" is the caller's
# The host's side of turns.sh, and the options that the benchmarks of whole packets share. Source it
# after lib.sh. A seat is named after the kind of its kernel. The twin is the unpatched kernel once
# more, which shows the noise. The seat "tuned" has that kernel too.

series=${SERIES:-6.12} runs=${RUNS:-3} format=${FORMAT:-table} samples=${SAMPLES:-}
[[ $format =~ ^(table|json)$ ]] || die "FORMAT is table or json, not $format"
[[ $runs =~ ^[1-9][0-9]?$ ]] || die "RUNS is a number from 1 to 99, not $runs"
[[ $samples =~ ^([1-9][0-9]?)?$ ]] || die "SAMPLES is a number from 1 to 99, not $samples"

kernel_of() { [[ $1 == @(twin|tuned) ]] && echo "net-$series" || echo "$1-$series"; }

# take_seat NUMBER: within run_ring.
take_seat() {
	local seat=${seats[$1]} next=${seats[($1 + 1) % ${#seats[@]}]}

	GUEST_LOG=$logs/$seat.log GUEST_WRAPPER="$TOP/benchmarks/packets/seat.sh $logs/$seat.pipe $logs/$next.pipe" \
		net_guest "$(kernel_of "$seat")" "$script" "$1" "$samples" "${arguments[@]}" \
		>"$logs/$seat.out" 2> >(tee "$logs/$seat.err" >&2) || echo "$seat" >>"$logs/failed"
}

# run_ring NAME ARGUMENT...: boot a guest for each of the array "seats", in which
# benchmarks/NAME/guest.sh gets its number, $samples and the arguments. Each line that they print
# goes into $BUILD/NAME-SERIES.txt, behind the run and the seat. Then print the report.
run_ring() {
	local script=$TOP/benchmarks/$1/guest.sh lines=$BUILD/$1-$series.txt logs=$BUILD/$1-$series-logs
	local arguments=("${@:2}") seat run release

	for seat in "${seats[@]}"; do
		"$TOP/scripts/guest/kernel.sh" "$(kernel_of "$seat")" >/dev/null
	done
	rm -rf "$logs"
	mkdir "$logs"
	(cd "$logs" && mkfifo "${seats[@]/%/.pipe}")
	trap wait EXIT
	: >"$lines"
	for run in $(seq "$runs"); do
		say "run $run of $runs"
		for seat in "${!seats[@]}"; do
			take_seat "$seat" &
		done
		wait
		[ ! -e "$logs/failed" ] ||
			die "these guests failed, in this order: $(xargs <"$logs/failed"). Their logs are in $logs"
		for seat in "${seats[@]}"; do
			sed "s/^/$run $seat /" "$logs/$seat.out" >>"$lines"
		done
	done

	release=$(<"$("$TOP/scripts/guest/kernel.sh" "net-$series")/build/include/config/kernel.release")
	jq -nRr -f "$TOP/benchmarks/$1/report.jq" --arg format "$format" --argjson runs "$runs" \
		--arg cpu "$(sed -n '/^model name/ { s/.*: //p; q }' /proc/cpuinfo)" --arg kernel "$release" \
		<"$lines" || die "the report failed; the samples are in $lines, and the logs in $logs"
	rm -r "$logs"
}
