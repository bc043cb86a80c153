/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/* Choosing a server for a flow. Include <linux/tabhash.h> for these. */
#ifndef _LINUX_TABHASH_SCORE_H
#define _LINUX_TABHASH_SCORE_H

#include <linux/tabhash/compat.h>
#include <linux/types.h>

/**
 * tabhash_score() - rank a server or queue for a flow
 * @flow_hash: the flow's hash, from any of the hashes
 * @id: a number that stands for the server, and differs from the other servers'
 *
 * Send the flow to the server with the highest score. This is rendezvous hashing: removing
 * a server moves only its own flows. Two servers never have the same score.
 *
 * Do not use tabhash_u32() of the flow and the server instead. It is an XOR of table entries,
 * and so ranks the servers in related ways for all flows, which loads them unevenly. The score
 * goes through multiplications, which break that up. Its evenness is measured, not proved.
 *
 * Return: the score.
 */
static __always_inline u64 tabhash_score(u32 flow_hash, u32 id)
{
	/*
	 * The constants are the fractions of the square roots of 3 and 5. Each step is
	 * invertible.
	 */
	u64 score = ((u64)id << 32 | flow_hash) * 0xbb67ae8584caa73bULL;

	score = (score ^ score >> 32) * 0x3c6ef372fe94f82bULL;
	return (score ^ score >> 32) * 0xbb67ae8584caa73bULL;
}

#define TABHASH_MAX_WEIGHT 1000

/*
 * -ln(@x / 2^32), in units of 2^-27, to within 0.5%. It never grows when @x does. There is no
 * branch, since the BPF verifier would follow each.
 */
static __always_inline u32 __tabhash_minus_log(u32 x)
{
	u64 scaled = x | 1, doublings = 0, d, sum;
	unsigned int step;

	/* Double the number until it is at least a half. Each doubling is worth ln(2). */
#pragma GCC unroll 5
	for (step = 16; step; step /= 2) {
		u64 is_small = scaled - (1ULL << (32 - step));

		OPTIMIZER_HIDE_VAR(is_small);
		is_small >>= 63;
		OPTIMIZER_HIDE_VAR(is_small);
		scaled <<= is_small * step;
		doublings += is_small * step;
	}
	/* For d up to a half, -ln(1 - d) is close to d + 0.433 d^2 + 0.679 d^3. */
	d = (1ULL << 32) - scaled;
	sum = 1859720839 + (d * 2916282794U >> 32);
	sum = (1ULL << 32) + (d * sum >> 32);
	return doublings * 93032640 + (d * sum >> 37);
}

/**
 * tabhash_weighted_score() - rank a server that has a weight
 * @flow_hash: as for tabhash_score()
 * @id: likewise
 * @weight: 0 to TABHASH_MAX_WEIGHT. A server's share of the flows is its share of the weights.
 *
 * Send the flow to the server with the highest result. Changing one weight moves flows only to or
 * from that server. Do not multiply tabhash_score() by a weight instead: for the weights 1, 2
 * and 4, that gives shares of 4, 23 and 73%.
 *
 * The score stands for a uniform number u, and servers are ranked by -ln(u) / @weight, lowest
 * first. That is an exponential waiting time, and the chance to be first is proportional to the
 * rate. Two results are equal once in 2^32 times or so. If you then go by tabhash_score(), equal
 * weights choose exactly as that does.
 *
 * Return: 0 for the weight 0, and otherwise more.
 */
static __always_inline u64 tabhash_weighted_score(u32 flow_hash, u32 id, u32 weight)
{
	u32 uniform = tabhash_score(flow_hash, id) >> 32;

	return weight ? (u64)~(__tabhash_minus_log(uniform) / weight) << 32 | uniform : 0;
}

#endif /* _LINUX_TABHASH_SCORE_H */
