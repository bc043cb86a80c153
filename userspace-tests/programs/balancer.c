// SPDX-License-Identifier: GPL-2.0
/* The XDP load balancer on made-up frames, by test runs in a guest. */

#include <bpf/bpf.h>
#include <fcntl.h>
#include <kselftest_harness.h>
#include <tabhash.h>

#include <config.h>
#include <balancer.skel.h>

#define BACKENDS	MAX_BACKENDS
#define SECONDS		600
#define PASSED		-1
#define DROPPED		-2
#define CLIENT		1	/* hosts are 192.0.2.N and 2001:db8::N */
#define ROUTER		2
#define VIP		99
#define TCP		6

static const uint8_t seed[TABHASH_SEED_SIZE] = { 42 };

struct frame {
	uint8_t data[9100];
	size_t len;
	size_t padding;		/* at the end, which the IP length leaves out */
	bool ipv6;
};

static uint8_t *put(struct frame *f, size_t len)
{
	f->len += len;
	return f->data + f->len - len;
}

static void put_address(uint8_t *p, bool ipv6, uint8_t host)
{
	memcpy(p, ipv6 ? "\x20\x01\x0d\xb8" : "\xc0\x00\x02", 4);
	p[ipv6 ? 15 : 3] = host;
}

static struct frame begin(bool ipv6)
{
	struct frame f = { { 2, [12] = ipv6 ? 0x86 : 0x08, ipv6 ? 0xdd : 0 }, 14, 0, ipv6 };

	return f;
}

enum fragment { WHOLE, FIRST, LATER, ATOMIC };

/* An IP header with an option or an extension header. finish() sets its length. */
static uint8_t *put_ip(struct frame *f, uint8_t from, uint8_t to, uint8_t proto, enum fragment part)
{
	uint8_t *p = put(f, f->ipv6 ? 48 : 24);

	put_address(p + (f->ipv6 ? 8 : 12), f->ipv6, from);
	put_address(p + (f->ipv6 ? 24 : 16), f->ipv6, to);
	p[0] = f->ipv6 ? 0x60 : 0x46;
	if (f->ipv6) {
		p[6] = part ? IPPROTO_FRAGMENT : IPPROTO_DSTOPTS;
		p[40] = proto;
		p[43] = part == LATER ? 8 : part == FIRST;
	} else {
		p[6] = part == FIRST ? 0x20 : 0;
		p[7] = part == LATER;
		p[9] = proto;
	}
	return p;
}

static void put_ports(struct frame *f, uint16_t source, uint16_t dest)
{
	const uint16_t ports[] = { htons(source), htons(dest) };

	memcpy(put(f, sizeof(ports)), ports, sizeof(ports));
}

static struct frame finish(struct frame f)
{
	uint16_t length = htons(f.len - f.padding - (f.ipv6 ? 54 : 14));

	memcpy(f.data + (f.ipv6 ? 18 : 16), &length, sizeof(length));
	return f;
}

static struct frame request(bool ipv6, uint16_t port, enum fragment part)
{
	struct frame f = begin(ipv6);

	put_ip(&f, CLIENT, VIP, TCP, part);
	put_ports(&f, port, 80);
	return finish(f);
}

/* "Fragmentation needed" or "packet too big", about a packet from @sender to the client. */
static struct frame too_big(bool ipv6, uint8_t sender, uint16_t port)
{
	struct frame f = begin(ipv6);

	put_ip(&f, ROUTER, VIP, ipv6 ? IPPROTO_ICMPV6 : IPPROTO_ICMP, WHOLE);
	memcpy(put(&f, 8), ipv6 ? "\2\0" : "\3\4", 2);
	put_ip(&f, sender, CLIENT, TCP, WHOLE);
	put_ports(&f, 80, port);
	return finish(f);
}

static bool has_jumbo(void)
{
	return libbpf_probe_bpf_helper(BPF_PROG_TYPE_XDP, BPF_FUNC_xdp_get_buff_len, NULL) > 0;
}

static int run_program(const struct bpf_program *program, const struct frame *f)
{
	static uint8_t out[sizeof(f->data)];

	LIBBPF_OPTS(bpf_test_run_opts, options, .data_in = f->data, .data_size_in = f->len,
		    .data_out = out, .data_size_out = sizeof(out));
	if (bpf_prog_test_run_opts(bpf_program__fd(program), &options) ||
	    memcmp(out + 12, f->data + 12, f->len - 12))
		abort();
	return options.retval == XDP_TX ? out[5] : options.retval == XDP_PASS ? PASSED : DROPPED;
}

