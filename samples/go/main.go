// SPDX-License-Identifier: GPL-2.0

// go-loader OBJECT TABLES PROGRAM [late]: load a BPF object with cilium/ebpf, give it the tables
// that "tabhashctl tables" wrote, run the program once, and print what it returns.
package main

import (
	"errors"
	"fmt"
	"log"
	"os"

	"github.com/cilium/ebpf"
)

func check(err error) {
	var refusal *ebpf.VerifierError
	if errors.As(err, &refusal) {
		log.Fatalf("%+v", refusal)
	} else if err != nil {
		log.Fatal(err)
	}
}

// Version 0.9.1 freezes .rodata only after it has loaded the programs, so that the verifier cannot
// read the tables. This freezes it first.
func freezeEarly(spec *ebpf.CollectionSpec) ebpf.CollectionOptions {
	rodata := spec.Maps[".rodata"]
	frozen, err := ebpf.NewMap(rodata)
	check(err)
	rodata.Contents, rodata.Freeze = nil, false
	return ebpf.CollectionOptions{MapReplacements: map[string]*ebpf.Map{".rodata": frozen}}
}

// rekey puts tables into a map of TABHASH_BPF_DEFINE_MAP(). It may be called at any time.
func rekey(outer *ebpf.Map, tables []byte) {
	inner, err := ebpf.NewMap(&ebpf.MapSpec{
		Type: ebpf.Array, KeySize: 4, ValueSize: uint32(len(tables)), MaxEntries: 1,
	})
	check(err)
	defer inner.Close()
	check(inner.Put(uint32(0), tables))
	check(outer.Put(uint32(0), inner))
}

func main() {
	if len(os.Args) < 4 {
		log.Fatal("usage: go-loader OBJECT TABLES PROGRAM [late]")
	}
	spec, err := ebpf.LoadCollectionSpec(os.Args[1])
	check(err)
	tables, err := os.ReadFile(os.Args[2])
	check(err)

	// The object has TABHASH_BPF_DEFINE(hasher) and TABHASH_BPF_DEFINE_MAP(hashers).
	check(spec.RewriteConstants(map[string]interface{}{"hasher": tables}))
	var options ebpf.CollectionOptions
	if len(os.Args) == 4 {
		options = freezeEarly(spec)
	}
	loaded, err := ebpf.NewCollectionWithOptions(spec, options)
	check(err)
	rekey(loaded.Maps["hashers"], tables)

	result, _, err := loaded.Programs[os.Args[3]].Test(make([]byte, 64))
	check(err)
	fmt.Printf("%08x\n", result)
}
