// SPDX-License-Identifier: GPL-2.0

// old-go-loader OBJECT TABLES PROGRAM [late]: what samples/go does, with the API of cilium/ebpf
// 0.9.1. That version freezes .rodata after loading, which this forestalls unless it is told "late".
package main

import (
	"errors"
	"fmt"
	"log"
	"os"

	"github.com/cilium/ebpf"
)

func must[T any](result T, err error) T {
	var refusal *ebpf.VerifierError
	if errors.As(err, &refusal) {
		log.Fatalf("%+v", refusal)
	} else if err != nil {
		log.Fatal(err)
	}
	return result
}

func main() {
	spec := must(ebpf.LoadCollectionSpec(os.Args[1]))
	tables := must(os.ReadFile(os.Args[2]))
	must(0, spec.RewriteConstants(map[string]any{"hasher": tables}))

	var options ebpf.CollectionOptions
	if late := len(os.Args) > 4; !late {
		rodata := spec.Maps[".rodata"]
		options.MapReplacements = map[string]*ebpf.Map{".rodata": must(ebpf.NewMap(rodata))}
		rodata.Contents, rodata.Freeze = nil, false
	}
	loaded := must(ebpf.NewCollectionWithOptions(spec, options))

	inner := must(ebpf.NewMap(&ebpf.MapSpec{
		Type: ebpf.Array, KeySize: 4, ValueSize: uint32(len(tables)), MaxEntries: 1,
	}))
	must(0, inner.Put(uint32(0), tables))
	must(0, loaded.Maps["hashers"].Put(uint32(0), inner))

	result, _, err := loaded.Programs[os.Args[3]].Test(make([]byte, 64))
	fmt.Printf("%08x\n", must(result, err))
}
