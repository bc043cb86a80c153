// SPDX-License-Identifier: GPL-2.0

// go-loader OBJECT TABLES PROGRAM: load a BPF object with cilium/ebpf, give it the tables that
// "tabhashctl tables" wrote, run the program once, and print what it returns.
//
// Build it with "go mod tidy && go build".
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
	if len(os.Args) != 4 {
		log.Fatal("usage: go-loader OBJECT TABLES PROGRAM")
	}
	spec, err := ebpf.LoadCollectionSpec(os.Args[1])
	check(err)
	tables, err := os.ReadFile(os.Args[2])
	check(err)
	name := os.Args[3]
	if spec.Programs[name] == nil {
		log.Fatalf("%s has no program %s", os.Args[1], name)
	}

	// TABHASH_BPF_DEFINE(hasher) is filled before loading.
	if hasher := spec.Variables["hasher"]; hasher != nil {
		check(hasher.Set(tables))
	}
	loaded, err := ebpf.NewCollection(spec)
	check(err)
	defer loaded.Close()
	// TABHASH_BPF_DEFINE_MAP(hashers) is filled afterwards.
	if hashers := loaded.Maps["hashers"]; hashers != nil {
		rekey(hashers, tables)
	}

	result, _, err := loaded.Programs[name].Test(make([]byte, 64))
	check(err)
	fmt.Printf("%08x\n", result)
}
