// SPDX-License-Identifier: GPL-2.0
/* Reading a file as a stream, through as many decompressors as its content calls for. */

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "input.h"
#include "unpack.h"

#define BUFFER		(1 << 17)
#define MAX_LAYERS	4
/* Unpacked data may have FREE_BYTES, and MAX_RATIO more for each byte of the file. */
#define FREE_BYTES	(1ULL << 30)
#define FREE_IF_NESTED	(32 << 20)
#define STREAM_BYTES	4096	/* what the start of a stream counts for, since it takes as long */
#define MAX_RATIO	1100	/* above the most that gzip can reach */

#define TOO_MUCH(size)	"the %s data unpacks to over " size " and 1,100 times its size, " \
			"the limit; if that is right, unpack it into a pipe"

/* Layer 0 holds bytes of the file. Each further one holds the unpacked bytes of the one before. */
struct layer {
	const char *codec_name;
	struct unpacker unpacker;	/* it has no codec between two compressed streams */
	bool ended;
	size_t at, size;
	unsigned long long total;
	u8 data[BUFFER];
};

struct input {
	int fd, top;
	bool cut;
	char trouble[160];
	struct layer layer[MAX_LAYERS + 1];
};

static void stop(struct input *in, struct layer *l, bool cut, const char *why)
{
	if (!in->trouble[0]) {
		snprintf(in->trouble, sizeof(in->trouble), why, l->codec_name ?: strerror(errno));
		in->cut = cut;
	}
	l->ended = true;
}

static size_t fill(struct input *in, struct layer *l, size_t wanted);

/* Files are often several streams end to end, with zeroes between or behind them. */
static bool begin_stream(struct input *in, struct layer *l)
{
	static const char * const names[] = { [GZIP] = "gzip", "bzip2", "xz", "zstd", "lz4" };
	struct layer *below = l - 1;
	enum codec codec;

	while (fill(in, below, 1) && !below->data[below->at])
		below->at++;
	if (!fill(in, below, MAGIC_BYTES)) {
		l->ended = true;
		return false;
	}
	codec = codec_for(below->data + below->at);
	if (!codec) {
		stop(in, l, true, "other data follows the %s data");
		return false;
	}
	l->codec_name = names[codec];
	l->total += STREAM_BYTES;
	if (!unpack_begin(&l->unpacker, codec))
		stop(in, l, false, "no memory for %s");
	return !l->ended;
}

static void unpack(struct input *in, struct layer *l)
{
	struct layer *below = l - 1;
	size_t available, given;
	struct buffers b;
	enum step step;

	if (!l->unpacker.codec && !begin_stream(in, l))
		return;
	available = fill(in, below, 1);
	b = (struct buffers){ below->data + below->at, l->data + l->size, available,
			      BUFFER - l->size };
	step = unpack_step(&l->unpacker, &b);
	given = BUFFER - l->size - b.out_left;
	below->at += available - b.in_left;
	l->size += given;
	l->total += given;

	if (step == STEP_END)
		unpack_end(&l->unpacker);
	else if (step == STEP_BAD || (available && b.in_left == available && !given))
		stop(in, l, false, "bad %s data, or it needs a window of more than 256 MiB");
	else if (!available && !given)
		stop(in, l, true, "the %s data is cut off");
	if (l->total > (in->top > 1 ? FREE_IF_NESTED : FREE_BYTES) + MAX_RATIO * in->layer[0].total)
		stop(in, l, false, in->top > 1 ? TOO_MUCH("32 MiB") : TOO_MUCH("1 GiB"));
}

static void read_file(struct input *in, struct layer *l)
{
	ssize_t got = read(in->fd, l->data + l->size, BUFFER - l->size);

	if (got < 0 && errno != EINTR)
		stop(in, l, false, "%s");
	l->ended |= !got;
	if (got > 0) {
		l->size += got;
		l->total += got;
	}
}

/* Return the bytes at hand, which are fewer than @wanted only at the end. Zeroes follow those. */
static size_t fill(struct input *in, struct layer *l, size_t wanted)
{
	if (l->size - l->at >= wanted)
		return l->size - l->at;
	l->size -= l->at;
	memmove(l->data, l->data + l->at, l->size);
	l->at = 0;
	while (l->size < wanted && !l->ended) {
		if (l == in->layer)
			read_file(in, l);
		else
			unpack(in, l);
	}
	if (l->size < wanted)
		memset(l->data + l->size, 0, wanted - l->size);
	return l->size;
}

struct input *input_open(int fd)
{
	struct input *in = calloc(1, sizeof(*in));
	struct layer *l;

	if (!in)
		return NULL;
	in->fd = fd;
	for (l = in->layer; fill(in, l, MAGIC_BYTES) && codec_for(l->data); l++, in->top++) {
		if (in->top == MAX_LAYERS) {
			stop(in, l, false, "it is compressed more than 4 times over, the limit");
			l->size = 0;
			break;
		}
	}
	return in;
}

void input_close(struct input *in)
{
	for (struct layer *l = in->layer; l <= in->layer + in->top; l++)
		unpack_end(&l->unpacker);
	close(in->fd);
	free(in);
}

u8 *input_peek(struct input *in, size_t *size)
{
	*size = fill(in, &in->layer[in->top], PEEK_BYTES);
	return in->layer[in->top].data;
}

static ssize_t stream_read(void *cookie, char *buffer, size_t size)
{
	struct input *in = cookie;
	struct layer *l = &in->layer[in->top];
	size_t available = fill(in, l, 1);

	if (size > available)
		size = available;
	memcpy(buffer, l->data + l->at, size);
	l->at += size;
	return size;
}

FILE *input_stream(struct input *in)
{
	return fopencookie(in, "r", (cookie_io_functions_t){ .read = stream_read });
}

const char *input_trouble(const struct input *in, bool *cut)
{
	*cut = in->cut;
	return in->trouble[0] ? in->trouble : NULL;
}
