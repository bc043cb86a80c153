# SPDX-License-Identifier: GPL-2.0
# For the reports on guests that take turns. A sample is an object with a run, a seat and ns.

def median: sort | (.[(length - 1) / 2 | floor] + .[length / 2 | floor]) / 2;
def rounded($scale): if . then . * $scale | round / $scale else . end;
def times($seat): map(select(.seat == $seat).ns);
def median_or_null: if length > 0 then median else null end;

# For each run, the median over its turns of one seat's time over another's.
def ratios($over; $under):
	[group_by(.run)[] | [times($over), times($under)] | select(all(length > 0))
	 | transpose | map(.[0] / .[1]) | median] | sort;

def fixed($digits): if . == null then "-" else
	pow(10; $digits) as $scale | (. * $scale | round) as $whole
	| "\($whole / $scale | floor).\($whole % $scale + $scale | tostring | .[1:])" end;
def right($width): tostring | (" " * ($width - length) // "") + .;
def left($width): . + (" " * ($width - length) // "");
