#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# make compare
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

need base compare
programs compare
capture=$("$TOP/scripts/real-capture.sh") || say "no real.pcap; using random flows"
"$BUILD/bin/compare" ${capture:+"$capture"}
