// SPDX-License-Identifier: GPL-2.0
/* A libFuzzer target for the capture reader. */

#include <assert.h>
#include <reader/read.h>
#include <fixtures/splitmix.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#define FLOW_LIMIT 12	/* within a fuzzer's reach */

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct capture c = { .flows = { .limit = FLOW_LIMIT, .by_zone = true } };
	int fd = memfd_create("capture", 0);
	struct splitmix source = SPLITMIX(1);
	enum capture_end end;
	size_t flows;

	/* Fixed tables, so that an input always takes the same path. */
	__tabhash_draw(&c.flows.tables, &source.ops);
	assert(pwrite(fd, data, size, 0) == (ssize_t)size);
	end = capture_read(&c, fd);

	flows = c.flows.v4.count + c.flows.v6.count;
	assert(flows <= FLOW_LIMIT);
	assert(end == CAPTURE_WHOLE || c.why[0]);
	assert(close(fd) < 0);
	free(c.flows.v4.keys);
	free(c.flows.v4.index);
	free(c.flows.v6.keys);
	free(c.flows.v6.index);
	return 0;
}
