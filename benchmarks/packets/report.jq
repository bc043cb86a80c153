# SPDX-License-Identifier: GPL-2.0
# From lines of "RUN SEAT TABLE FLOWS NS" to the report of make bench-packets.
# The seats are net (unpatched), twin (the same kernel again), restructured, patched and
# uninitialized.

include "figures" { search: "./" };

def row:
	ratios("net"; "patched") as $ratios
	| {
		table: .[0].table,
		flows: .[0].flows,
		unpatched_ns: (times("net") | median),
		patched_ns: (times("patched") | median),
		ratio: ($ratios | median | rounded(1000)),
		lowest: ($ratios[0] | rounded(1000)),
		highest: ($ratios[-1] | rounded(1000)),
		first_patch: (ratios("net"; "restructured") | median_or_null | rounded(1000)),
		second_patch: (ratios("restructured"; "patched") | median_or_null | rounded(1000)),
		uninitialized: (if .[0].table | startswith("flower") then
				ratios("net"; "uninitialized") | median_or_null | rounded(1000)
			     else null end),
		twin: (ratios("net"; "twin") | map([., 1 / .] | max - 1))
	};

# The noise is how far two boots of one kernel differed: the most in this row, or the ninth decile
# of the rows with as many flows, since one row has few samples. It is at least 2%.
def judged:
	[group_by(.flows)[]
	 | (map(.twin[]) | sort | .[length * 0.9 | floor]) as $common
	 | .[] | ([.twin[], $common, 0.02] | max) as $noise
	 | del(.twin) + {
		noise_percent: (100 * $noise | rounded(10)),
		outcome: (if .ratio > 1 + $noise and .lowest > 1 then "gains"
			  elif .ratio < 1 / (1 + $noise) and .highest < 1 then "loses"
			  else "level" end)
	 }];

def titles: {
	"flower-1": "tc flower, 1 mask",
	"flower-16": "tc flower, 16 masks",
	"flowtable": "nftables flowtable"
};

def line: "\(titles[.table] | left(31))\(.flows | right(7))\(.unpatched_ns | fixed(1) | right(10))"
	+ "\(.patched_ns | fixed(1) | right(8))\(.ratio | fixed(2) | right(6))"
	+ "\(.first_patch | fixed(2) | right(6))\(.second_patch | fixed(2) | right(7))"
	+ "  \(.lowest | fixed(2)) to \(.highest | fixed(2))\(.noise_percent | ceil | right(5))%"
	+ "  \(.outcome)";

def sentence($outcome; $words):
	map(select(.outcome == $outcome) | titles[.table]) | select(length > 0)
	| "  \($words): \(join("; ")).";

def text:
	[(titles | keys_unsorted[]) as $table | .rows[] | select(.table == $table)] as $main
	| "CPU     \(.cpu)",
	  "Kernel  User-Mode Linux \(.kernel), unpatched and patched in turn, \(.runs) runs",
	  "",
	  "Nanoseconds for a whole packet. The ratio is the unpatched time over the patched. Each patch",
	  "has its own too: the first restructures the lookup and keeps jhash, and the second",
	  "changes the hash. The noise is how far two boots of one kernel differed.",
	  "table                            flows unpatched patched ratio first second  range of runs noise",
	  ($main | sort_by(.flows)[] | line),
	  ($main | map(select(.uninitialized)) | select(length > 0)
	   | "", "The ratio of the unpatched code with only __uninitialized on its masked key:",
	     (sort_by(.flows)[] | "\(titles[.table] | left(31))\(.flows | right(7))  \(.uninitialized | fixed(2))")),
	  "",
	  ($main | group_by(.flows)[]
	   | "Verdict, with \(.[0].flows) flows:",
	     sentence("gains"; "Worth carrying"),
	     sentence("level"; "No gain beyond the noise"),
	     sentence("loses"; "Slower with the patch")),
	  ($main | select(4 * (map(select(.noise_percent > 10)) | length) >= length)
	   | "This run was noisy: repeat it on an idle machine.");

[inputs | split(" ")
 | { run: .[0], seat: .[1], table: .[2], flows: (.[3] | tonumber), ns: (.[4] | tonumber) }]
| { cpu: $cpu, kernel: $kernel, runs: $runs,
    rows: (group_by([.flows, .table]) | map(row) | judged | sort_by([.flows, .table])) }
| if $format == "json" then . else text end
