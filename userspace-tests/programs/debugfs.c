// SPDX-License-Identifier: GPL-2.0
/* The debugfs files, by their error numbers. It loads /tabhash.ko, so it is for guests. */

#include <fcntl.h>
#include <fixtures/splitmix.h>
#include <grp.h>
#include <kselftest_harness.h>
#include <sys/stat.h>
#include <sys/syscall.h>

#define FOLDER		"/sys/kernel/debug/tabhash/bench"
#define MAX_KEYS	(16 << 20)
#define SECONDS		1200	/* for each test; emulation is slow */

static const struct {
	const char *name;
	unsigned int min, max;
} params[] = {
	{ "rounds", 3, 1001 }, { "sample_us", 1, 10000 }, { "l1_sweep_kib", 4, 4096 },
	{ "l2_sweep_kib", 4, 65536 }, { "table_max", 1000, 10000000 }, { "key_len", 0, 256 },
	{ "entries", 0, 10000000 },
};

static const char * const files[] = {
	"rounds", "sample_us", "l1_sweep_kib", "l2_sweep_kib", "table_max", "key_len", "entries",
	"keys", "run", "loaded", "results", "spread", "flood", "../hashers", "../maps",
};

/* Most of these helpers return 0 or an error number. */
static int load(const char *path)
{
	int err, fd = open(path, O_RDONLY);

	if (fd < 0)
		return errno;
	err = syscall(SYS_finit_module, fd, "", 0) ? errno : 0;
	close(fd);
	return err;
}

static int unload(const char *name)
{
	return syscall(SYS_delete_module, name, O_NONBLOCK) ? errno : 0;
}

static int put_bytes(const char *name, int flags, const void *data, size_t size)
{
	int err, fd = open(name, O_WRONLY | flags);

	if (fd < 0)
		return errno;
	err = write(fd, data, size) < 0 ? errno : 0;
	return close(fd) && !err ? errno : err;
}

static int put(const char *name, const char *text)
{
	return put_bytes(name, 0, text, strlen(text));
}

static int put_number(const char *name, unsigned long long number)
{
	char text[32];

	snprintf(text, sizeof(text), "%llu\n", number);
	return put(name, text);
}

/* The text of a file, or of the error. It is never freed: each test is a process. */
static const char *get(const char *name)
{
	FILE *file = fopen(name, "r");
	char *text = NULL;
	size_t size;

	if (!file)
		return strerror(errno);
	if (getdelim(&text, &size, '\0', file) < 0)
		text = strerror(errno);
	fclose(file);
	return text;
}

static const char *counts(unsigned int words, unsigned int quads, unsigned int v4, unsigned int v6)
{
	static char text[80];

	snprintf(text, sizeof(text), "u32=%u u64=%u flow4=%u flow6=%u limit=%u\n",
		 words, quads, v4, v6, MAX_KEYS);
	return text;
}

static int make_runs_short(void)
{
	int err = 0;

	for (size_t i = 0; i < ARRAY_SIZE(params) && !err; i++)
		err = put_number(params[i].name, params[i].min);
	return err;
}

FIXTURE(bench) {
};

FIXTURE_SETUP(bench)
{
	ASSERT_EQ(0, load("/tabhash.ko"));
	ASSERT_EQ(0, chdir(FOLDER));
	ASSERT_EQ(0, make_runs_short());
}

FIXTURE_TEARDOWN(bench)
{
	EXPECT_EQ(0, unload("tabhash"));
}

TEST_F_TIMEOUT(bench, parameters_keep_to_their_range, SECONDS)
{
	for (size_t i = 0; i < ARRAY_SIZE(params); i++) {
		const char *name = params[i].name;

		EXPECT_EQ(0, put_number(name, params[i].max));
		EXPECT_EQ(ERANGE, put_number(name, params[i].min - 1));
		EXPECT_EQ(ERANGE, put_number(name, params[i].max + 1));
		EXPECT_EQ(ERANGE, put_number(name, (1ULL << 32) + params[i].min));
		EXPECT_EQ(EINVAL, put(name, "many\n"));
		EXPECT_EQ(EINVAL, put(name, "-5\n"));
		EXPECT_EQ(params[i].max, atoi(get(name)));
	}
}

