# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # "resume" is the caller's
# Running one job of test.sh, which defines the function "job". A job that passes is recorded in the
# cache, under the digest of its inputs. If $resume is set, a job with such a record is skipped.

inputs() { "$TOP/scripts/job-inputs.sh" "$1" || echo unknown; }

# run_job NAME: run it, print its line, and leave its counts in build/test/NAME.counts.
run_job() {
	local out=$BUILD/test/$1 start=$SECONDS before status passed failed skipped

	before=$(inputs "$1")
	local record=$CACHE/passed/$1-$before
	# These settings make a job do something other than its whole, usual work.
	[ -z "${TESTS:-}${CASES:-}${FUZZ_RUNS:-}${CAPTURES:-}" ] || before=unknown
	if [[ $resume && $before != unknown && -s $record ]]; then
		cp "$record" "$out.counts"
		printf '%-15s skipped: it has passed with these files, kernels and compilers\n' "$1:"
		return
	fi

	say "testing $1"
	# The job must not run inside a condition, where the shell would ignore -e.
	set +e
	(set -e; job "$1") >"$out.ktap"
	status=$?
	set -e
	"$TOP/scripts/tally.sh" "$out.ktap" >"$out.report"
	read -r passed failed skipped < <(tail -n 1 "$out.report")
	((failed || !status)) || failed=1
	((!failed)) || head -n -1 "$out.report" | grep -vF -e '[PASSED]' -e '[SKIPPED]' -e ' ====' || :
	printf '%-15s %3d ok, %d not ok, %d skipped, %d s\n' \
		"$1:" "$passed" "$failed" "$skipped" $((SECONDS - start))
	echo "$passed $failed" >"$out.counts"

	if ((failed)); then
		rm -f "$record"
	elif [[ $before != unknown && $before == "$(inputs "$1")" ]]; then
		install -Dm644 "$out.counts" "$record"
	fi
}
