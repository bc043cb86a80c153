# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Guests take turns at being timed, so that all meet the same state of a busy machine. They pass a
# token around a ring, through consoles that seat.sh has connected. A guest that waits for it
# sleeps: polling would slow the one that is being timed.

# join_turns SEAT: seat 0 begins.
join_turns() {
	exec 7</dev/tty1 8>/dev/tty2 9>/dev/tty3
	stty -opost <&8
	stty -opost <&9
	echo joined >&9
	has_token=$(($1 == 0))
}

# The token is an empty line.
take_token() {
	local line=none

	while [ -n "$line" ]; do
		read -ru 7 line || return
	done
}

# in_turn COMMAND...: run it while the other guests wait. This fails if one of them has ended.
in_turn() {
	((has_token)) || take_token
	has_token=0
	"$@"
	echo >&8
}

# timing on|off|over. After two rounds, every guest has finished what it did before.
timing() {
	in_turn :
	in_turn :
	echo "$1" >&9
	in_turn :
}

# A guest that ends hangs up on the next. If that one is in a softirq just then, User-Mode Linux
# warns that it frees an IRQ there, which fails the guest. So once all have finished, seat.sh holds
# the consoles open.
leave_turns() {
	timing over
	in_turn :
}