TEST_F_TIMEOUT(bench, a_bad_command_leaves_the_results, SECONDS)
{
	static const char * const bad[] = { "", "\n", "0\n", "has", "hash nonsense\n" };
	const char *before;

	EXPECT_STREQ(strerror(ENODATA), get("results"));
	ASSERT_EQ(0, put("run", "hash\n"));
	before = get("results");
	EXPECT_NE(NULL, strstr(before, "jhash_1word"));
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		EXPECT_EQ(EINVAL, put("run", bad[i]));
	EXPECT_EQ(EINVAL, put_bytes("run", 0, "hash\0x", 6));
	EXPECT_EQ(EINVAL, put_bytes("run", 0, before, 4096));
	EXPECT_EQ(EFAULT, put_bytes("run", 0, (void *)8, 4));
	EXPECT_STREQ(before, get("results"));
}

/* A run fails if a table lacks a key that went in, or finds one that did not. */
TEST_F_TIMEOUT(bench, tables_take_keys_of_every_length, SECONDS)
{
	/* Each table is followed by an RCU grace period, which is quick only with one CPU. */
	int step = sysconf(_SC_NPROCESSORS_ONLN) > 1 ? 51 : 1;
	char row[32];

	ASSERT_EQ(0, put("entries", "128\n"));
	for (int len = 1; len <= 256; len += step) {
		ASSERT_EQ(0, put_number("key_len", len) ?: put("run", "table,map\n"))
			TH_LOG("with %d bytes", len);
		snprintf(row, sizeof(row), "\ntable   %dB/128 ", len);
		EXPECT_NE(NULL, strstr(get("results"), row));
		snprintf(row, sizeof(row), "\nmap     %dB/128 ", len);
		EXPECT_NE(NULL, strstr(get("results"), row));
	}
	ASSERT_EQ(0, put("key_len", "1\n") ?: put("entries", "129\n"));
	EXPECT_EQ(EDOM, put("run", "table\n"));
}

TEST_F_TIMEOUT(bench, keys_are_replaced_or_appended, SECONDS)
{
	const char *text = "# all shapes\nu32 1\nu64 0xffffffffffffffff\n\n"
			   "flow4 10.0.0.1 10.0.0.2 1 65535 6\nflow6 ::1 2001:db8::2 0 0 58\n";
	int fd = open("keys", O_WRONLY);

	for (; *text; text++)
		ASSERT_EQ(1, write(fd, text, 1));
	EXPECT_STREQ(counts(0, 0, 0, 0), get("loaded"));
	EXPECT_EQ(0, close(fd));
	EXPECT_STREQ(counts(1, 1, 1, 1), get("loaded"));
	EXPECT_EQ(0, put_bytes("keys", O_APPEND, "u32 2\n", 6));
	EXPECT_STREQ(counts(2, 1, 1, 1), get("loaded"));
	EXPECT_EQ(0, put("keys", "u64 3\n"));
	EXPECT_STREQ(counts(0, 1, 0, 0), get("loaded"));
	EXPECT_EQ(0, put("keys", ""));
	EXPECT_STREQ(counts(0, 0, 0, 0), get("loaded"));
}

TEST_F_TIMEOUT(bench, bad_keys_leave_the_loaded_ones, SECONDS)
{
	static const char * const bad[] = {
		"u32\n", "u32 1 2\n", "u32 4294967296\n", "u32 -1\n", "u16 1\n", "u32 1\nu32 12",
		"flow4 10.0.0.1 10.0.0.2 1 2\n", "flow4 10.0.0.256 10.0.0.2 1 2 6\n",
		"flow4 10.0.0.1:80 10.0.0.2 1 2 6\n", "flow4 10.0.0.1.5 10.0.0.2 1 2 6\n",
		"flow4 10.0.0.1 10.0.0.2 65536 2 6\n", "flow6 10.0.0.1 ::2 1 2 6\n",
		"flow6 ::1 ::2 1 2 256\n", "flow6 1:2:3:4:5:6:7:8:9 ::2 1 2 6\n", "# CR\ru32 1\n",
	};
	char line[300];

	ASSERT_EQ(0, put("keys", "u64 1\n"));
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		EXPECT_EQ(EINVAL, put("keys", bad[i]))
			TH_LOG("with %s", bad[i]);
	}
	snprintf(line, sizeof(line), "u32 %280d\n", 1);
	EXPECT_EQ(EINVAL, put("keys", line));
	EXPECT_EQ(EFAULT, put_bytes("keys", 0, (void *)8, 6));
	EXPECT_STREQ(counts(0, 1, 0, 0), get("loaded"));
}

