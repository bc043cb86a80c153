# SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause
# For sed -E: turn a header of include/linux/tabhash into one that libtabhash installs.
# Each name of the kernel becomes a standard one, or a prefixed one from tabhash/port.h.

s/_LINUX_TABHASH_/_TABHASH_/
/^#define _TABHASH_.*_H$/a\
\
#pragma GCC system_header
s|^#include <linux/tabhash/compat.h>|#include <tabhash/port.h>|
s|^#include <linux/tabhash/|#include <tabhash/|
/^#include <linux\//d

# The kernel names and shares its hashers. The library only makes and frees them.
/^struct tabhash_\w+ \*tabhash_\w+_create_seeded\(/ {
	/;$/!N
	d
}
/^(struct tabhash_\w+ \*tabhash_\w+_get|void tabhash_\w+_put)\(/d
s/^(struct tabhash_\w+ \*tabhash_\w+)_create\(.*, (u64 n)\);/\1_random(\2);\n\1_from_seed(\2, const u8 seed[TABHASH_SEED_SIZE]);/
s/^(struct tabhash_\w+ \*tabhash_\w+)_create\(.*/\1_random(void);\n\1_from_seed(const u8 seed[TABHASH_SEED_SIZE]);/
s/^(void tabhash_\w+)_destroy\(/\1_free(/
s/^(#define __tabhash_replica\(type, handle\)).*/\1 ((const type *)__tabhash_checked(handle))/

s/\(__force (__[bl]e[0-9]+)\)/(\1)/g
s/\b(u|__be|__le)(8|16|32|64)\b/uint\2_t/g
s/\bstatic __always_inline\b/static __tabhash_inline/
s/\bstatic inline\b/static __inline__/
s/\basm\(/__asm__(/
s/\bunlikely\(/__tabhash_unlikely(/g
s/\bOPTIMIZER_HIDE_VAR\(/__tabhash_hide(/g
s/\brol32\(/__tabhash_rol32(/g
s/\bget_unaligned_le/__tabhash_load/g
s/\b(le([0-9]+)_to_cpu|cpu_to_le([0-9]+))\(/__tabhash_le\2\3(/g
s/CONFIG_ARCH_SUPPORTS_INT128/__TABHASH_INT128/
