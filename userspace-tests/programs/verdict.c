// SPDX-License-Identifier: GPL-2.0
/* verdict [emulated]: print the verdict of tabhashctl on the made-up results on standard input. */

#include <print.h>

int main(int argc, char **argv)
{
	static struct results results = { .cpu = "made up", .kernel = "User-Mode Linux" };

	results.emulated = argc > 1;
	results_parse(&results, stdin, TIMINGS);
	print_verdict(&results);
	return 0;
}
