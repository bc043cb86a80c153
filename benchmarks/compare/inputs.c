// SPDX-License-Identifier: GPL-2.0
/* The keys and the hasher that all comparisons use. */

#include <reader/read.h>
#include <err.h>
#include <fcntl.h>
#include <fixtures/splitmix.h>
#include <string.h>

#include "compare.h"

struct hasher hasher;
u8 random_keys[MAX_BATCH * sizeof(struct tabhash_key6)] __aligned(64);
struct tabhash_key4 flow4_keys[MAX_BATCH] __aligned(64);

static void load_flows(const char *path)
{
	static struct capture capture;
	int fd = open(path, O_RDONLY);

	if (fd < 0)
		err(1, "%s", path);
	if (flows_init(&capture.flows, MAX_FLOWS) || capture_read(&capture, fd) == CAPTURE_FAILED ||
	    capture.flows.v4.count < MAX_BATCH)
		errx(1, "%s is no capture of %d IPv4 flows or more", path, MAX_BATCH);
	memcpy(flow4_keys, capture.flows.v4.keys, sizeof(flow4_keys));
}

void set_up_inputs(const char *capture)
{
	struct splitmix random = SPLITMIX(1);

	__tabhash_draw(&hasher.tables, &random.ops);
	tabhash_planes_fill(&hasher.planes, &hasher.tables);
	__tabhash_draw64(random_keys, sizeof(random_keys), &random.ops);
	memcpy(flow4_keys, random_keys, sizeof(flow4_keys));
	if (capture)
		load_flows(capture);
}
