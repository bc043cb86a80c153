// SPDX-License-Identifier: GPL-2.0
/* compare [CAPTURE]: run each comparison. */

#include <err.h>

#include "compare.h"

int main(int argc, char **argv)
{
	if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("xsavec"))
		errx(1, "this needs an x86-64 processor with AVX2 and XSAVEC");
	set_up_inputs(argv[1]);

	printf("Nanoseconds for one key, and that time over the first of its group.\n");
	printf("IPv4 flows are %s; other keys are random.\n", argc > 1 ? "captured" : "random");
	compare_peers();
	compare_batches();
	compare_limits();
	return 0;
}