TEST_F_TIMEOUT(bench, keys_stop_at_the_limit, SECONDS)
{
	static char lines[MAX_KEYS][6];

	if (strcmp(getenv("SPEED") ?: "", "native"))
		SKIP(return, "too slow under emulation");
	for (size_t i = 0; i < MAX_KEYS; i++)
		memcpy(lines[i], "u32 1\n", 6);
	EXPECT_EQ(0, put_bytes("keys", 0, lines, sizeof(lines)));
	EXPECT_EQ(E2BIG, put_bytes("keys", O_APPEND, "u64 1\n", 6));
	EXPECT_STREQ(counts(MAX_KEYS, 0, 0, 0), get("loaded"));
}

/* The run would take hours, so only the signal ends it within the test's time. */
TEST_F_TIMEOUT(bench, a_run_excludes_others_until_killed, SECONDS)
{
	const char *before, *hashers = get("../hashers");
	int status;
	pid_t child;

	ASSERT_EQ(0, put("run", "spread\n"));
	before = get("spread");
	ASSERT_EQ(0, put("rounds", "1001\n") ?: put("sample_us", "10000\n"));
	child = fork();
	if (!child) {
		while (put("run", "all\n") == EBUSY)
			;
		_exit(1);
	}
	while (!put("keys", ""))
		usleep(20000);

	EXPECT_EQ(EBUSY, put("run", "spread\n"));
	EXPECT_EQ(EBUSY, put("keys", "u32 1\n"));
	EXPECT_EQ(EWOULDBLOCK, unload("tabhash"));
	EXPECT_STREQ(hashers, get("../hashers"));
	EXPECT_STREQ(before, get("spread"));
	kill(child, SIGKILL);
	waitpid(child, &status, 0);
	EXPECT_TRUE(WIFSIGNALED(status));
	EXPECT_STREQ(before, get("spread"));
	EXPECT_EQ(0, put("keys", "u32 1\n"));
}

TEST_F_TIMEOUT(bench, an_open_file_holds_the_module, SECONDS)
{
	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		int fd = open(files[i], O_RDWR);

		ASSERT_LE(0, fd);
		ASSERT_EQ(EWOULDBLOCK, unload("tabhash"));
		close(fd);
	}
}

/* From within the folder, as though debugfs were mounted open to all. */
TEST_F_TIMEOUT(bench, only_root_gets_in, SECONDS)
{
	ASSERT_EQ(0, setgroups(0, NULL) ?: setegid(65534) ?: seteuid(65534));
	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		EXPECT_STREQ(strerror(EACCES), get(files[i]));
		EXPECT_EQ(EACCES, put(files[i], "5\n"));
	}
	EXPECT_EQ(EACCES, put("/sys/module/tabhash/parameters/batch_path", "scalar\n"));
	ASSERT_EQ(0, seteuid(0));
}

/* Pieces of good input, so that some writes get past the first check. */
static size_t make_noise(char *text, struct tabhash_source *random)
{
	static const char * const pieces[] = {
		"u32 ", "u64 ", "flow4 ", "flow6 ", "10.0.0.1 ", "::1 ", "1 2 6\n", "7\n", "0x",
		"9", "99999999999", "-", "#", " ", "\n", ",", ":", ".", "flow4 1.1.1.1 1.1.1.2 ",
	};
	size_t size = 0;

	for (int n = random->next(random) % (random->next(random) % 8 ? 4 : 200); n >= 0; n--) {
		u64 pick = random->next(random);

		if (pick % 8)
			size = stpcpy(text + size, pieces[(pick >> 8) % ARRAY_SIZE(pieces)]) - text;
		else
			text[size++] = pick >> 8;
	}
	return size;
}

TEST_F_TIMEOUT(bench, random_writes_do_no_harm, SECONDS)
{
	const char *hashers = get("../hashers");
	struct splitmix random = SPLITMIX(1);
	int taken = 0;
	char text[8192];

	for (size_t i = 0; i < 200 * ARRAY_SIZE(files); i++) {
		const char *name = files[i % ARRAY_SIZE(files)];
		int err = put_bytes(name, O_APPEND, text, make_noise(text, &random.ops));

		ASSERT_TRUE(!err || err == EINVAL || err == ERANGE)
			TH_LOG("write %zu, to %s: %s", i, name, strerror(err));
		taken += !err;
	}
	EXPECT_LT(0, taken);
	EXPECT_STREQ(hashers, get("../hashers"));
	EXPECT_EQ(0, make_runs_short() ?: put("run", "hash\n"));
}

