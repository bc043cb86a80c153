// SPDX-License-Identifier: GPL-2.0
/*
 * Traffic for the tests of the flow meter and the load balancer.
 *
 * traffic tcp|udp NAMESPACE ADDRESS SPORT DPORT COUNT SIZE
 *	Send COUNT messages to a server in NAMESPACE, which sends each one back.
 * traffic serve NAME ADDRESS
 *	Answer each UDP datagram and TCP connection to port 9 with NAME.
 * traffic ask tcp|udp ADDRESS FIRST_PORT COUNT
 *	Print the answer for each of those source ports.
 * traffic shout ADDRESS FIRST_PORT COUNT
 *	Send a datagram from each of those ports, on which nobody listens for the answer.
 * traffic capture PACKETS FLOWS
 *	Print a capture that goes round and round FLOWS flows, IPv4 and IPv6 in turn.
 * traffic replay DEVICE FILE
 *	Send the frames of an Ethernet capture.
 * traffic dissect FILE
 *	Print the flow that the module finds in each frame, through tabhash_oracle.ko.
 */

#include <err.h>
#include <fcntl.h>
#include <linux/if_packet.h>
#include <linux/unaligned.h>
#include <net/ethernet.h>
#include <net/if.h>
#include <netdb.h>
#include <netinet/ip.h>
#include <netinet/ip6.h>
#include <netinet/udp.h>
#include <pcap/pcap.h>
#include <poll.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define BURST		64	/* frames for each system call, which is dear in a guest */
#define MAX_FRAME	65536

static const u8 meter_address[ETH_ALEN] = { 2, 0, 0, 0, 0, 1 };

static long check(long result, const char *what)
{
	if (result < 0)
		err(1, "%s", what);
	return result;
}

static struct addrinfo *resolve(const char *host, const char *port, int family, int type)
{
	const struct addrinfo hints = { AI_PASSIVE | AI_NUMERICHOST, family, type };
	struct addrinfo *found;

	if (getaddrinfo(host, port, &hints, &found))
		errx(2, "bad address or port");
	return found;
}

static int bound_socket(const struct addrinfo *a)
{
	int fd = check(socket(a->ai_family, a->ai_socktype, 0), "socket");

	check(bind(fd, a->ai_addr, a->ai_addrlen), "bind");
	return fd;
}

/* A lost packet must fail the test, not hang it. */
static void set_patience(int fd, int seconds)
{
	const struct timeval limit = { .tv_sec = seconds };

	check(setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &limit, sizeof(limit)), "setsockopt");
}

static void converse(int type, char **arg)
{
	const struct addrinfo *far = resolve(arg[1], arg[3], AF_UNSPEC, type);
	int client = bound_socket(resolve(NULL, arg[2], far->ai_family, type)), server;
	static char message[MAX_FRAME];
	size_t size = atoi(arg[5]) % sizeof(message);

	check(chdir("/run/netns"), "/run/netns");
	check(setns(check(open(arg[0], O_RDONLY), arg[0]), CLONE_NEWNET), "setns");
	server = bound_socket(far);
	set_patience(client, 30);
	set_patience(server, 30);
	if (type == SOCK_STREAM)
		check(listen(server, 1), "listen");
	check(connect(client, far->ai_addr, far->ai_addrlen), "connect");
	if (type == SOCK_STREAM)
		server = check(accept(server, NULL, NULL), "accept");

	for (int i = atoi(arg[4]); i > 0; i--) {
		struct sockaddr_storage near;
		socklen_t len = sizeof(near);

		check(send(client, message, size, 0), "send");
		check(recvfrom(server, message, size, MSG_WAITALL, (void *)&near, &len), "recv");
		check(sendto(server, message, size, 0, (void *)&near, len), "send");
		check(recv(client, message, size, MSG_WAITALL), "recv");
	}
}

