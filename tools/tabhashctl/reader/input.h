/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASHCTL_INPUT_H
#define TABHASHCTL_INPUT_H

#include <linux/types.h>
#include <stdio.h>

#define PEEK_BYTES 262

/* A file, with whatever compression it has undone. */
struct input;

/* Returns NULL without memory. input_close() closes @fd. */
struct input *input_open(int fd);
void input_close(struct input *in);

/* The first PEEK_BYTES, which the caller may change. Past the end they are zeroes. */
u8 *input_peek(struct input *in, size_t *size);
/* Close the result before @in. Where the input is damaged, it just ends. */
FILE *input_stream(struct input *in);

/* What made the input end early, or NULL. With @cut, what came before it is good. */
const char *input_trouble(const struct input *in, bool *cut);

#endif /* TABHASHCTL_INPUT_H */
