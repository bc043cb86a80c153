// SPDX-License-Identifier: GPL-2.0
/* The benchmark's debugfs files; Documentation/debugfs.rst describes them. */

#define pr_fmt(fmt) "tabhash: " fmt

#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/seq_file.h>
#include <linux/uaccess.h>

#include "files.h"
#include "run.h"

#define MAX_LINE 255

/*
 * The bit "busy" is held by a run, or by an open keys file. Its holder may read the keys
 * without state_lock, and only its holder replaces the keys or the report. It is held
 * across system calls, so it cannot be a mutex.
 */
static unsigned long busy;
static DEFINE_MUTEX(state_lock);
static struct tabhash_keys keys;
static struct bench_report *report;
static struct bench_params params = {
	.rounds = 21,
	.sample_us = 200,
	.l1_sweep_kib = 128,
	.l2_sweep_kib = 4096,
	.table_max = 1000000,
};

static bool claim(void)
{
	return !test_and_set_bit_lock(0, &busy);
}

static void unclaim(void)
{
	clear_bit_unlock(0, &busy);
}

static struct param {
	const char *name;
	u32 *value, min, max;
} param_files[] = {
	{ "rounds", &params.rounds, 3, BENCH_MAX_ROUNDS },
	{ "sample_us", &params.sample_us, 1, 10000 },
	{ "l1_sweep_kib", &params.l1_sweep_kib, 4, 4096 },
	{ "l2_sweep_kib", &params.l2_sweep_kib, 4, 65536 },
	{ "table_max", &params.table_max, 1000, 10000000 },
	{ "key_len", &params.key_len, 0, BENCH_MAX_KEY_LEN },
	{ "entries", &params.entries, 0, 10000000 },
};

static int param_get(void *data, u64 *value)
{
	const struct param *p = data;

	mutex_lock(&state_lock);
	*value = *p->value;
	mutex_unlock(&state_lock);
	return 0;
}

static int param_set(void *data, u64 value)
{
	const struct param *p = data;

	if (value < p->min || value > p->max)
		return -ERANGE;
	mutex_lock(&state_lock);
	*p->value = value;
	mutex_unlock(&state_lock);
	return 0;
}
DEFINE_DEBUGFS_ATTRIBUTE(param_fops, param_get, param_set, "%llu\n");

static ssize_t run_write(struct file *file, const char __user *buf, size_t size, loff_t *pos)
{
	struct bench_report *fresh;
	struct bench_params chosen;
	char text[80];
	int suites;

	if (size >= sizeof(text))
		return -EINVAL;
	if (copy_from_user(text, buf, size))
		return -EFAULT;
	text[size] = '\0';
	suites = strlen(text) == size ? tabhash_bench_parse_suites(text) : -EINVAL;
	if (suites < 0)
		return suites;
	if (!claim())
		return -EBUSY;

	mutex_lock(&state_lock);
	chosen = params;
	mutex_unlock(&state_lock);
	fresh = tabhash_bench_run(suites, &chosen, &keys);
	if (!IS_ERR(fresh)) {
		mutex_lock(&state_lock);
		kvfree(report);
		report = fresh;
		mutex_unlock(&state_lock);
	}
	unclaim();
	return IS_ERR(fresh) ? PTR_ERR(fresh) : size;
}

static const struct file_operations run_fops = {
	.owner = THIS_MODULE,
	.open = nonseekable_open,
	.write = run_write,
};

/* seq_file keeps the whole text, so a reader never sees parts of two runs. */
static int show_report(struct seq_file *m,
		       void (*show)(struct seq_file *m, const struct bench_report *report))
{
	int err = -ENODATA;

	mutex_lock(&state_lock);
	if (report) {
		show(m, report);
		err = 0;
	}
	mutex_unlock(&state_lock);
	return err;
}

static int results_show(struct seq_file *m, void *unused)
{
	return show_report(m, tabhash_report_show_times);
}
DEFINE_SHOW_ATTRIBUTE(results);

static int spread_show(struct seq_file *m, void *unused)
{
	return show_report(m, tabhash_report_show_spreads);
}
DEFINE_SHOW_ATTRIBUTE(spread);

static int flood_show(struct seq_file *m, void *unused)
{
	return show_report(m, tabhash_report_show_floods);
}
DEFINE_SHOW_ATTRIBUTE(flood);

