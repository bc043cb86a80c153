# SPDX-License-Identifier: GPL-2.0
# From the lines of guest.sh, each behind its run and seat, to the report of make bench-ovn.

include "figures" { search: "../packets" };

def of($seat; field): map(select(.seat == $seat) | field) | median;
def ratio($seat): ratios("net"; $seat) | median_or_null | rounded(1000);

# Seats with the same cache of masks should try as many masks, give or take 5%.
def tried_equally($seats):
	of($seats[0]; .tried) as $tried
	| map(select(.seat | IN($seats[]))) | group_by(.seat) | all(map(.tried) | median - $tried | fabs <= 0.05 * $tried);

# The noise is how far two boots of the stock kernel differed, and at least 2%.
def row:
	{
		node: .[0].node,
		work: .[0].work,
		flows: (of("net"; .flows) | round),
		masks: (of("net"; .masks) | round),
		lookups: of("net"; .lookups),
		masks_tried: of("net"; .tried),
		tuned_masks_tried: of("tuned"; .tried),
		patched_masks_tried: of("patched"; .tried),
		stock_ns: (times("net") | median),
		tuned_ns: (times("tuned") | median),
		patched_ns: (times("patched") | median),
		ratio: ratio("patched"),
		tuned: ratio("tuned"),
		over_tuned: (ratios("tuned"; "patched") | median | rounded(1000)),
		noise_percent: ([(ratios("net"; "twin")[] | ., 1 / .), 1.02] | 100 * (max - 1) | rounded(10)),
		uninitialized: ratio("uninitialized"),
		hints_alone: ratio("hints"),
		first_patch: ratio("restructured"),
		with_jhash: ratio("control"),
		comparable: (tried_equally(["net", "twin", "uninitialized", "restructured"])
			     and tried_equally(["patched", "hints", "control"]))
	}
	| (1 + .noise_percent / 100) as $noise
	| .outcome = (if .comparable | not then "unequal" elif .ratio > $noise then "gains"
		      elif .ratio < 1 / $noise then "loses" else "level" end)
	| del(.comparable);

def works: { single: "single packets", train: "trains of 8", add: "add a flow", delete: "delete a flow" };
def title: "\(.node | left(8))\(works[.work] | left(15))";
def if_packet(field): if .lookups > 0 then field else null end | fixed(1);

def line: "\(title)\(.flows | right(6))\(.masks | right(6))\(if_packet(.lookups) | right(8))"
	+ "\(if_packet(.masks_tried) | right(7))\(if_packet(.tuned_masks_tried) | right(6))"
	+ "\(if_packet(.patched_masks_tried) | right(8))"
	+ "\(.stock_ns | round | right(7))\(.tuned_ns | round | right(6))\(.patched_ns | round | right(8))"
	+ "\(.ratio | fixed(2) | right(7))\(.over_tuned | fixed(2) | right(6))"
	+ "\(.noise_percent | ceil | right(5))%  \(.outcome)";

def control_line: "\(title)\(.uninitialized | fixed(2) | right(16))\(.hints_alone | fixed(2) | right(13))"
	+ "\(.first_patch | fixed(2) | right(14))\(.with_jhash | fixed(2) | right(18))";

def text:
	"CPU     \(.cpu)",
	"Kernel  User-Mode Linux \(.kernel), stock and patched in turn, \(.runs) run\(if .runs > 1 then "s" else "" end)",
	"",
	"Times are for a whole packet, or for one flow. Lookups and masks tried are for a packet.",
	"\"Tuned\" is the stock kernel after: ovs-dpctl cache-set-size ovs-system masks-cache 4096",
	"A gain is another kernel's time over the patched. The noise is how far two stock kernels differed.",
	"",
	"                                             masks tried          nanoseconds          gain over",
	"node                    flows masks lookups  stock tuned patched  stock tuned patched  stock tuned noise",
	(.rows[] | line),
	(.rows | map(select(.first_patch)) | select(length > 0)
	 | "", "The stock time over that of each control:",
	   "node                    __uninitialized  hints alone  restructured  jhash in the map", (.[] | control_line)),
	(select(any(.rows[]; .outcome == "unequal"))
	 | "", "In an \"unequal\" row, kernels that should try as many masks did not. Run it again."),
	(select(any(.rows[]; .lookups > 0 and .noise_percent > 10)) | "", "This run was noisy: repeat it on an idle machine.");

[inputs | split(" ") | (.[4:] | map(tonumber)) as [$ns, $flows, $masks, $lookups, $tried]
 | { run: .[0], seat: .[1], node: .[2], work: .[3], $ns, $flows, $masks,
     lookups: ($lookups / 100), tried: ($tried / 100) }]
| map(.node) as $nodes
| { cpu: $cpu, kernel: $kernel, runs: $runs,
    rows: (group_by([.node, .work]) | map(row)
	   | sort_by(. as $row | [($nodes | index($row.node)), (works | keys_unsorted | index($row.work))])) }
| if $format == "json" then . else text end
