/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASHCTL_UNPACK_H
#define TABHASHCTL_UNPACK_H

#include <bzlib.h>
#include <linux/types.h>
#include <lz4frame.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>

#define MAGIC_BYTES 6

enum codec { NO_CODEC, GZIP, BZIP2, XZ, ZSTD, LZ4 };

struct unpacker {
	enum codec codec;	/* NO_CODEC unless it has begun */
	union {
		z_stream gzip;
		bz_stream bzip2;
		lzma_stream xz;
		ZSTD_DCtx *zstd;
		LZ4F_dctx *lz4;
	};
};

/* A step of a decompressor takes from @in and gives to @out, and advances both. */
struct buffers {
	const u8 *in;
	u8 *out;
	size_t in_left, out_left;
};

enum step { STEP_MORE, STEP_END, STEP_BAD };

enum codec codec_for(const u8 magic[MAGIC_BYTES]);
/* Returns false without memory. Call unpack_end() in either case. */
bool unpack_begin(struct unpacker *u, enum codec codec);
enum step unpack_step(struct unpacker *u, struct buffers *b);
void unpack_end(struct unpacker *u);

#endif /* TABHASHCTL_UNPACK_H */
