#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Build samples/go into build/bin/go-loader, with the cilium/ebpf and the Go of Debian unstable.
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

is_debian || die "this takes Debian's packages; elsewhere, run go mod tidy and go build in samples/go"
SUITE=sid
compiler=$(depends golang-go '^golang-.*-go$')
packages=("$compiler" "${compiler%-go}-src" golang-github-cilium-ebpf-dev golang-golang-x-sys-dev)

unpack() {
	local package

	for package in "${packages[@]}"; do
		deb_unpack "$package" "$1"
	done
}

versions=$(for package in "${packages[@]}"; do deb_version "$package"; done)
root=$(cached "go-$(digest <<<"$versions")" unpack)
say "building samples/go with cilium/ebpf $(deb_version golang-github-cilium-ebpf-dev)"

# A copy of the sample's go.mod points to those packages, so that Go downloads nothing.
mkdir -p "$BUILD/bin" "$BUILD/go-sample"
cp "$TOP"/samples/go/{go.mod,main.go} "$BUILD/go-sample"
cd "$BUILD/go-sample"
for module in github.com/cilium/ebpf golang.org/x/sys; do
	echo "replace $module => $root/usr/share/gocode/src/$module"
done >>go.mod
GOROOT=$(echo "$root"/usr/lib/go-*)
export GOROOT GOCACHE=$root/cache GOPATH=$PWD/path GOPROXY=off GOTOOLCHAIN=local CGO_ENABLED=0
"$GOROOT/bin/go" build -mod=mod -buildvcs=false -o "$BUILD/bin/go-loader"
