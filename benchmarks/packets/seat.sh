#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# seat.sh FROM TO COMMAND...: run a guest in the ring of turns.sh, between two named pipes.
#
# While the guest says "on", it is held to one CPU. All guests are timed on the same one, because a
# busy host slows its CPUs unequally. They fill their tables on any CPU, and so at once.
#
# User-Mode Linux can overlook a token that came before the guest had opened its console, until more
# input comes. So the guest's first word, which follows the opening, is answered with some.

all=$(taskset -pc $$) all=${all##* }
guest=$$

pin() {
	read -r && echo wake >"$1"
	while read -r timing; do
		cpus=$all
		[ "$timing" != on ] || cpus=${all##*[,-]}
		[ "$timing" != over ] || exec 6<>"$1"
		taskset -pc "$cpus" $guest
	done
}

exec 9> >(pin "$1" >/dev/null 2>&1)
exec 8<>"$2" 7<"$1"
exec "${@:3}" con1=fd:7,null con2=null,fd:8 con3=null,fd:9
