#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# scratch.sh KERNEL COMMANDS: run COMMANDS as root, in a copy of the current folder, on an
# overlay of this system whose only kernel is the stock one in the cache folder KERNEL.
# If KERNEL is empty, it has none. $SYSTEM may name the root of another system than this one.
# The file /.scratch tells a script that it is in there.
# There is no network, and only what they write to ./result outlasts them.
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"

kernel=$1 commands=$2
if [ $# = 2 ]; then
	mkdir -p result layers
	as_root env "XDG_CACHE_HOME=${CACHE%/*}" "SYSTEM=${SYSTEM:-}" unshare --mount --net "$0" "$@" inside
	exit
fi

# overlay FOLDER PATH: show it at that path under $root, with writes going to memory.
overlay() {
	local layer

	layer=$(mktemp -d layers/XXXXXX)
	mkdir -p "$layer"/{upper,work} "$root$2"
	mount -t overlay -o "lowerdir=$1,upperdir=$layer/upper,workdir=$layer/work" none "$root$2"
}

root=$PWD/layers/root
mount -t tmpfs none layers
overlay "${SYSTEM:-/}" /
overlay "$CACHE" "$CACHE"
mount -t tmpfs none "$root/dev"
for device in null zero random urandom; do
	touch "$root/dev/$device"
	mount --bind "/dev/$device" "$root/dev/$device"
done
mkdir -m 1777 "$root/dev/shm"
ln -s /proc/self/fd "$root/dev/fd"
ln -s fd/0 "$root/dev/stdin"
mount -t proc none "$root/proc"
mkdir -p "$root"/{lib/modules,home/user/result}
[ -n "${SYSTEM:-}" ] || mount -t tmpfs none "$root/lib/modules"
if [ -n "$kernel" ]; then
	modules=lib/modules/$(cat "$kernel/release")
	mkdir -p "$root/$modules/kernel"
	cp "$kernel/root/$modules"/modules.* "$root/$modules"
	ln -s "$kernel/build" "$root/$modules/build"
fi
touch "$root/.scratch"
tar -c --exclude=./layers --exclude=./result . | tar -C "$root/home/user" -x
mount --bind result "$root/home/user/result"
chroot "$root" env -i -C /home/user "PATH=/usr/local/bin:/usr/bin:/usr/sbin:/bin:/sbin" sh -ec "$commands"
