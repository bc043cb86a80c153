/* SPDX-License-Identifier: GPL-2.0 */
/* Every form of the everyday hash and of mixed32, for the module, the library and BPF alike. */
#ifndef AGREE_FORMS_H
#define AGREE_FORMS_H

#define FORMS		24
#define QUESTION_BYTES	512

struct question {
	struct tabhash_key4 flow4;
	struct tabhash_key6 flow6;
	__u64 number;
	__u8 bytes[QUESTION_BYTES];
	__u32 answer[FORMS];
};

static __always_inline void answer(struct question *q, const struct tabhash *h,
				   const struct tabhash_mixed32 *mixed)
{
	const struct tabhash_key4 *a = &q->flow4;
	const struct tabhash_key6 *b = &q->flow6;
	__u32 *out = q->answer;

	*out++ = tabhash_u32(q->number >> 32, h);
	*out++ = tabhash_u64(q->number, h);
	*out++ = tabhash_flow4(a->saddr, a->daddr, a->sport, a->dport, a->proto, h);
	*out++ = tabhash_flow6(&b->saddr, &b->daddr, b->sport, b->dport, b->proto, h);
	*out++ = tabhash_flow4_symmetric(a->saddr, a->daddr, a->sport, a->dport, a->proto, h);
	*out++ = tabhash_flow6_symmetric(&b->saddr, &b->daddr, b->sport, b->dport, b->proto, h);
	*out++ = tabhash_flow4_key(a, q->number, h);
	*out++ = tabhash_flow6_key(b, q->number, h);
	*out++ = tabhash_score(q->number, q->number >> 32) >> 32;
	*out++ = tabhash(q->bytes, 0, h);
	*out++ = tabhash(q->bytes, 3, h);
	*out++ = tabhash(q->bytes, 8, h);
	*out++ = tabhash(q->bytes, 9, h);
	*out++ = tabhash(q->bytes, 16, h);
	*out++ = tabhash(q->bytes, 17, h);
	*out++ = tabhash(q->bytes, 40, h);
	*out++ = tabhash(q->bytes, 65, h);
	*out++ = tabhash(q->bytes, 512, h);
	*out++ = tabhash_mixed32(q->number, mixed);
	*out++ = tabhash_mixed32_flow4_key(a, q->number, mixed);
	*out++ = tabhash_mixed32_flow6_key(b, q->number, mixed);
	*out++ = tabhash_mixed32_bytes(q->bytes, 40, mixed);
	*out++ = tabhash_weighted_score(q->number, q->number >> 32, q->bytes[0]) >> 32;
	{
		/* The verifier is strict about alignment on the stack. */
		struct tabhash_key4 on_stack = *a, ordered = *a;

		__asm__ volatile("" : : "r" (&on_stack) : "memory");
		tabhash_key4_order(&ordered);
		*out = tabhash(&on_stack, 13, h) ^ tabhash_flow4_key(&ordered, 0, h);
	}
}

#endif /* AGREE_FORMS_H */
