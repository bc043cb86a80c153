// SPDX-License-Identifier: GPL-2.0
/* The five compression libraries, behind one interface. */

#include <linux/unaligned.h>
#include <string.h>

#include "unpack.h"

/* Enough for the strongest preset of xz and of zstd. Larger windows are refused. */
#define WINDOW_BITS 28

static void advance(struct buffers *b, size_t taken, size_t given)
{
	b->in += taken;
	b->in_left -= taken;
	b->out += given;
	b->out_left -= given;
}

/* zlib, libbz2 and liblzma name the members of their streams alike. */
#define RUN(stream, b, call) ({								\
	int result;									\
											\
	(stream)->next_in = (void *)(b)->in;						\
	(stream)->avail_in = (b)->in_left;						\
	(stream)->next_out = (void *)(b)->out;						\
	(stream)->avail_out = (b)->out_left;						\
	result = call;									\
	advance(b, (b)->in_left - (stream)->avail_in, (b)->out_left - (stream)->avail_out);	\
	result;										\
})

enum codec codec_for(const u8 magic[MAGIC_BYTES])
{
	u32 number = get_unaligned_le32(magic);

	if (!memcmp(magic, "\x1f\x8b", 2))
		return GZIP;
	if (!memcmp(magic, "BZh", 3) && magic[3] >= '1' && magic[3] <= '9')
		return BZIP2;
	if (!memcmp(magic, "\3757zXZ", 6))
		return XZ;
	/* zstd and lz4 share the form of frames that are to be skipped. libzstd reads those. */
	if (number == ZSTD_MAGICNUMBER ||
	    (number & ZSTD_MAGIC_SKIPPABLE_MASK) == ZSTD_MAGIC_SKIPPABLE_START)
		return ZSTD;
	return number == 0x184d2204 ? LZ4 : NO_CODEC;
}

bool unpack_begin(struct unpacker *u, enum codec codec)
{
	memset(u, 0, sizeof(*u));
	u->codec = codec;
	switch (codec) {
	case GZIP:
		return inflateInit2(&u->gzip, 16 + MAX_WBITS) == Z_OK;
	case BZIP2:
		return BZ2_bzDecompressInit(&u->bzip2, 0, 0) == BZ_OK;
	case XZ:
		return lzma_stream_decoder(&u->xz, 1 << WINDOW_BITS, 0) == LZMA_OK;
	case ZSTD:
		u->zstd = ZSTD_createDCtx();
		if (u->zstd)
			ZSTD_DCtx_setParameter(u->zstd, ZSTD_d_windowLogMax, WINDOW_BITS);
		return u->zstd;
	default:
		return !LZ4F_isError(LZ4F_createDecompressionContext(&u->lz4, LZ4F_VERSION));
	}
}

enum step unpack_step(struct unpacker *u, struct buffers *b)
{
	size_t taken = b->in_left, given = b->out_left, wanted;
	int code;

	switch (u->codec) {
	case GZIP:
		code = RUN(&u->gzip, b, inflate(&u->gzip, Z_NO_FLUSH));
		return code == Z_STREAM_END ? STEP_END :
		       code == Z_OK || code == Z_BUF_ERROR ? STEP_MORE : STEP_BAD;
	case BZIP2:
		code = RUN(&u->bzip2, b, BZ2_bzDecompress(&u->bzip2));
		return code == BZ_STREAM_END ? STEP_END : code == BZ_OK ? STEP_MORE : STEP_BAD;
	case XZ:
		code = RUN(&u->xz, b, lzma_code(&u->xz, LZMA_RUN));
		return code == LZMA_STREAM_END ? STEP_END :
		       code == LZMA_OK || code == LZMA_BUF_ERROR ? STEP_MORE : STEP_BAD;
	case ZSTD: {
		ZSTD_inBuffer in = { b->in, b->in_left };
		ZSTD_outBuffer out = { b->out, b->out_left };

		wanted = ZSTD_decompressStream(u->zstd, &out, &in);
		advance(b, in.pos, out.pos);
		return ZSTD_isError(wanted) ? STEP_BAD : wanted ? STEP_MORE : STEP_END;
	}
	default:
		wanted = LZ4F_decompress(u->lz4, b->out, &given, b->in, &taken, NULL);
		if (LZ4F_isError(wanted))
			return STEP_BAD;
		advance(b, taken, given);
		return wanted ? STEP_MORE : STEP_END;
	}
}

void unpack_end(struct unpacker *u)
{
	if (u->codec == GZIP)
		inflateEnd(&u->gzip);
	else if (u->codec == BZIP2)
		BZ2_bzDecompressEnd(&u->bzip2);
	else if (u->codec == XZ)
		lzma_end(&u->xz);
	else if (u->codec == ZSTD)
		ZSTD_freeDCtx(u->zstd);
	else if (u->codec == LZ4)
		LZ4F_freeDecompressionContext(u->lz4);
	u->codec = NO_CODEC;
}
