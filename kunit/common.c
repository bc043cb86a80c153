// SPDX-License-Identifier: GPL-2.0
/* What the suites share: the fixture. */

#include <linux/vmalloc.h>

#include "common.h"

const u8 test_seed[TABHASH_SEED_SIZE] = {
	0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15,
	16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31,
};

int fixture_init(struct kunit *test)
{
	struct fixture *f = kunit_kzalloc(test, sizeof(*f), GFP_KERNEL);

	if (!f)
		return -ENOMEM;
	test->priv = f;
	f->random = SPLITMIX(1);
	reference_everyday(&f->ref, test_seed);
	f->h = tabhash_create_seeded(NULL, test_seed);
	/* Every vmalloc area ends in an unmapped page, so there is one before this too. */
	f->start = vmalloc(GUARDED_SIZE);
	if (!f->start)
		return -ENOMEM;
	f->end = f->start + GUARDED_SIZE;
	for (u8 *p = f->start; p < f->end; p += 8)
		put_unaligned_le64(random64(f), p);
	return PTR_ERR_OR_ZERO(f->h);
}

void fixture_exit(struct kunit *test)
{
	struct fixture *f = test->priv;

	if (!f)
		return;
	tabhash_destroy(f->h);
	vfree(f->start);
}

void random_key4(struct fixture *f, struct tabhash_key4 *key)
{
	u64 a = random64(f), b = random64(f);

	*key = (struct tabhash_key4){ htonl(a), htonl(a >> 32), htons(b), htons(b >> 16), b >> 56 };
}

void random_key6(struct fixture *f, struct tabhash_key6 *key)
{
	u64 b = random64(f);
	int i;

	*key = (struct tabhash_key6){ .sport = htons(b), .dport = htons(b >> 16),
				      .proto = b >> 56 };
	for (i = 0; i < 4; i++) {
		key->saddr.s6_addr32[i] = htonl(random64(f));
		key->daddr.s6_addr32[i] = htonl(random64(f));
	}
}
