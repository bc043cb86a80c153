#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The verdict of make bench, on made-up results.
# shellcheck source=userspace-tests/ktap.sh
. "$TOP/userspace-tests/ktap.sh"

# rows 'SUITE KEY' MODE JHASH_NS SPREAD: we take 10 ns, and a slower form of jhash takes 90.
rows() {
	for row in 'tabhash 10' 'jhash2 90' "jhash_3words $3" 'siphash 99' 'hsiphash 70' 'hsiphash/13 60'; do
		echo "$1 generated $2 $row $4 ${row#* } 1"
	done
}

# judge JHASH_NS SPREAD: the output for an IPv4 flow that was just written, as one line.
judge() { rows 'hash flow4' written "$@" | "$BUILD/bin/verdict" | tr '\n' ' ' >out; }

a_win_is_against_the_fastest_jhash() {
	judge 15 1
	has out 'IPv4 flow +10.0 +99.0 +60.0 +15.0 +jhash_3words +1.50 +5% +wins'
	has out 'On keys just written tabhash wins on IPv4\.'
	lacks out 'is level|loses|noisy'
}

a_loss() {
	judge 8 1
	has out 'On keys just written tabhash loses on IPv4\.'
	lacks out 'wins|is level'
}

a_small_difference_is_level() {
	for ns in 9.6 10 10.4; do
		judge $ns 0
		has out 'tabhash is level on IPv4\.'
		lacks out 'wins|loses|noisy'
	done
}

noise_hides_a_difference_and_is_named() {
	judge 12 30
	has out 'tabhash is level on IPv4\. This run was noisy'
	judge 20 30
	has out 'tabhash wins on IPv4\. This run was noisy'
}

sentences_list_each_outcome() {
	{
		rows 'hash flow4' written 20 1
		rows 'hash flow6' written 20 1
		rows 'map 16B/1000' written_hit 20 1
		rows 'table 40B/1000' written_hit 10 1
		rows 'hash flow4' pressure 10 1
		rows 'hash flow6' pressure 10 1
		rows 'hash flow4' cold_l2 5 1
	} | "$BUILD/bin/verdict" | tr '\n' ' ' >out
	has out 'written tabhash wins on IPv4, IPv6 and the IPv4 map; is level on rhashtable\.'
	has out 'With L1 busy tabhash is level in every row\.'
	has out 'cold caches tabhash loses on IPv4\.'
	lacks out 'On resting keys'
}

the_cost_of_writing_is_shown() {
	printf 'hash flow%s generated written empty %s 1 0.1 1\n' 4 0.8 6 1.2 | "$BUILD/bin/verdict" >out
	has out 'just been written .without a hash: 0.8 ns for IPv4, 1.2 for IPv6'
}

# Every row, every sentence and the warning. The spread of flows adds two lines.
the_longest_verdict_fits() {
	local ns=(5 10 20) n=0

	for key in 'hash flow'{4,6} 'batch flow4/64' 'table 40B/1000' 'map '{16B/1000,40B/1000{,000}}; do
		for mode in written pressure throughput cold_l2 {written,pressure,cold,burst}_hit; do
			rows "$key" "$mode" "${ns[n % 3]}" 40
		done
		n=$((n + 1))
	done | "$BUILD/bin/verdict" >out
	expect "$(grep -cE '^  .* (wins|level|loses)$' out)" 17
	within "$(wc -l <out)" 25 47
}

the_saving_of_a_lookup_is_given_in_nanoseconds() {
	{
		echo '# rounds=3 key_len=23 entries=4321 batch_path=scalar'
		rows 'table 23B/4321' written_hit 12.5 1
		rows 'table 23B/4321' cold_hit 4 1
		rows 'map 23B/4321' written_hit 9 1
		rows 'map 23B/4321' cold_hit 50 1
	} | "$BUILD/bin/verdict" | tr '\n' ' ' >out
	has out 'One lookup in 23B/4321,'
	has out 'rhashtable with tabhash saves 2.5 ns with warm caches, and loses 6.0 ns with cold'
	has out 'flow map loses 1.0 ns with warm caches, and saves 40.0 ns with cold'
	has out 'just written tabhash wins on your rhashtable; loses on your map\.'
}

no_verdict_without_real_times() {
	rows 'hash flow4' throughput 20 1 | "$BUILD/bin/verdict" emulated >out
	has out '^No verdict: this processor is emulated'
	"$BUILD/bin/verdict" </dev/null >out
	has out '^No verdict: the run has none'
}

run_cases a_win_is_against_the_fastest_jhash a_loss a_small_difference_is_level \
	noise_hides_a_difference_and_is_named sentences_list_each_outcome \
	the_cost_of_writing_is_shown the_longest_verdict_fits the_saving_of_a_lookup_is_given_in_nanoseconds \
	no_verdict_without_real_times
