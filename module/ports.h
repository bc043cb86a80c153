/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TABHASH_PORTS_H
#define TABHASH_PORTS_H

#include <linux/in.h>
#include <net/flow_dissector.h>

/*
 * The ports to hash. The dissector reports two things that we must leave out: an IPsec
 * SPI, which differs between the directions, and the ports of a first fragment, which
 * the later fragments lack.
 */
static inline struct flow_dissector_key_ports flow_ports(const struct flow_keys *keys)
{
	struct flow_dissector_key_ports ports = {};
	u8 proto = keys->basic.ip_proto;

	if (!(keys->control.flags & FLOW_DIS_IS_FRAGMENT) &&
	    (proto == IPPROTO_TCP || proto == IPPROTO_UDP || proto == IPPROTO_SCTP)) {
		/* One at a time, in case they were stored so: see <linux/tabhash/load.h>. */
		ports.src = READ_ONCE(keys->ports.src);
		ports.dst = READ_ONCE(keys->ports.dst);
	}
	return ports;
}

#endif /* TABHASH_PORTS_H */
