/* SPDX-License-Identifier: GPL-2.0 */
/* What the decoders of link layers and tags share. */
#ifndef TABHASHCTL_DECODE_H
#define TABHASHCTL_DECODE_H

#include <linux/unaligned.h>

/* The part of a packet that is still to be read. */
struct bytes {
	const u8 *p;
	size_t len;
};

/* What the bytes begin with: a number in one of the first spaces, or one of the ends. */
enum space {
	NOTHING,	/* in a row of a table that has no @then */
	LINK,		/* a link type of pcap */
	ETHER,		/* an EtherType, or a length that announces LLC */
	PPP,		/* a protocol number of PPP */
	INNER,		/* one of the headers below, which have no number */

	NOT_IP,		/* the ends, which use @name */
	UNKNOWN,	/* a number that we have no decoder for */
	UNKNOWN_LINK,
	UNREADABLE,	/* encrypted, compressed or in pieces */
	BROKEN,
	TOO_DEEP,
	WRONG_LINK,
};

enum inner { ANY_IP, LLC, AMSDU, PPP_PROTOCOL };

struct next {
	enum space space;
	u32 number;
	const char *name;
};

#define NEXT(space, number)	((struct next){ space, number })
#define END(space, name)	((struct next){ space, 0, name })
#define ETHERNET		NEXT(LINK, 1)
#define MALFORMED		END(BROKEN, NULL)

static inline struct next unknown(const char *kind, u32 number)
{
	return (struct next){ UNKNOWN, number, kind };
}

/* Step past @n bytes and return them. If there are fewer, step to the end and return NULL. */
static inline const u8 *take(struct bytes *b, size_t n)
{
	const u8 *taken = b->p;

	if (n > b->len) {
		b->len = 0;
		return NULL;
	}
	b->p += n;
	b->len -= n;
	return taken;
}

/* Step past a header of @size bytes, behind which comes @next. */
static inline struct next skip(struct bytes *b, size_t size, struct next next)
{
	return take(b, size) ? next : MALFORMED;
}

/* Step past a header of @size bytes that has an EtherType at @at. */
static inline struct next ethertype_at(struct bytes *b, size_t size, size_t at)
{
	const u8 *header = take(b, size);

	return header ? NEXT(ETHER, get_unaligned_be16(header + at)) : MALFORMED;
}

/* The next @n bytes, without stepping past them; or NULL. */
static inline const u8 *peek(const struct bytes *b, size_t n)
{
	return n <= b->len ? b->p : NULL;
}

/*
 * One kind of header. If a row has a function, that may count on @size bytes. Otherwise the
 * header has just @size bytes, and what follows is @then, or if that is not set, the EtherType in
 * the last two. A row with only a name is a protocol that is known not to carry IP.
 */
struct decoder {
	u32 number;
	const char *name;
	struct next (*decode)(struct bytes *b);
	size_t size;
	struct next then;
};

/* These are in links.c and tags.c. Each ends in a row without a name. */
extern const struct decoder link_decoders[], ether_decoders[], ppp_decoders[], inner_decoders[];

static inline const struct decoder *find_decoder(const struct decoder *table, u32 number)
{
	for (; table->name; table++)
		if (table->number == number)
			return table;
	return NULL;
}

struct next decode_snap(struct bytes *b, size_t bridge_padding);
/* Does an IP header whose own lengths make sense begin here? */
bool looks_like_ip(const struct bytes *b);

#endif /* TABHASHCTL_DECODE_H */
