# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034 # for the tests
# What the tests of installing the replacement modules share. Such a test starts on this machine, runs
# itself again in a scratch system, and there takes snapshots. A guest then passes traffic with each.
# Builds are slow, so each case goes on from the one before.
# shellcheck source=userspace-tests/ktap.sh
. "$TOP/userspace-tests/ktap.sh"

home=/home/user

# On this machine

download() {
	local package

	cd "$1" || exit
	for package in linux-{image,headers}-"$release"; do
		# shellcheck disable=SC2046 # several packages
		apt_in get -qq download "$package" $(depends "$package" '^linux-(base|binary|compiler|modules|headers|kbuild)')
	done
	# A newer source reaches the mirror before its kernel has been signed.
	apt_in get -qq download "linux-source-$series=$(deb_version "linux-headers-$release")"
}

# prepare KERNEL [SUITE]: go to a new folder, with the project and that kernel's packages.
prepare() {
	# shellcheck source=scripts/lib.sh
	. "$TOP/scripts/lib.sh"
	need deb dkms packets qemu
	guest_kernel=$1
	kernel=$("$TOP/scripts/guest/kernel.sh" "$1")
	release=$(<"$kernel/release")
	series=$(cut -d. -f1,2 <<<"$release")
	work=$(mktemp -d)
	trap 'rm -rf "$work"' EXIT
	cd "$work" || exit
	copy_project project
	SUITE=${2:-$(suite_for "${1#stock-}" "linux-source-$series")}
	packages=$(cached "packages-${kernel##*/}" download)
	ln -s "$packages" debs
	SUITE=''
}

# nested NUMBER NAME COMMAND...: its KTAP, as one test of ours.
nested() {
	"${@:3}" | sed 's/^/    /' && echo "ok $1 $2" || echo "not ok $1 $2"
}

boot_snapshots() {
	local ovs program files=()

	[ -d result/replaced ] || return
	programs ovs-tunnel
	ovs=$("$TOP/scripts/guest/ovs.sh")
	sed -n '/^    systemctl stop/,/^$/p' "$TOP/Documentation/operators.rst" >steps
	sed -n '/^    sample() /,/^$/p' "$TOP/Documentation/operators.rst" >recipe
	for program in "$ovs"/bin/{ovs-{appctl,dpctl,ofctl,vsctl,vswitchd},ovsdb-{server,tool}} \
		"$BUILD/bin/ovs-tunnel" $(command -v ip tc kmod dash); do
		files+=(-f "$program:/usr/bin/${program##*/}")
	done
	LD_LIBRARY_PATH=$ovs/lib "$TOP/scripts/guest/run.sh" -t 1500 "${files[@]}" -f steps -f recipe -f result \
		-l "$BUILD/test/replacements-$guest_kernel.console" -a openvswitch.from_the_command_line=1 \
		-a 'random.trust_cpu=off random.trust_bootloader=off' \
		-f "$ovs/usr/share/openvswitch/vswitch.ovsschema" -f "$TOP/userspace-tests/ktap.sh:/tests/ktap.sh" \
		-f "$TOP/userspace-tests/guest:/tests" "$guest_kernel" \
		"LD_LIBRARY_PATH='$ovs/lib' /tests/replacements.sh"
}

# run_inside ARGUMENT...: run this script with them in the scratch system, and then the guest.
run_inside() {
	mkdir -p "$BUILD/test"
	printf 'KTAP version 1\n1..2\n'
	nested 1 installing "$TOP/userspace-tests/host/scratch.sh" '' \
		"TOP=$home/project release=$release series=$series CASES='${CASES:-}' project/userspace-tests/host/${0##*/} $*"
	nested 2 booting boot_snapshots
}

# In the scratch system

modules=/lib/modules/${release:-} names=(openvswitch cls_flower)

# quietly COMMAND...: it must succeed. Its output is in the file "log".
quietly() { DEBIAN_FRONTEND=noninteractive "$@" >log 2>&1 || fail "$*: $(tail -n 40 log)"; }

apt_install() { quietly apt-get -y --no-install-recommends -o APT::Sandbox::User=root install "$@"; }

# Most drivers are left out, and the initramfs stays small.
install_kernel() {
	printf '%s\n' path-exclude='*/kernel/'{drivers,fs,sound}'/*' \
		path-include='*/kernel/drivers/net/'{veth,geneve,vxlan}'*' >/etc/dpkg/dpkg.cfg.d/few-drivers
	printf '%s\n' MODULES=list COMPRESS=gzip RESUME=none >/etc/initramfs-tools/conf.d/small
	apt_install "$home"/debs/linux-[!s]*.deb "$@"
}

# snapshot NAME [CAUSE]: keep what a boot needs of this system. With CAUSE, the stock modules must load,
# and the log must give that cause. The cause "none" stands for no line in the log at all.
snapshot() {
	local to=$home/result/$1 path

	mkdir -p "$to/lib/modules/$release" "$to"/{etc/modprobe.d,usr/{,local/}lib}
	cp "$modules"/modules.* "$to/lib/modules/$release"
	for path in "${names[@]}" vport-{geneve,gre,vxlan} veth geneve sch_ingress act_gact nf_conntrack_netlink tabhash; do
		modprobe -S "$release" --ignore-install --show-depends "$path" 2>/dev/null || :
	done | sed -n "s|^insmod .*/$release/\([^ ]*\).*|\1|p" | sort -u |
		(cd "$modules" && xargs cp --parents -t "$to/lib/modules/$release")
	for path in /usr/{,local/}lib/tabhash-net /etc/tabhash-net.off; do
		[ ! -e "$path" ] || cp -a "$path" "$to$path"
	done
	find /{etc,lib}/modprobe.d -name '*tabhash*' -exec cp -t "$to/etc/modprobe.d" {} +
	echo "${2:-}" >"$to/cause"
	# An equal snapshot need not be booted again.
	for path in "$home"/result/*/; do
		if [ "$path" != "$to/" ] && diff -rq "$path" "$to" >/dev/null; then
			echo "the system is as in the snapshot $(basename "$path")"
			rm -r "$to"
			return
		fi
	done
}

# has_replacements: and the guest is to start from them.
has_replacements() {
	tabhash-net status >said && status=0 || status=$?
	((!status)) || fail "$(cat said)"
	has said "${release/+/.}: has replacements"
	snapshot "$1"
}

# stays_stock NAME CAUSE
stays_stock() {
	refused 1 "openvswitch: stock .*$2" sh -c 'tabhash-net status >&2'
	snapshot "$1" "$2"
}

a_livepatch_is_built_for_the_guest() {
	cp "$TOP/userspace-tests/modules/tabhash_livepatch.c" .
	echo 'obj-m := tabhash_livepatch.o' >Kbuild
	quietly make -C "$modules/build" "M=$PWD" modules
	cp tabhash_livepatch.ko "$home/result"
}

stock_modules_are_as_shipped() {
	dpkg-query -Wf '${Package}\n' "linux-*$release*" | xargs dpkg --verify >changed 2>/dev/null || :
	lacks changed 'net/openvswitch/|cls_flower'
	expect "$(modinfo -k "$release" -n "${names[@]}" | grep -c "$modules/kernel/")" 2
}

nothing_is_left() {
	expect "$(find /etc /usr/{lib,local,sbin,src,share} /lib/modprobe.d /var/{cache,lib} -maxdepth 3 \
		-path /var/lib/dpkg -prune -o -name '*tabhash-net*' -print)" ''
	stock_modules_are_as_shipped
}
