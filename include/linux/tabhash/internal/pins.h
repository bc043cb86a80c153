/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Known answers of seed format 1, for the tests of the module, the library and BPF. Users'
 * stored seeds depend on them, so they never change.
 *
 * The seed is the bytes 0 to 31. Strings and flow keys are cut from the bytes 3, 10, 17 and so
 * on, modulo 256; a flow's protocol is then set to 6.
 */
#ifndef _LINUX_TABHASH_PINS_H
#define _LINUX_TABHASH_PINS_H

#define PINNED_U32	0xe573abac	/* of 0x01234567 */
#define PINNED_U64	0x5b649187	/* of 0x0123456789abcdef */
#define PINNED_FLOW4	0x0a007647
#define PINNED_FLOW6	0x75dfcf50
/* The XOR of the symmetric hashes of 16 flows, which begin 13 bytes apart */
#define PINNED_BOTH4	0x8831c52f
#define PINNED_BOTH6	0x99f1783f
#define PINNED_WEIGHTED	0xffcb0b17ecd5dc76ULL	/* tabhash_weighted_score(1, 2, 3) */

static const struct {
	unsigned int len;
	unsigned int hash;
} string_pins[] = {
	{ 0, 0x7957ce94 }, { 1, 0x62d29577 }, { 3, 0x6637b0e5 }, { 4, 0x28012b56 },
	{ 8, 0x3f2c00be }, { 9, 0x2c31c72f }, { 16, 0xb12be246 }, { 17, 0x8d641be4 },
	{ 40, 0xfd0a2970 }, { 64, 0x2f2c64f5 }, { 65, 0xcc63edb8 }, { 512, 0x65a9314f },
	{ 513, 0x318f7c7e }, { 1500, 0x3d23177b },
};

/* The key is the top bits of 0x0123456789abcdef. Flows are in zone 7; the bytes are 600. */
static const struct {
	const char *scheme;
	unsigned long long key, flow4, flow6, bytes;
} scheme_pins[] = {
	{ "simple32", 0xeda63f1b, 0xfed63efc, 0xd826bca9, 0x5cc20651 },
	{ "twisted32", 0x6f0e5ae2, 0x65da43de, 0x0773bbff, 0x16055618 },
	{ "mixed32", 0x172aed9f, 0x5206bad1, 0x33dddeb0, 0x623139a9 },
	{ "tornado32", 0xd55a4974, 0x43539e8e, 0xe250ff42, 0x40a7fe2b },
	{ "perm32", 0x61fbb3da, 0x09652219, 0x5e6b89f6, 0x8f1c9cf8 },
	{ "double4", 0x5ef8eebe, 0x2c969072, 0x2f6673bb, 0x6343fb29 },
	{ "double20", 0xf071b452, 0xccf229f1, 0xa52da51a, 0xaf4b022d },
	{ "simple64", 0x802ca55320d2d8d2, 0x3e067e9d3169e985,
	  0x71502a73ca8067cd, 0xedc483d8fa3ba1a8 },
	{ "twisted64", 0xbe376f2361bce409, 0xd2e3fd04ae7b8ee3,
	  0x78ff6d4e90133278, 0xc9fde36e82e75789 },
	{ "mixed64", 0x2f5accca74d97ffd, 0xc1568429565074d8,
	  0xe206d3ee151ae057, 0x8844d167ed4e4dc6 },
	{ "gen", 0x86f112f4, 0x39c70974, 0xeee731fd, 0x3ae8fabb },
	{ "recursive32", 0xa848a5c1, 0xb9e76685, 0xdfcbea91, 0xfa95076f },
};

#endif /* _LINUX_TABHASH_PINS_H */
