/* SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause */
/*
 * The schemes besides the everyday hash. The module, benchmark and tests expand this list.
 *
 * To add a scheme:
 * 1. Write include/linux/tabhash/NAME.h, with tornado.h as a model: the tables, how they are
 *    filled, the hash, and its forms for flows and bytes.
 * 2. Add it to this list. That gives it its create and destroy functions, rows in the benchmark,
 *    and the shared tests. For libtabhash, add it to lib/include/tabhash.h too.
 * 3. Add a naive version to kunit/reference-schemes.c, and known answers to fixtures/pins.h.
 *    The tests fail until both are there.
 * 4. Put its claims in userspace-tests/quality/claims.c, and a row in Documentation/schemes.rst.
 *
 * From then on, stored seeds depend on its name and on the order in which it fills its tables.
 */
#ifndef TABHASH_SCHEMES_H
#define TABHASH_SCHEMES_H

#include <linux/tabhash/double.h>
#include <linux/tabhash/generator.h>
#include <linux/tabhash/mixed.h>
#include <linux/tabhash/permutation.h>
#include <linux/tabhash/polygen.h>
#include <linux/tabhash/recursive.h>
#include <linux/tabhash/simple.h>
#include <linux/tabhash/tornado.h>
#include <linux/tabhash/twisted.h>
#include <linux/tabhash/uniform.h>

/*
 * X(name, bits in a key, whether the tables are per CPU). The name is part of the seed format.
 * uniform64 is not in the list, because creating it takes a size. Each user of the list adds it.
 */
#define TABHASH_SCHEMES(X)		\
	X(simple32,	32, true)	\
	X(twisted32,	32, true)	\
	X(mixed32,	32, true)	\
	X(tornado32,	32, true)	\
	X(perm32,	32, true)	\
	X(double4,	32, false)	\
	X(double20,	32, false)	\
	X(simple64,	64, true)	\
	X(twisted64,	64, true)	\
	X(mixed64,	64, false)	\
	X(gen,		64, true)	\
	X(polygen,	64, false)	\
	X(recursive32,	32, false)

#endif /* TABHASH_SCHEMES_H */