/*
 * Fail each allocation of @action from the @first on. Return the number of refusals. The suites
 * that fill tables repeat the same few allocations for each one, so after 12 they skip to every
 * 17th.
 */
static int fail_each(struct __test_metadata *_metadata, int (*action)(const char *arg),
		     const char *arg, int first)
{
	int fd = open("/proc/self/fail-nth", O_RDWR), refused = 0, err;
	bool repeats = !strcmp(arg, "table") || !strcmp(arg, "map");
	char left[16] = "0";

	for (int nth = first; left[0] == '0'; nth += repeats && nth >= first + 12 ? 17 : 1) {
		const char *before = get("loaded"), *results = get("results");

		dprintf(fd, "%d", nth);
		err = action(arg);
		ASSERT_LT(0, pread(fd, left, sizeof(left), 0));
		dprintf(fd, "0");
		if (!err)
			continue;
		EXPECT_EQ(ENOMEM, err);
		EXPECT_EQ('0', left[0]);
		EXPECT_STREQ(before, get("loaded"));
		EXPECT_STREQ(results, get("results"));
		refused++;
	}
	close(fd);
	return refused;
}

static int append(const char *keys)
{
	return put_bytes("keys", O_APPEND, keys, strlen(keys));
}

static int run(const char *suites)
{
	return put("run", suites);
}

static int load_and_unload(const char *name)
{
	char path[64];

	snprintf(path, sizeof(path), "/%s.ko", name);
	return load(path) ?: unload(name);
}

TEST_F_TIMEOUT(bench, every_allocation_may_fail, SECONDS)
{
	int shared;

	if (access("/proc/self/fail-nth", F_OK))
		SKIP(return, "needs CONFIG_FAULT_INJECTION");
	ASSERT_EQ(0, put("keys", "u32 1\nu64 1\n"));
	EXPECT_LE(4, fail_each(_metadata, append, "flow4 10.0.0.1 10.0.0.2 1 2 6\n", 1));
	EXPECT_EQ(0, append("flow6 ::1 ::2 1 2 6\n"));

	/* All suites begin alike, and these go on to allocate more. The last two take minutes. */
	shared = fail_each(_metadata, run, "hash", 1);
	EXPECT_LE(36, shared);
	EXPECT_LE(12, fail_each(_metadata, run, "spread", shared + 1));
	EXPECT_LE(10, fail_each(_metadata, run, "table", shared + 1));
	if (getenv("FAIL_SLAB")) {
		EXPECT_LE(14, fail_each(_metadata, run, "map", shared + 1));
		EXPECT_LE(24, fail_each(_metadata, run, "schemes", shared + 1));
	}

	EXPECT_LE(4, fail_each(_metadata, load_and_unload, "flowmeter", 1));
	ASSERT_EQ(0, chdir("/") ?: unload("tabhash"));
	EXPECT_LE(2, fail_each(_metadata, load_and_unload, "tabhash", 1));
	ASSERT_EQ(0, load("/tabhash.ko"));
}

/* This reaches what the kernel allocates for the modules: debugfs, procfs, rhashtable. */
TEST_F_TIMEOUT(bench, a_load_survives_every_slab_failure, SECONDS)
{
	if (!getenv("FAIL_SLAB"))
		SKIP(return, "slow; FAIL_SLAB asks for it");
	ASSERT_EQ(0, chdir("/sys/kernel/debug/failslab") ?: put("verbose", "0"));
	ASSERT_EQ(0, put("cache-filter", "N") ?: put("ignore-gfp-wait", "N"));
	EXPECT_LT(10, fail_each(_metadata, load_and_unload, "flowmeter", 1));
	ASSERT_EQ(0, unload("tabhash"));
	EXPECT_LT(10, fail_each(_metadata, load_and_unload, "tabhash", 1));
	ASSERT_EQ(0, put("ignore-gfp-wait", "Y") ?: put("cache-filter", "Y"));
	ASSERT_EQ(0, load("/tabhash.ko"));
}

TEST_HARNESS_MAIN
