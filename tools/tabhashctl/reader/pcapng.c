// SPDX-License-Identifier: GPL-2.0
/* pcapng, which libpcap refuses as soon as two interfaces differ in link type. */

#include <byteswap.h>
#include <stdlib.h>
#include <string.h>

#include "packet.h"
#include "pcapng.h"

#define BLOCK_SECTION		0x0a0d0d0a
#define BLOCK_INTERFACE		1
#define BLOCK_OLD_PACKET	2
#define BLOCK_SIMPLE_PACKET	3
#define BLOCK_PACKET		6
#define BYTE_ORDER_MAGIC	0x1a2b3c4d

#define MAX_BLOCK		(16 << 20)
#define MAX_INTERFACES		65536
#define FRAME			12	/* a block's type, and its length twice */

struct reader {
	struct capture *c;
	FILE *file;
	bool swapped;
	u32 interfaces, first_snaplen;
	u8 *block;
	u16 link[MAX_INTERFACES];
};

static u32 word_at(const struct reader *r, size_t at)
{
	u32 word = __get_unaligned_cpu32(r->block + at);

	return r->swapped ? bswap_32(word) : word;
}

static u16 half_at(const struct reader *r, size_t at)
{
	u16 half;

	memcpy(&half, r->block + at, sizeof(half));
	return r->swapped ? bswap_16(half) : half;
}

static enum capture_end take_packet(struct reader *r, u32 interface, u32 at, u32 len, u32 size)
{
	if (interface >= r->interfaces)
		return capture_damaged(r->c, "a packet of an unknown interface");
	if (len > size - 4 - at)
		return capture_damaged(r->c, "a packet longer than its block");
	return packet_add(r->c, r->link[interface], r->block + at, len);
}

static enum capture_end take_block(struct reader *r, u32 type, u32 size)
{
	u32 len;

	switch (type) {
	case BLOCK_INTERFACE:
		if (size < FRAME + 8 || r->interfaces == MAX_INTERFACES)
			return capture_damaged(r->c, "a bad interface, or more than 65536");
		if (!r->interfaces)
			r->first_snaplen = word_at(r, 12);
		r->link[r->interfaces++] = half_at(r, 8);
		return CAPTURE_WHOLE;
	case BLOCK_PACKET:
	case BLOCK_OLD_PACKET:
		if (size < FRAME + 20)
			return capture_damaged(r->c, "a short packet block");
		return take_packet(r, type == BLOCK_PACKET ? word_at(r, 8) : half_at(r, 8), 28,
				   word_at(r, 20), size);
	case BLOCK_SIMPLE_PACKET:
		if (size < FRAME + 4)
			return capture_damaged(r->c, "a short packet block");
		len = word_at(r, 8);
		if (r->first_snaplen && len > r->first_snaplen)
			len = r->first_snaplen;
		return take_packet(r, 0, 12, len, size);
	default:
		return CAPTURE_WHOLE;
	}
}

/* @got bytes of its first FRAME have been read. */
static enum capture_end read_block(struct reader *r, size_t got)
{
	u8 *block;
	u32 size;

	if (got < FRAME)
		return capture_cut(r->c);
	if (word_at(r, 0) == BLOCK_SECTION) {
		r->swapped = __get_unaligned_cpu32(r->block + 8) != BYTE_ORDER_MAGIC;
		if (word_at(r, 8) != BYTE_ORDER_MAGIC)
			return capture_damaged(r->c, "a section without its magic number");
		r->interfaces = 0;
	}

	size = word_at(r, 4);
	if (size < FRAME || size % 4 || size > MAX_BLOCK)
		return capture_damaged(r->c, "a block of a bad length, or of more than 16 MiB");
	block = realloc(r->block, size);
	if (!block)
		return capture_damaged(r->c, "out of memory");
	r->block = block;
	if (fread(r->block + FRAME, 1, size - FRAME, r->file) < size - FRAME)
		return capture_cut(r->c);
	if (word_at(r, size - 4) != size)
		return capture_damaged(r->c, "a block whose two lengths differ");
	return take_block(r, word_at(r, 0), size);
}

enum capture_end pcapng_read(struct capture *c, FILE *file)
{
	struct reader r = { c, file, .block = malloc(FRAME) };
	enum capture_end end = r.block ? CAPTURE_WHOLE : capture_damaged(c, "out of memory");
	size_t got;

	while (end == CAPTURE_WHOLE && (got = fread(r.block, 1, FRAME, file)))
		end = read_block(&r, got);
	free(r.block);
	return end;
}
