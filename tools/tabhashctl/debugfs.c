// SPDX-License-Identifier: GPL-2.0
/* Finding and using the module's files, and saying why that did not work. */

#include <err.h>
#include <errno.h>
#include <limits.h>
#include <mntent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "debugfs.h"

bool file_says(const char *path, const char *text)
{
	FILE *file = fopen(path, "r");
	bool found = false;
	char line[256];

	while (file && !found && fgets(line, sizeof(line), file))
		found = strstr(line, text);
	if (file)
		fclose(file);
	return found;
}

static bool locked_down(void)
{
	const char *path = "/sys/kernel/security/lockdown";

	return file_says(path, "[integrity]") || file_says(path, "[confidentiality]");
}

static const char *mount_point(void)
{
	static char path[PATH_MAX / 2];
	const struct mntent *mount;
	FILE *mounts;

	if (*path)
		return path;
	mounts = setmntent("/proc/mounts", "r");
	if (!mounts)
		err(1, "/proc/mounts");
	while (!*path && (mount = getmntent(mounts)))
		if (!strcmp(mount->mnt_type, "debugfs"))
			snprintf(path, sizeof(path), "%s", mount->mnt_dir);
	endmntent(mounts);

	if (*path)
		return path;
	if (!file_says("/proc/filesystems", "debugfs"))
		errx(1, "this kernel has no debugfs; boot one with CONFIG_DEBUG_FS=y");
	errx(1, "debugfs is not mounted; as root: mount -t debugfs none /sys/kernel/debug");
}

static void __noreturn explain(const char *name, int error)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/tabhash", mount_point());
	if ((error == EACCES || error == EPERM) && geteuid())
		errx(1, "only root may use debugfs; run this with sudo");
	if (error == EPERM)
		errx(1, "kernel lockdown, which Secure Boot turns on, closes debugfs; %s",
		     "boot without it, or use \"make bench\", which runs in a guest");
	if (error == ENOENT && access(path, F_OK))
		errx(1, "the tabhash module is not loaded; as root: modprobe tabhash%s",
		     !locked_down() ? "" :
		     "\nThis kernel takes only signed modules: enrol the DKMS key with mokutil");
	if (error == ENOENT)
		errx(1, "the module is too old, or has no benchmark (CONFIG_TABHASH_BENCH)");
	if (error == EBUSY)
		errx(1, "another benchmark is running or loading keys; try again when it is done");
	if (error == ENOMEM)
		errx(1, "the kernel is short of memory; try fewer flows, entries or table_max");
	if (error == EDOM)
		errx(2, "too many entries for that key_len: half of all keys must stay out");
	if (error == EINVAL || error == ERANGE)
		errx(2, "%s/%s does not take that value; see tabhashctl --help", path, name);
	errx(1, "%s/%s: %s", path, name, strerror(error));
}

FILE *debugfs_open(const char *name, const char *mode)
{
	char path[PATH_MAX];
	FILE *file;

	snprintf(path, sizeof(path), "%s/tabhash/%s", mount_point(), name);
	/* Opening to write would try to create a missing file, and fail for that reason. */
	file = access(path, F_OK) ? NULL : fopen(path, mode);
	if (!file)
		explain(name, errno);
	return file;
}

void debugfs_write(const char *name, const char *text)
{
	FILE *file = debugfs_open(name, "w");

	if (fprintf(file, "%s\n", text) < 0 || fclose(file))
		explain(name, errno);
}

void debugfs_lock(void)
{
	if (flock(fileno(debugfs_open("bench/loaded", "r")), LOCK_EX | LOCK_NB))
		explain("bench/loaded", errno == EWOULDBLOCK ? EBUSY : errno);
}

void debugfs_finish_keys(FILE *keys, const struct flows *flows, const char *source)
{
	if (!flows_print(flows, keys) && !fclose(keys))
		return;
	if (errno == EINVAL)
		errx(1, "%s has a number that is no key, and dmesg says which", source);
	if (errno == E2BIG)
		errx(1, "%s has more than %d keys, the limit", source, MAX_FLOWS);
	explain("bench/keys", errno);
}
