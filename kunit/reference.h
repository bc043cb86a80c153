/* SPDX-License-Identifier: GPL-2.0 */
/* Every seeded hash once more, the slow and obvious way. It shares no code with the headers. */
#ifndef TABHASH_KUNIT_REFERENCE_H
#define TABHASH_KUNIT_REFERENCE_H

#include <linux/siphash.h>
#include <linux/tabhash/key.h>

#define COEFF_WORDS 112

struct reference {
	siphash_key_t key;
	u64 (*hash)(const struct reference *r, u64 key);
	unsigned int sets;
	u64 coeff[2][COEFF_WORDS];
	u8 permutation[4][256];
};

/* Start the stream of that scheme and seed. */
void reference_stream(struct reference *r, const char *scheme, const u8 *seed);

/* Take that many sets of coefficients from the stream, from word @first on. */
void reference_coefficients(struct reference *r, unsigned int sets, u64 first);

void reference_everyday(struct reference *r, const u8 *seed);

u64 reference_flow4(const struct reference *r, const struct tabhash_key4 *key, u32 zone);
u64 reference_flow6(const struct reference *r, const struct tabhash_key6 *key, u32 zone);
u64 reference_bytes(const struct reference *r, const u8 *data, size_t len);

/* For the everyday scheme alone. */
u32 reference_u64(const struct reference *r, u64 key);
u32 reference_salted(const struct reference *r, const u8 *data, size_t len, u32 seed);

#endif /* TABHASH_KUNIT_REFERENCE_H */
