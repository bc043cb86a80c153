#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# make test and, with the argument "all", make test-all. ONLY='name ...' picks jobs, and
# TESTS='name ...' picks tests of userspace-tests/guest for them, with commas before arguments.
# AT_ONCE jobs run together. make test-all skips a job that has passed with the same inputs, unless
# FRESH=1.
# A job prints KTAP, which is kept in build/test.
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

[ -n "${ISOLATED:-}" ] || exec "$TOP/scripts/isolated.sh" "$0" "$@"

tests=$TOP/userspace-tests
at_once=${AT_ONCE:-2}
jobs=(uml captures lists library loads verdict patches checks users setup resume quality)
# The longest jobs come first, so that the others run beside them.
more=(ovs-suites-{1,2} debug net-smp builds patched-6.12 net-dkms-{6.1,6.12,newest} tree-{arm64,i386,s390}
	uml-smp kcsan net-make net-deb stock-{5.10,6.1,6.12,rt,newest} install patches-newest many-cpus faults
	many-cpus-cgroup sockets movable cgroup-v1 detectors litmus advice flow-limit tshark converters go)

modules_for() {
	local kunit=m

	[[ $1 != stock-* ]] || kunit=n
	"$TOP/scripts/guest/modules.sh" "$1" "$1" CONFIG_TABHASH_KUNIT_TEST=$kunit \
		CONFIG_TABHASH_SAMPLES=m TABHASH_TEST_MODULES=m
}

# in_guest KERNEL SPEED TEST...
in_guest() {
	local kernel=$1 speed=$2 modules file files=()
	local kernels_own='veth|llc|stp|bridge|br_netfilter|zram|zsmalloc|lz4(hc)?_compress|lzo-rle'

	shift 2
	# shellcheck disable=SC2086 # several tests
	[ -z "${TESTS:-}" ] || { set -- $TESTS; set -- "${@//,/ }"; }
	modules=$(modules_for "$kernel")
	while read -r file; do
		files+=(-f "$file")
	done < <(find "$modules" -name '*.ko'
		find "$modules/.kernel/"{root/lib/,build/net} -regextype egrep \
			-regex ".*/($kernels_own)\.ko(\.xz)?" 2>/dev/null)
	for file in debugfs agree balancer; do
		files+=(-f "$BUILD/bin/$file:/tests/$file")
	done
	for file in "$BUILD"/bin/{traffic,tabhashctl,xdp-lb,few-caps,idle-sockets} ${GO_LOADER:+"$GO_LOADER"} \
		"$(command -v jq)" "$(command -v bpftool)"; do
		files+=(-f "$file:/bin/${file##*/}")
	done
	[ -z "${BOOT_ARGUMENT:-}" ] || files+=(-a "$BOOT_ARGUMENT")
	files+=(-f "$BUILD/bpf/userspace-tests/agree/loaders.bpf.o" -f "$BUILD/bpf/map-only.bpf.o")
	if [ "$speed" != debug ] && file=$("$TOP/scripts/real-capture.sh"); then
		files+=(-f "$file")
	fi
	"$TOP/scripts/guest/run.sh" -t 2400 -l "$BUILD/test/$name.console" "${files[@]}" \
		-f "$tests/ktap.sh:/tests/ktap.sh" -f "$tests/guest:/tests" -f "$BUILD/captures" \
		-f "$(command -v ip):/usr/bin/ip" "$kernel" \
		"SPEED=$speed ${GUEST_ENV:-} /tests/all.sh ${*@Q}"
}