/* Return the number of the backend, PASSED or DROPPED. */
static int run(const struct balancer *b, struct frame f)
{
	int result = run_program(b->progs.balance, &f);

	if (bpf_program__autoload(b->progs.balance_jumbo) &&
	    run_program(b->progs.balance_jumbo, &f) != result)
		abort();
	return result;
}

/* With a @period, backend i has the weight i % period. */
static struct balancer *load(unsigned int period)
{
	struct config config = { BACKENDS, 1, 1, { 2 }, period };
	struct balancer *b = balancer__open();

	for (int i = 0; i < BACKENDS; i++)
		config.backend[i] =
			(struct backend){ i, { 2, 1, [5] = i }, period ? i % period : 1 };
	put_address((uint8_t *)config.vip4, false, VIP);
	put_address((uint8_t *)config.vip6, true, VIP);
	if (!b)
		return NULL;
	b->rodata->config = config;
	bpf_program__set_autoload(b->progs.balance_jumbo, has_jumbo());
	return tabhash_bpf_fill(&b->rodata->hasher, seed) || balancer__load(b) ? NULL : b;
}

static int choice(uint32_t hash, unsigned int period)
{
	int best = 0;

	for (int i = 0; i < BACKENDS; i++)
		if (period ? tabhash_weighted_score(hash, i, i % period) >
			     tabhash_weighted_score(hash, best, best % period) :
			     tabhash_score(hash, i) > tabhash_score(hash, best))
			best = i;
	return best;
}

static uint32_t library_hash(bool ipv6, uint16_t sport, uint16_t dport, uint8_t proto)
{
	static struct tabhash *h;
	struct in6_addr from = {}, to = {};

	h = h ?: tabhash_from_seed(seed);
	put_address(from.s6_addr, ipv6, CLIENT);
	put_address(to.s6_addr, ipv6, VIP);
	return ipv6 ? tabhash_flow6(&from, &to, htons(sport), htons(dport), proto, h) :
		      tabhash_flow4(from.s6_addr32[0], to.s6_addr32[0], htons(sport), htons(dport),
				    proto, h);
}

/* The kernel verifies the programs once, for all tests. */
static struct balancer *plain;

__attribute__((__constructor__)) static void load_plain(void)
{
	plain = load(0);
}

FIXTURE(lb) {
	struct balancer *b;
};

FIXTURE_SETUP(lb)
{
	self->b = plain;
	ASSERT_NE(NULL, self->b);
}

FIXTURE_TEARDOWN(lb)
{
}

TEST_F_TIMEOUT(lb, flows_errors_and_fragments_go_where_the_library_says, SECONDS)
{
	for (int i = 0; i < 100; i++) {
		bool ipv6 = i % 2;
		int port = 4000 + i, wanted = choice(library_hash(ipv6, port, 80, TCP), 0);
		struct frame f = too_big(ipv6, VIP, port);

		ASSERT_EQ(wanted, run(self->b, request(ipv6, port, WHOLE)));
		ASSERT_EQ(wanted, run(self->b, request(ipv6, port, ATOMIC)));
		ASSERT_EQ(wanted, run(self->b, f));
		f.data[ipv6 ? 62 : 38] = 4 + i / 2 % 2;	/* the type of the error */
		ASSERT_EQ(wanted, run(self->b, f));

		wanted = choice(library_hash(ipv6, 0, 0, ipv6 ? IPPROTO_UDP : TCP), 0);
		ASSERT_EQ(wanted, run(self->b, request(ipv6, port, FIRST)));
		f = request(ipv6, port, LATER);
		f.data[54] = i;		/* the Next Header of an IPv6 fragment */
		ASSERT_EQ(wanted, run(self->b, f));
	}
}

TEST_F_TIMEOUT(lb, weights_choose_as_the_library_says, SECONDS)
{
	struct balancer *b = load(5);

	ASSERT_NE(NULL, b);
	for (int port = 1; port < 200; port++) {
		int backend = run(b, request(port % 2, port, WHOLE));

		ASSERT_EQ(choice(library_hash(port % 2, port, 80, TCP), 5), backend);
		ASSERT_NE(0, backend % 5);
	}
}

TEST_F_TIMEOUT(lb, jumbo_frames_are_forwarded, SECONDS)
{
	if (!has_jumbo())
		SKIP(return, "needs multi-buffer XDP");
	for (int i = 0; i < 4; i++) {
		struct frame f = request(i % 2, 7, WHOLE);

		f.len = i < 2 ? 4000 : 9014;
		f = finish(f);
		EXPECT_EQ(choice(library_hash(i % 2, 7, 80, TCP), 0),
			  run_program(self->b->progs.balance_jumbo, &f));
		f.len--;
		EXPECT_EQ(DROPPED, run_program(self->b->progs.balance_jumbo, &f));
	}
}

