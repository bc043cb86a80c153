// SPDX-License-Identifier: GPL-2.0
/* Telling the formats apart. libpcap reads pcap; pcapng.c and list.c read the others. */

#include <pcap/pcap.h>
#include <string.h>
#include <unistd.h>

#include "input.h"
#include "list.h"
#include "packet.h"
#include "pcapng.h"
#include "read.h"
#include "unread.h"

#define PCAP_SNAPLEN_AT 16

/* This closes @file. */
static enum capture_end pcap_read(struct capture *c, FILE *file)
{
	enum capture_end end = CAPTURE_WHOLE;
	char why[PCAP_ERRBUF_SIZE];
	struct pcap_pkthdr *header;
	pcap_t *pcap = pcap_fopen_offline(file, why);
	const u8 *data;
	int got;

	if (!pcap) {
		fclose(file);
		return capture_damaged(c, why);
	}
	while (end == CAPTURE_WHOLE && (got = pcap_next_ex(pcap, &header, &data)) == 1)
		end = packet_add(c, pcap_datalink(pcap), data, header->caplen);
	if (got == PCAP_ERROR)
		end = feof(file) ? capture_cut(c) : capture_damaged(c, pcap_geterr(pcap));
	pcap_close(pcap);
	return end;
}

static bool is_pcap(const u8 *start)
{
	return !memcmp(start, "\xa1\xb2", 2) || !memcmp(start + 2, "\xb2\xa1", 2);
}

static enum capture_end read_format(struct capture *c, struct input *in)
{
	size_t size;
	u8 *start = input_peek(in, &size);
	const char *unread = size ? unread_file(start) : "it is empty";
	enum capture_end end;
	FILE *file;

	if (unread)
		return capture_stop(c, size ? CAPTURE_FAILED : CAPTURE_EMPTY, "%s", unread);
	file = input_stream(in);
	if (!file)
		return capture_stop(c, CAPTURE_FAILED, "%m");
	if (is_pcap(start)) {
		/*
		 * libpcap cuts packets to the header's snap length, which some writers
		 * understate.
		 */
		memset(start + PCAP_SNAPLEN_AT, 0, 4);
		return pcap_read(c, file);
	}
	end = memcmp(start, "\n\r\r\n", 4) ? list_read(c, file, start) : pcapng_read(c, file);
	fclose(file);
	return end;
}

enum capture_end capture_read(struct capture *c, int fd)
{
	struct input *in = input_open(fd);
	enum capture_end end;
	const char *trouble;
	bool cut;

	c->packets_before = c->packets;
	if (!in) {
		close(fd);
		return capture_stop(c, CAPTURE_FAILED, "out of memory");
	}
	end = read_format(c, in);

	/* To the reader of a format, trouble beneath it looks like the end of the file. */
	trouble = input_trouble(in, &cut);
	if (trouble && (!cut || end == CAPTURE_WHOLE || c->packets == c->packets_before))
		end = capture_stop(c, cut && end <= CAPTURE_CUT ? CAPTURE_CUT : CAPTURE_FAILED,
				   "%s", trouble);
	input_close(in);
	return end;
}