job() {
	local selftests=(debugfs flowmeter.sh lifecycle.sh map.sh map-memory.sh map-cgroups.sh uniform.sh)
	local bpf=(agree.sh\ {/tests/agree,'few-caps /tests/agree',/tests/balancer} loaders.sh xdp.sh)

	case $1 in
	uml) in_guest uml native kunit.sh\ {scalar,avx2,avx512} "${selftests[@]}" "${bpf[@]}" tabhashctl.sh ;;
	debug) in_guest debug debug kunit.sh\ {auto,avx2} "${selftests[@]}" ;;
	faults)
		GUEST_ENV=FAIL_SLAB=1 in_guest debug debug \
			'debugfs -t '{every_allocation_may_fail,a_load_survives_every_slab_failure}
		;;
	kcsan) GUEST_ENV=RACE_SECONDS=15 in_guest kcsan emulated map.sh ;;
	uml-smp)
		GUEST_ENV='RACE_SECONDS=8 CPUS=2' in_guest uml-smp native kunit.sh\ auto "${selftests[@]}" tabhashctl.sh
		;;
	stock-*) in_guest "$1" emulated "${selftests[@]}" "${bpf[@]}" tabhashctl.sh lockdown.sh ;;
	many-cpus)
		# Later kernels do not believe in more CPUs than the firmware lists.
		GUEST_ENV='POSSIBLE=0-254 CASES=a_thousand_maps_that_share_take_little' \
			BOOT_ARGUMENT=possible_cpus=255 in_guest stock-6.1 emulated map-memory.sh
		;;
	many-cpus-cgroup)
		GUEST_ENV=CASES=a_hasher_that_does_not_fit_is_tried_ever_more_rarely \
			BOOT_ARGUMENT=possible_cpus=255 in_guest stock-6.1 emulated map-cgroups.sh
		;;
	sockets)
		GUEST_ENV=CASES=beside_idle_sockets BOOT_ARGUMENT=mem=470M in_guest stock-newest emulated map-memory.sh
		;;
	movable)
		GUEST_ENV=CASES=with_most_memory_movable BOOT_ARGUMENT=kernelcore=200M \
			in_guest stock-6.1 emulated map-memory.sh
		;;
	cgroup-v1) GUEST_ENV=CASES=in_a_cgroup_v1_with_a_limit_on_swap in_guest stock-6.1 emulated map-cgroups.sh ;;
	checks) "$tests/host/checks.sh" uml "$(modules_for uml)" ;;
	users) "$tests/host/users.sh" "$(modules_for uml)" ;;
	detectors) "$tests/host/checks.sh" debug "$(modules_for debug)" "$(modules_for kcsan)" ;;
	quality) "$TOP/scripts/quality.sh" -q -k ;;
	advice) "$TOP/scripts/quality.sh" -k -e advice ;;
	flow-limit) "$tests/host/captures.sh" limit ;;
	tshark) need tshark && "$tests/host/tshark.sh" ;;
	converters) need tshark converters packets && "$tests/host/converters.sh" ;;
	go) "$TOP/scripts/go-sample.sh" && GO_LOADER=$BUILD/bin/go-loader in_guest uml native 'loaders.sh go' ;;
	install) need deb dkms && "$tests/host/install.sh" ;;
	net-dkms-*) "$tests/host/net-dkms.sh" "${1##*-}" ;;
	ovs-suites-*) "$tests/host/ovs-suites.sh" "${1##*-}" ;;
	patched-*) "$tests/host/patched.sh" "${1#*-}" ;;
	tree-*) "$TOP/scripts/guest/in-tree.sh" "${1#tree-}" ;;
	*) "$tests/host/$1.sh" ;;
	esac
}

[[ $at_once =~ ^[1-9][0-9]?$ ]] || die "AT_ONCE is a number from 1 to 99, not $at_once"
for name in ${ONLY:-}; do
	[[ " ${jobs[*]} ${more[*]} " == *" $name "* ]] ||
		die "no job '$name'; there are: ${jobs[*]} ${more[*]}"
done
[ "${1:-}" != all ] || jobs+=("${more[@]}")
[ -z "${ONLY:-}" ] || read -ra jobs <<<"$ONLY"

need base
need kernel test bpf patches
programs tabhashctl debugfs traffic fuzz verdict bound xdp-lb agree balancer few-caps idle-sockets
"$tests/host/forms.sh" "$BUILD/captures"
mkdir -p "$BUILD/test"

# shellcheck source=scripts/run-job.sh
. "$TOP/scripts/run-job.sh"
resume=${1:-}
[ "${FRESH:-0}" = 0 ] || resume=''

# Background jobs ignore Ctrl-C, so it is passed on as TERM.
trap 'trap "" TERM; kill -TERM 0; exit 130' INT
for name in "${jobs[@]}"; do
	rm -f "$BUILD/test/$name.counts"
	while (($(jobs -pr | wc -l) >= at_once)); do
		wait -n || :
	done
	run_job "$name" &
done
wait

all_passed=0 all_failed=0
for name in "${jobs[@]}"; do
	read -r passed failed <"$BUILD/test/$name.counts" || passed=0 failed=1
	all_passed=$((all_passed + passed)) all_failed=$((all_failed + failed))
done
echo "$all_passed passed, $all_failed failed"
if [ -z "${1:-}${ONLY:-}" ]; then
	echo "Left to make test-all, or to make test ONLY=name: ${more[*]}" | fmt -w 100
fi
((!all_failed))
