#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# pin.sh COMMAND...: run a guest, and hold it to one CPU while the file $TIMING says "on".
# All guests are timed on the same CPU, because a busy host slows its CPUs unequally. They fill
# their tables on any CPU, so that they can do that at once.

all=$(taskset -pc $$) all=${all##* }
guest=$$ last=off
while kill -0 $guest; do
	read -r now <"$TIMING"
	if [ -n "$now" ] && [ "$now" != "$last" ]; then
		cpus=$all last=$now
		[ "$now" = off ] || cpus=${all##*[,-]}
		taskset -pc "$cpus" $guest
	fi
	sleep 0.1
done >/dev/null 2>&1 &
exec "$@"