TEST_F_TIMEOUT(lb, padding_is_not_taken_for_headers, SECONDS)
{
	for (int i = 0; i < 4; i++) {
		bool ipv6 = i % 2;
		struct frame f = i < 2 ? request(ipv6, 1, WHOLE) : too_big(ipv6, VIP, 1);

		for (f.padding = 1; f.padding <= f.len - (ipv6 ? 54 : 14); f.padding++)
			ASSERT_EQ(DROPPED, run(self->b, finish(f)));
		f.len += 20;
		f.padding = 20;
		EXPECT_LE(0, run(self->b, finish(f)));
	}
}

static uint8_t one_of(const char *bytes, size_t n)
{
	return bytes[random() % n];
}

/* An IP header of any protocol, with any extension headers. Return the protocol. */
static uint8_t put_random_ip(struct frame *f, uint8_t from, uint8_t to)
{
	uint8_t proto = one_of("\6\21\204\1\1\72\72\57\62\63\4\51\73\163\211", 15);
	uint8_t *ip = put_ip(f, from, to, proto, random() % 2 ? WHOLE : random() % 4);
	uint8_t *next = ip + 40;

	for (int more = f->ipv6 ? random() % 3 : 0; more; more--) {
		*next = one_of("\0\53\54\63\74", 5);
		ip = put(f, 8);
		ip[1] = random() % 2;
		ip[3] = one_of("\0\0\1\10", 4);
		put(f, *next == IPPROTO_FRAGMENT ? 0 : ip[1] * (*next == IPPROTO_AH ? 4 : 8));
		next = ip;
		*next = proto;
	}
	return proto;
}

TEST_F_TIMEOUT(lb, the_module_finds_the_same_flows, SECONDS)
{
	int oracle = open("/sys/kernel/debug/tabhash_oracle/quoted", O_RDWR), compared = 0;
	uint8_t question[TABHASH_SEED_SIZE + 400];
	uint32_t hash;

	ASSERT_LE(0, oracle);
	memcpy(question, seed, sizeof(seed));
	for (int i = 0; i < 1500; i++) {
		struct frame f = begin(i % 2);
		uint8_t proto = put_random_ip(&f, CLIENT, VIP);
		int backend;

		if (proto == IPPROTO_ICMP || proto == IPPROTO_ICMPV6) {
			*put(&f, 8) = one_of("\0\1\2\3\4\5\10\13\14\200", 10);
			put_random_ip(&f, VIP, random());
		}
		put_ports(&f, random(), random());
		put(&f, random() % 2 * 8);
		f = finish(f);
		backend = run(self->b, f);
		if (backend < 0)
			continue;
		memcpy(question + sizeof(seed), f.data, f.len);
		ASSERT_LT(0, pwrite(oracle, question, sizeof(seed) + f.len, 0));
		ASSERT_EQ(sizeof(hash), pread(oracle, &hash, sizeof(hash), 0));
		ASSERT_EQ(backend, choice(hash, 0))
			TH_LOG("packet %d, protocol %d", i, proto);
		compared++;
	}
	EXPECT_LT(1000, compared);
}

TEST_F_TIMEOUT(lb, bad_packets_follow_the_rule, SECONDS)
{
	for (int ipv6 = 0; ipv6 < 2; ipv6++) {
		struct frame f;

		/* Cut at every byte: without its addresses it is not ours to drop. */
		for (int error = 0; error < 2; error++) {
			f = error ? too_big(ipv6, VIP, 1) : request(ipv6, 1, WHOLE);
			while (--f.len >= 14) {
				ASSERT_EQ(f.len < (ipv6 ? 54 : 34) ? PASSED : DROPPED,
					  run(self->b, f));
			}
		}

		EXPECT_EQ(DROPPED, run(self->b, too_big(ipv6, ROUTER, 1)));
		f = request(ipv6, 1, WHOLE);
		f.data[14] ^= 0x10;	/* the version */
		EXPECT_EQ(DROPPED, run(self->b, f));
		f = request(ipv6, 1, WHOLE);
		f.data[ipv6 ? 19 : 17]++;	/* a length beyond the frame */
		EXPECT_EQ(DROPPED, run(self->b, f));

		f = request(ipv6, 1, WHOLE);
		f.data[5] = 7;		/* another's MAC address */
		EXPECT_EQ(PASSED, run(self->b, f));
		f = begin(ipv6);
		put_ip(&f, CLIENT, ROUTER, TCP, WHOLE);
		EXPECT_EQ(PASSED, run(self->b, finish(f)));
	}
}

TEST_HARNESS_MAIN