static void serve(const char *name, const char *address)
{
	struct pollfd ready[] = {
		{ bound_socket(resolve(address, "9", AF_UNSPEC, SOCK_DGRAM)), POLLIN },
		{ bound_socket(resolve(address, "9", AF_UNSPEC, SOCK_STREAM)), POLLIN },
	};

	check(listen(ready[1].fd, 16), "listen");
	check(daemon(1, 0), "daemon");
	while (poll(ready, 2, -1) > 0) {
		struct sockaddr_storage peer;
		socklen_t len = sizeof(peer);
		char byte;
		int fd;

		if (ready[0].revents &&
		    recvfrom(ready[0].fd, &byte, 1, 0, (void *)&peer, &len) >= 0)
			sendto(ready[0].fd, name, strlen(name), 0, (void *)&peer, len);
		if (ready[1].revents) {
			fd = accept(ready[1].fd, NULL, NULL);
			send(fd, name, strlen(name), MSG_NOSIGNAL);
			close(fd);
		}
	}
}

static void ask(int type, const char *address, int port, int count)
{
	const struct addrinfo *server = resolve(address, "9", AF_UNSPEC, type);
	char text[32];

	for (; count--; port++) {
		int fd;

		snprintf(text, sizeof(text), "%d", port);
		fd = bound_socket(resolve(NULL, text, server->ai_family, type));
		set_patience(fd, 20);
		check(connect(fd, server->ai_addr, server->ai_addrlen), "connect");
		if (type == SOCK_DGRAM)
			check(send(fd, "?", 1, 0), "send");
		text[check(recv(fd, text, sizeof(text) - 1, 0), "recv")] = '\0';
		printf("%d %s\n", port, text);
		close(fd);
	}
}

/* A socket that is connected to port 1 does not take the answer from port 9. */
static void shout(const char *address, int port, int count)
{
	const struct addrinfo *server = resolve(address, "9", AF_UNSPEC, SOCK_DGRAM);
	const struct addrinfo *other = resolve(address, "1", AF_UNSPEC, SOCK_DGRAM);
	char text[32];

	for (; count--; port++) {
		int fd;

		snprintf(text, sizeof(text), "%d", port);
		fd = bound_socket(resolve(NULL, text, server->ai_family, SOCK_DGRAM));
		check(connect(fd, other->ai_addr, other->ai_addrlen), "connect");
		check(sendto(fd, "?", 1, 0, server->ai_addr, server->ai_addrlen), "send");
		close(fd);
	}
}

/* UDP without payload, from 16 ports of each source. Return the frame's length. */
static size_t make_frame(u8 *frame, u32 flow)
{
	const struct udphdr udp = {
		.source = htons(1024 + flow / 2 % 16), .dest = htons(9), .len = htons(sizeof(udp)),
	};
	const struct iphdr v4 = {
		.version = 4, .ihl = 5, .tot_len = htons(sizeof(v4) + sizeof(udp)), .ttl = 64,
		.protocol = IPPROTO_UDP, .saddr = htonl(0x0a000000 + flow / 32),
		.daddr = htonl(0xc6336401),
	};
	const struct ip6_hdr v6 = {
		.ip6_ctlun.ip6_un1 = { htonl(6 << 28), udp.len, IPPROTO_UDP, 64 },
		.ip6_src.s6_addr32 = { htonl(0x20010db8), htonl(1), 0, htonl(flow / 32) },
		.ip6_dst.s6_addr32 = { htonl(0x20010db8), htonl(2), 0, htonl(1) },
	};
	const struct ether_header ether = {
		.ether_type = htons(flow % 2 ? ETHERTYPE_IPV6 : ETHERTYPE_IP),
	};
	u8 *p = mempcpy(frame, &ether, sizeof(ether));

	p = flow % 2 ? mempcpy(p, &v6, sizeof(v6)) : mempcpy(p, &v4, sizeof(v4));
	p = mempcpy(p, &udp, sizeof(udp));
	return p - frame;
}

static void capture(u64 packets, u32 flows)
{
	pcap_dumper_t *out = pcap_dump_open(pcap_open_dead(DLT_EN10MB, MAX_FRAME), "-");
	struct pcap_pkthdr header = {};
	u8 frame[128];

	for (u64 i = 0; i < packets; i++) {
		header.len = make_frame(frame, i % flows);
		header.caplen = header.len;
		pcap_dump((u8 *)out, &header, frame);
	}
	check(pcap_dump_flush(out), "standard output");
}

/*
 * Make a captured frame one that the IP layer takes: ours, without VLAN tags, of its
 * whole length, and with the checksum that offloading left out. Return its length.
 */
