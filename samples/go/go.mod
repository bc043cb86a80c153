// SPDX-License-Identifier: GPL-2.0

module go-loader

go 1.22

require github.com/cilium/ebpf v0.17.0
