/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASHCTL_PACKET_H
#define TABHASHCTL_PACKET_H

#include "capture.h"

/* Count the packet, and add its flow or count why it has none. Go on only after CAPTURE_WHOLE. */
enum capture_end packet_add(struct capture *c, int link, const u8 *data, size_t len);

#endif /* TABHASHCTL_PACKET_H */
