# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # "seats" is the caller's
# The host's side of turns.sh, and the options that the benchmarks of whole packets share. Source it
# after lib.sh. A seat is named after the kind of its kernel. The twin is the unpatched kernel once
# more, which shows the noise.

series=${SERIES:-6.12} runs=${RUNS:-3} format=${FORMAT:-table}
[[ $format =~ ^(table|json)$ ]] || die "FORMAT is table or json, not $format"
[[ $runs =~ ^[1-9][0-9]?$ ]] || die "RUNS is a number from 1 to 99, not $runs"

# take_seat NUMBER: within run_ring.
take_seat() {
	local seat=${seats[$1]} next=${seats[($1 + 1) % ${#seats[@]}]}

	GUEST_LOG=$logs/$seat.log GUEST_WRAPPER="$TOP/benchmarks/packets/seat.sh $logs/$seat.pipe $logs/$next.pipe" \
		net_guest "${seat/twin/net}-$series" "$script" "$1" "${modules[$1]}" "${arguments[@]}" \
		>"$logs/$seat.out" 2> >(tee "$logs/$seat.err" >&2) || echo "$seat" >>"$logs/failed"
}

# run_ring NAME MODULE.c ARGUMENT...: boot a guest for each of the array "seats", in which
# benchmarks/NAME/guest.sh gets its number, the module and the arguments. Each line that they print
# goes into $BUILD/NAME-SERIES.txt, behind the run and the seat. Then print the report.
run_ring() {
	local script=$TOP/benchmarks/$1/guest.sh samples=$BUILD/$1-$series.txt logs=$BUILD/$1-$series-logs
	local arguments=("${@:3}") modules=() seat run release

	for seat in "${seats[@]}"; do
		modules+=("$("$TOP/scripts/guest/module.sh" "${seat/twin/net}-$series" "$TOP/benchmarks/$1/$2")")
	done
	rm -rf "$logs"
	mkdir "$logs"
	(cd "$logs" && mkfifo "${seats[@]/%/.pipe}")
	trap wait EXIT
	: >"$samples"
	for run in $(seq "$runs"); do
		say "run $run of $runs"
		for seat in "${!seats[@]}"; do
			take_seat "$seat" &
		done
		wait
		[ ! -e "$logs/failed" ] ||
			die "these guests failed, in this order: $(xargs <"$logs/failed"). Their logs are in $logs"
		for seat in "${seats[@]}"; do
			sed "s/^/$run $seat /" "$logs/$seat.out" >>"$samples"
		done
	done

	release=$(<"$("$TOP/scripts/guest/kernel.sh" "net-$series")/build/include/config/kernel.release")
	jq -nRr -f "$TOP/benchmarks/$1/report.jq" --arg format "$format" --argjson runs "$runs" \
		--arg cpu "$(sed -n '/^model name/ { s/.*: //p; q }' /proc/cpuinfo)" --arg kernel "$release" \
		<"$samples" || die "the report failed; the samples are in $samples, and the logs in $logs"
	rm -r "$logs"
}
