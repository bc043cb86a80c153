// SPDX-License-Identifier: GPL-2.0
/* xdp-lb: set up balancer.bpf.c from the command line, and attach it. */

#include <arpa/inet.h>
#include <err.h>
#include <getopt.h>
#include <linux/if_link.h>
#include <net/if.h>
#include <net/if_arp.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <tabhash.h>

#include "config.h"
#include <balancer.skel.h>

static const char usage[] =
"Usage: xdp-lb --dev DEVICE --seed-file FILE [--generic] --vip ADDRESS... MAC[=WEIGHT]...\n"
"\n"
"Spread the flows to each virtual address (IPv4 or IPv6) over the backends.\n"
"A backend's WEIGHT is 0 to 1000, and by default 1. With 0 it gets no flows.\n"
"Run it again to change them, and \"ip link set dev DEVICE xdp off\" to stop.\n"
"FILE holds 32 random bytes. Balancers with one seed and one set of backends choose alike.\n"
"--generic is for devices whose driver has no XDP.\n";

static void add_vip(struct config *config, const char *text)
{
	bool ipv6 = strchr(text, ':');
	__u32 *count = ipv6 ? &config->vips6 : &config->vips4;

	if (*count == MAX_VIPS)
		errx(2, "at most %d addresses of each family", MAX_VIPS);
	if (inet_pton(ipv6 ? AF_INET6 : AF_INET, text,
		      ipv6 ? config->vip6[*count] : &config->vip4[*count]) != 1)
		errx(2, "%s is no IP address", text);
	++*count;
}

static __u16 parse_weight(const char *text)
{
	size_t digits = strspn(text, "0123456789");

	if (!digits || digits > 4 || text[digits] || atoi(text) > TABHASH_MAX_WEIGHT)
		errx(2, "a weight is a whole number from 0 to %d, not '%s'",
		     TABHASH_MAX_WEIGHT, text);
	return atoi(text);
}

/* A backend's id must not depend on its place in the list, or removing one would move others. */
static void add_backend(struct config *config, const char *text, const struct tabhash *h)
{
	struct backend *new = &config->backend[config->backends];
	int end = 0;

	if (config->backends == MAX_BACKENDS)
		errx(2, "at most %d backends", MAX_BACKENDS);
	if (sscanf(text, "%2hhx:%2hhx:%2hhx:%2hhx:%2hhx:%2hhx%n", &new->mac[0], &new->mac[1],
		   &new->mac[2], &new->mac[3], &new->mac[4], &new->mac[5], &end) != 6 ||
	    (text[end] && text[end] != '='))
		errx(2, "%s is no MAC address, such as 02:00:00:00:00:01", text);
	new->weight = text[end] ? parse_weight(text + end + 1) : 1;
	config->weighted |= new->weight != config->backend[0].weight;
	new->id = tabhash(new->mac, sizeof(new->mac), h);
	for (const struct backend *old = config->backend; old != new; old++)
		if (old->id == new->id)
			errx(2, "%s is given twice, or has another's id under this seed", text);
	config->backends++;
}

/* Return the device's index. */
static int read_device(struct config *config, const char *device)
{
	int index = if_nametoindex(device);
	struct ifreq request = {};

	snprintf(request.ifr_name, sizeof(request.ifr_name), "%s", device);
	if (!index || ioctl(socket(AF_INET, SOCK_DGRAM, 0), SIOCGIFHWADDR, &request))
		err(1, "%s", device);
	if (request.ifr_hwaddr.sa_family != ARPHRD_ETHER)
		errx(1, "%s is no Ethernet device", device);
	memcpy(config->mac, request.ifr_hwaddr.sa_data, sizeof(config->mac));
	return index;
}

static void attach(const struct config *config, const uint8_t *seed, int index, __u32 flags)
{
	bool jumbo = libbpf_probe_bpf_helper(BPF_PROG_TYPE_XDP, BPF_FUNC_xdp_get_buff_len,
					     NULL) > 0;
	struct balancer *balancer = balancer__open();
	struct bpf_program *program;

	if (!balancer)
		err(1, "opening the program");
	balancer->rodata->config = *config;
	tabhash_bpf_fill(&balancer->rodata->hasher, seed);
	program = jumbo ? balancer->progs.balance_jumbo : balancer->progs.balance;
	bpf_program__set_autoload(balancer->progs.balance_jumbo, jumbo);
	bpf_program__set_autoload(balancer->progs.balance, !jumbo);
	if (balancer__load(balancer))
		err(1, "loading the program, which needs root, or %s",
		    "CAP_BPF, CAP_NET_ADMIN and CAP_PERFMON");
	/* This replaces an earlier program in one step, and outlasts us. */
	if (bpf_xdp_attach(index, bpf_program__fd(program), flags, NULL))
		err(1, "attaching the program");
	balancer__destroy(balancer);
}

int main(int argc, char **argv)
{
	static const struct option options[] = {
		{ "dev", required_argument, NULL, 'd' },
		{ "seed-file", required_argument, NULL, 's' },
		{ "vip", required_argument, NULL, 'v' },
		{ "generic", no_argument, NULL, 'g' },
		{ "help", no_argument, NULL, 'h' },
		{}
	};
	const char *device = NULL, *seed_file = NULL;
	uint8_t seed[TABHASH_SEED_SIZE];
	struct config config = {};
	struct tabhash *h;
	__u32 flags = 0;
	int letter;

	while ((letter = getopt_long(argc, argv, "h", options, NULL)) != -1) {
		if (letter == 'd')
			device = optarg;
		else if (letter == 's')
			seed_file = optarg;
		else if (letter == 'v')
			add_vip(&config, optarg);
		else if (letter == 'g')
			flags = XDP_FLAGS_SKB_MODE;
		else
			break;
	}
	if (letter != -1 || !device || !seed_file || !(config.vips4 + config.vips6) ||
	    optind == argc) {
		fputs(usage, letter == 'h' ? stdout : stderr);
		return letter == 'h' ? 0 : 2;
	}

	if (tabhash_read_seed(seed_file, seed))
		err(1, "%s must hold 32 bytes, or 64 hex digits", seed_file);
	h = tabhash_from_seed(seed);
	if (!h)
		err(1, "making the hasher");
	while (optind < argc)
		add_backend(&config, argv[optind++], h);
	tabhash_free(h);
	if (!config.weighted && !config.backend[0].weight)
		errx(2, "every backend has the weight 0");
	attach(&config, seed, read_device(&config, device), flags);
	return 0;
}
