/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASHCTL_PCAPNG_H
#define TABHASHCTL_PCAPNG_H

#include "capture.h"

enum capture_end pcapng_read(struct capture *c, FILE *file);

#endif /* TABHASHCTL_PCAPNG_H */
