// SPDX-License-Identifier: GPL-2.0-only OR BSD-3-Clause
/*
 * Putting new tables into a running BPF program. The few fields of union bpf_attr that this takes
 * are written out, so that the library needs neither libbpf nor the kernel's headers.
 */

#include <errno.h>
#include <string.h>
#include <sys/syscall.h>
#include <tabhash.h>
#include <unistd.h>

enum { MAP_CREATE = 0, MAP_UPDATE_ELEM = 2 };
enum { MAP_TYPE_ARRAY = 2 };

static int create_array(uint32_t value_size)
{
	const struct {
		uint32_t map_type, key_size, value_size, max_entries;
	} attr = { MAP_TYPE_ARRAY, sizeof(uint32_t), value_size, 1 };

	return syscall(SYS_bpf, MAP_CREATE, &attr, sizeof(attr));
}

static int set_first(int map_fd, const void *value)
{
	const uint32_t key = 0;
	const struct {
		uint32_t map_fd, padding;
		uint64_t key, value, flags;
	} attr = { map_fd, 0, (uintptr_t)&key, (uintptr_t)value };

	return syscall(SYS_bpf, MAP_UPDATE_ELEM, &attr, sizeof(attr));
}

/* This wipes @tables. */
static int install(int map_fd, void *tables, size_t size)
{
	int inner = create_array(size);
	int failed = inner < 0 || set_first(inner, tables) || set_first(map_fd, &inner);
	int error = errno;

	explicit_bzero(tables, size);
	if (inner >= 0)
		close(inner);
	errno = error;
	return -failed;
}

int tabhash_bpf_rekey(int map_fd, const uint8_t seed[TABHASH_SEED_SIZE])
{
	struct tabhash_bpf tables;

	return tabhash_bpf_fill(&tables, seed) ?: install(map_fd, &tables, sizeof(tables));
}

int tabhash_mixed32_bpf_rekey(int map_fd, const uint8_t seed[TABHASH_SEED_SIZE])
{
	struct tabhash_mixed32_bpf tables;

	return tabhash_mixed32_bpf_fill(&tables, seed) ?: install(map_fd, &tables, sizeof(tables));
}
