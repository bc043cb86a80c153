// SPDX-License-Identifier: GPL-2.0
/* The key sets. */

#include <reader/read.h>
#include <err.h>
#include <fcntl.h>
#include <stdlib.h>

#include "quality.h"

#define FLOW_KEYS 8192	/* real.pcap has enough flows for this many and their outsiders */

const char *key_names[KEY_KINDS] = { "random", "interval", "hypercube", "real-flows" };

static struct capture capture;

static void generate_flows(void)
{
	key_names[FLOWS] = "made-flows";
	for (u32 i = 0; i < 2 * FLOW_KEYS; i++) {
		const struct tabhash_key4 key = {
			htonl(0x0a000000 + i % 8), htonl(0xc0000201), htons(32768 + i / 8),
			htons(443), IPPROTO_TCP,
		};

		if (flows_add4(&capture.flows, &key))
			errx(1, "out of memory");
	}
}

void keys_load_flows(const char *path)
{
	int fd = path ? open(path, O_RDONLY) : 0;

	if (fd < 0)
		err(1, "%s", path);
	if (flows_init(&capture.flows, MAX_FLOWS))
		errx(1, "no random numbers");
	if (!path)
		generate_flows();
	else if (capture_read(&capture, fd) == CAPTURE_FAILED)
		errx(1, "%s: %s", path, capture.why);
	if (capture.flows.v4.count < FLOW_KEYS + FLOW_KEYS / 4)
		errx(1, "%s has fewer than %d IPv4 flows", path, FLOW_KEYS + FLOW_KEYS / 4);
}

/* A bijection, so these keys are distinct. */
static u32 scramble(u32 x)
{
	for (int round = 0; round < 4; round++) {
		x = x * 0x9e3779b1 + 0x7f4a7c15;
		x ^= x >> 15;
	}
	return x;
}

u32 hypercube(u32 i)
{
	u32 key = 0;

	for (int bit = 0; i >> bit; bit++)
		key |= (i >> bit & 1) << (8 * (bit % 4) + bit / 4);
	return key;
}

void keys_make(struct keys *keys, enum key_kind kind, size_t n)
{
	*keys = (struct keys){ kind, n };
	if (kind == FLOWS) {
		keys->n = n < FLOW_KEYS ? n : FLOW_KEYS;
		keys->flow = capture.flows.v4.keys;
		return;
	}
	keys->number = calloc(n + n / 4, sizeof(u32));
	if (!keys->number)
		errx(1, "out of memory");
	for (u32 i = 0; i < n + n / 4; i++)
		keys->number[i] = kind == RANDOM_KEYS || i >= n ? scramble(i) :
				  kind == INTERVAL ? i : hypercube(i);
}