static size_t mend_frame(u8 *frame, const struct pcap_pkthdr *header, const u8 *data)
{
	size_t at = 2 * ETH_ALEN, len;
	u8 *ip = frame + ETH_HLEN;
	u32 sum = 0;

	if (header->caplen < ETH_HLEN || header->caplen > header->len || header->len > MAX_FRAME)
		errx(1, "a frame of a bad length");
	while (at + 6 <= header->caplen && (get_unaligned_be16(data + at) == ETH_P_8021Q ||
					    get_unaligned_be16(data + at) == ETH_P_8021AD))
		at += 4;
	len = header->len - at + 2 * ETH_ALEN;
	memset(frame, 0, len);
	memcpy(frame, meter_address, ETH_ALEN);
	memcpy(frame + 2 * ETH_ALEN, data + at, header->caplen - at);

	if (get_unaligned_be16(data + at) == ETH_P_IP) {
		for (int i = 0; i < (ip[0] & 15) * 4; i += 2)
			sum += i == 10 ? 0 : get_unaligned_be16(ip + i);
		sum = 0xffff - sum % 0xffff;
		ip[10] = sum >> 8;
		ip[11] = sum;
	}
	return len;
}

static void replay(const char *device, const char *path)
{
	struct sockaddr_ll to = { AF_PACKET, .sll_ifindex = if_nametoindex(device) };
	int got = 1, n, fd = check(socket(AF_PACKET, SOCK_RAW, 0), "socket");
	static u8 frames[BURST][MAX_FRAME];
	struct mmsghdr burst[BURST] = {};
	char why[PCAP_ERRBUF_SIZE];
	struct pcap_pkthdr *header;
	struct iovec parts[BURST];
	pcap_t *pcap = pcap_open_offline(path, why);
	const u8 *data;

	if (!pcap)
		errx(1, "%s", why);
	check(bind(fd, (void *)&to, sizeof(to)), device);
	while (got == 1) {
		for (n = 0; n < BURST && (got = pcap_next_ex(pcap, &header, &data)) == 1; n++) {
			parts[n] = (struct iovec){ frames[n], mend_frame(frames[n], header, data) };
			burst[n].msg_hdr = (struct msghdr){ .msg_iov = &parts[n], .msg_iovlen = 1 };
		}
		for (int sent = 0; sent < n;)
			sent += check(sendmmsg(fd, burst + sent, n - sent, 0), "send");
	}
	if (got == PCAP_ERROR)
		errx(1, "%s", pcap_geterr(pcap));
}

static void dissect(const char *path)
{
	int oracle = check(open("/sys/kernel/debug/tabhash_oracle/flow", O_RDWR), "the oracle");
	char why[PCAP_ERRBUF_SIZE], flow[128];
	pcap_t *pcap = pcap_open_offline(path, why);
	struct pcap_pkthdr *header;
	const u8 *data;

	if (!pcap)
		errx(1, "%s", why);
	while (pcap_next_ex(pcap, &header, &data) == 1) {
		check(pwrite(oracle, data, header->caplen, 0), "asking");
		fwrite(flow, 1, check(pread(oracle, flow, sizeof(flow), 0), "reading"), stdout);
	}
}

int main(int argc, char **argv)
{
	if (argc == 8 && (!strcmp(argv[1], "tcp") || !strcmp(argv[1], "udp")))
		converse(argv[1][0] == 't' ? SOCK_STREAM : SOCK_DGRAM, argv + 2);
	else if (argc == 4 && !strcmp(argv[1], "serve"))
		serve(argv[2], argv[3]);
	else if (argc == 6 && !strcmp(argv[1], "ask"))
		ask(argv[2][0] == 't' ? SOCK_STREAM : SOCK_DGRAM, argv[3], atoi(argv[4]),
		    atoi(argv[5]));
	else if (argc == 5 && !strcmp(argv[1], "shout"))
		shout(argv[2], atoi(argv[3]), atoi(argv[4]));
	else if (argc == 4 && !strcmp(argv[1], "capture") && atoi(argv[3]) > 0)
		capture(atoll(argv[2]), atoi(argv[3]));
	else if (argc == 4 && !strcmp(argv[1], "replay"))
		replay(argv[2], argv[3]);
	else if (argc == 3 && !strcmp(argv[1], "dissect"))
		dissect(argv[2]);
	else
		errx(2, "usage: see the top of traffic.c");
	return 0;
}
