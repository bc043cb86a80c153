// SPDX-License-Identifier: GPL-2.0
/* Formats that we know and do not read, each with the command that converts it. */

#include <string.h>

#include "fields.h"
#include "unread.h"

#define TAR_MAGIC_AT 257

/* Take away brackets, devices and IPv4 mappings, and cut the ports off the addresses. */
#define CUT_PORTS "sed -E 's/\\[::ffff:|%[^]:]*|[][]//g; s/:([0-9]+) / \\1 /g'"

static const char json[] =
"it is JSON; convert the lines of Suricata, Zeek or goflow2 with\n"
"  jq -nr '\"sa,da,sp,dp,pr\", (inputs | [\n"
"    .src_ip // .src_addr // .\"id.orig_h\", .dest_ip // .dst_addr // .\"id.resp_h\",\n"
"    .src_port // .\"id.orig_p\", .dest_port // .dst_port // .\"id.resp_p\",\n"
"    .ip_proto // .proto] | @csv)' FILE";

static const char rules[] =
"it holds rules of Open vSwitch, which are no 5-tuples; list the connections with\n"
"  ovs-appctl dpctl/dump-conntrack";

static const char joined_ports[] =
"it has addresses joined to their ports, such as address:port; give each its own column, as with\n"
"  tcpdump -w FILE\n"
"  nfdump -r FILE -o csv\n"
"  ra -r FILE -nn -c ,\n"
"  ss -Htun | awk '{ print $5, $6, $1 }' | " CUT_PORTS "\n"
"  ipvsadm -Lnc | awk 'NR > 2 && $4 !~ /:0$/ { print $4, $5, $1 }' | " CUT_PORTS;

const char *unread_file(const u8 *start)
{
	if (!memcmp(start, "PK\3\4", 4))
		return "it is a zip archive; unpack it with unzip -p FILE, or save it as CSV";
	if (!memcmp(start + TAR_MAGIC_AT, "ustar", 5))
		return "it is a tar archive; unpack it with tar -xf FILE, and name its files";
	if (!memcmp(start, "snoop\0\0\0", 8))
		return "it is a snoop capture; convert it with editcap -F pcap FILE NEW";
	if (!memcmp(start, "\x0c\xa5", 2) || !memcmp(start, "\xa5\x0c", 2))
		return "it is a file of nfcapd; convert it with nfdump -r FILE -o csv";
	return NULL;
}

const char *unread_line(const char *line)
{
	const char *brace = line + strspn(line, "[ \t");
	const char *name = brace + strspn(brace, "{ \t");

	if (*brace == '{' && (*name == '"' || !*name))
		return json;
	if (strstr(line, " actions:") || strstr(line, " actions="))
		return rules;
	return has_joined_ports(line) ? joined_ports : NULL;
}
