# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Guests take turns at being timed, so that all meet the same state of a busy machine.
# They signal each other with empty files, in a folder of the host.

# join_turns FOLDER SEAT SEATS: seats are numbered from 0.
join_turns() {
	turns=/run/turns me=$2 seats=$3 turn=0
	mkdir $turns
	busybox mount -t hostfs -o "$1" none $turns
	# Reading from this pipe is a way to sleep without starting a program.
	exec 8<> <(:)
}

tell() { : >"$turns/$me.$1.$turn"; }

# hear WORD [SEAT]: wait until that seat, or every seat, has told it.
hear() {
	local seat

	for ((seat = ${2:-0}; seat <= ${2:-seats - 1}; seat++)); do
		until [ -e "$turns/$seat.$1.$turn" ]; do
			[ ! -e "$turns/stop" ] || exit 1
			read -rt 0.02 -u 8 || :
		done
	done
}

# in_turn COMMAND...: run it while the other guests wait. Each turn, the next seat goes first.
in_turn() {
	turn=$((turn + 1))
	((me == turn % seats)) || hear ended $(((me + seats - 1) % seats))
	"$@"
	tell ended
	hear ended $(((turn + seats - 1) % seats))
}

# timing on|off: see pin.sh.
timing() {
	tell "$1"
	hear "$1"
	echo "$1" >"$turns/$me.timing"
	read -rt 0.2 -u 8 || :
	in_turn :
}