static int loaded_show(struct seq_file *m, void *unused)
{
	int shape;

	mutex_lock(&state_lock);
	for (shape = 0; shape < TABHASH_SHAPES; shape++)
		seq_printf(m, "%s=%u ", tabhash_shape_name[shape], keys.of[shape].count);
	mutex_unlock(&state_lock);
	seq_printf(m, "limit=%u\n", BENCH_MAX_KEYS);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(loaded);

/*
 * Keys that are being written. If every line was good, they replace the loaded keys when
 * the file is closed.
 */
struct upload {
	struct mutex lock;	/* threads may share the file */
	struct tabhash_keys keys;
	int err;
	unsigned int lines, len;
	char line[MAX_LINE + 1];
};

static int keys_open(struct inode *inode, struct file *file)
{
	struct upload *up;
	int err;

	if (!(file->f_mode & FMODE_WRITE))
		return -EACCES;
	if (!claim())
		return -EBUSY;
	up = tabhash_zalloc(sizeof(*up));
	if (!up) {
		err = -ENOMEM;
		goto err_unclaim;
	}
	err = file->f_flags & O_APPEND ? tabhash_keys_copy(&up->keys, &keys) : 0;
	if (err)
		goto err_free;
	mutex_init(&up->lock);
	file->private_data = up;
	return nonseekable_open(inode, file);

err_free:
	tabhash_keys_free(&up->keys);
	kvfree(up);
err_unclaim:
	unclaim();
	return err;
}

static int take_byte(struct upload *up, char byte)
{
	int err = -EINVAL;

	if (byte == '\n') {
		up->line[up->len] = '\0';
		up->len = 0;
		err = tabhash_keys_add_line(&up->keys, up->line);
		up->lines += !err;
	} else if (byte && up->len < MAX_LINE) {
		up->line[up->len++] = byte;
		err = 0;
	}
	if (err == -EINVAL)
		pr_info_ratelimited("line %u of the keys %s\n", up->lines + 1,
				    !byte ? "has a NUL; tabhashctl --keys reads UTF-16" :
				    "is not a key, or ends in CR alone");
	return err;
}

static ssize_t keys_write(struct file *file, const char __user *buf, size_t size, loff_t *pos)
{
	struct upload *up = file->private_data;
	size_t done, step, i;
	char chunk[256];
	int err;

	mutex_lock(&up->lock);
	err = up->err;
	for (done = 0; done < size && !err; done += step) {
		step = min(size - done, sizeof(chunk));
		err = copy_from_user(chunk, buf + done, step) ? -EFAULT : bench_yield();
		for (i = 0; i < step && !err; i++)
			err = take_byte(up, chunk[i]);
	}
	up->err = err;
	mutex_unlock(&up->lock);
	return err ?: size;
}

/* A last line without its newline may have been cut short: close() says so. */
static int keys_flush(struct file *file, fl_owner_t id)
{
	struct upload *up = file->private_data;
	int err;

	mutex_lock(&up->lock);
	err = up->err ?: up->len ? -EINVAL : 0;
	mutex_unlock(&up->lock);
	return err;
}

static int keys_release(struct inode *inode, struct file *file)
{
	struct upload *up = file->private_data;

	if (!up->err && up->len) {
		pr_info_ratelimited("the last line of the keys has no newline\n");
	} else if (!up->err) {
		mutex_lock(&state_lock);
		swap(keys, up->keys);
		mutex_unlock(&state_lock);
	}
	tabhash_keys_free(&up->keys);
	kvfree(up);
	unclaim();
	return 0;
}

static const struct file_operations keys_fops = {
	.owner = THIS_MODULE,
	.open = keys_open,
	.write = keys_write,
	.flush = keys_flush,
	.release = keys_release,
};

void tabhash_bench_init(struct dentry *parent)
{
	struct dentry *dir = debugfs_create_dir("bench", parent);
	struct param *p;

	for (p = param_files; p < param_files + ARRAY_SIZE(param_files); p++)
		debugfs_create_file_unsafe(p->name, 0600, dir, p, &param_fops);
	/*
	 * The proxy that debugfs_create_file() adds does not pass on ->flush. The proxy
	 * only guards against removal, and this file is removed only at unload, which an
	 * open file prevents.
	 */
	debugfs_create_file_unsafe("keys", 0200, dir, NULL, &keys_fops);
	debugfs_create_file("loaded", 0400, dir, NULL, &loaded_fops);
	debugfs_create_file("run", 0200, dir, NULL, &run_fops);
	debugfs_create_file("results", 0400, dir, NULL, &results_fops);
	debugfs_create_file("spread", 0400, dir, NULL, &spread_fops);
	debugfs_create_file("flood", 0400, dir, NULL, &flood_fops);
}

void tabhash_bench_exit(void)
{
	tabhash_keys_free(&keys);
	kvfree(report);
}
