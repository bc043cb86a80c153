# SPDX-License-Identifier: GPL-2.0

ifeq ($(shell [ $$(($(VERSION) * 100 + $(PATCHLEVEL))) -lt 510 ] && echo old),old)
$(error tabhash needs Linux 5.10 or later, and this is $(VERSION).$(PATCHLEVEL))
endif

# Outside a kernel tree nothing reads Kconfig. These are its defaults; the command
# line overrides them, as in "make CONFIG_TABHASH_BENCH=n".
ifneq ($(KBUILD_EXTMOD),)
CONFIG_TABHASH := m
CONFIG_TABHASH_DEFAULT := y
CONFIG_TABHASH_BENCH := $(and $(filter y,$(CONFIG_TABHASH_DEFAULT)),$(CONFIG_DEBUG_FS),$(CONFIG_NET))
subdir-ccflags-$(CONFIG_TABHASH_DEFAULT) += -DCONFIG_TABHASH_DEFAULT
subdir-ccflags-$(CONFIG_TABHASH_BENCH) += -DCONFIG_TABHASH_BENCH
subdir-ccflags-y += -I$(src)/include
endif

# Before 5.18 the kernel is compiled as C89.
ifneq ($(filter -std=gnu89,$(KBUILD_CFLAGS)),)
subdir-ccflags-y += -std=gnu11
endif
ifneq ($(shell grep -sl run_irq_work $(srctree)/include/linux/rhashtable-types.h),)
subdir-ccflags-y += -DTABHASH_RHASHTABLE_HAS_IRQ_WORK
endif

# scripts/patches.sh takes each line below whose file is in the series. So keep one file to a line.

# For <fixtures/*.h>. In a tree before 6.10, $(src) is relative to its top.
subdir-ccflags-y += -I$(dir $(firstword $(wildcard $(src)/module $(srctree)/$(src)/module)))

obj-$(CONFIG_TABHASH) += tabhash.o
tabhash-y += module/main.o
tabhash-y += module/everyday.o
tabhash-y += module/layout.o
tabhash-y += module/masked.o
tabhash-y += module/random-tables.o
tabhash-y += module/registry.o
tabhash-y += module/schemes.o
tabhash-y += module/signature.o
tabhash-y += module/source.o
tabhash-y += module/uniform.o
tabhash-y += module/map/count.o
tabhash-y += module/map/hasher.o
tabhash-y += module/map/map.o
tabhash-y += module/map/memory.o
tabhash-y += module/map/rebuild.o
tabhash-y += module/map/stats.o
tabhash-y += module/map/table.o
tabhash-y += module/map/write.o
tabhash-$(CONFIG_TABHASH_DEFAULT) += module/default.o
tabhash-$(CONFIG_FAULT_INJECTION) += module/fault-injection.o
tabhash-$(CONFIG_NET) += module/dissect.o
tabhash-$(CONFIG_NET) += module/skb.o
tabhash-$(CONFIG_X86_64) += module/x86/vector.o
tabhash-$(CONFIG_X86_64) += module/x86/avx2.o
tabhash-$(CONFIG_X86_64) += module/x86/avx512.o
tabhash-$(CONFIG_TABHASH_BENCH) += module/bench/files.o
tabhash-$(CONFIG_TABHASH_BENCH) += module/bench/keys.o
tabhash-$(CONFIG_TABHASH_BENCH) += module/bench/report.o
tabhash-$(CONFIG_TABHASH_BENCH) += module/bench/run.o
tabhash-$(CONFIG_TABHASH_BENCH) += module/bench/timing.o
tabhash-$(CONFIG_TABHASH_BENCH) += module/bench/hash.o
tabhash-$(CONFIG_TABHASH_BENCH) += module/bench/bytes.o
tabhash-$(CONFIG_TABHASH_BENCH) += module/bench/callers.o
tabhash-$(CONFIG_TABHASH_BENCH) += module/bench/spread.o
tabhash-$(CONFIG_TABHASH_BENCH) += module/bench/batch.o
tabhash-$(CONFIG_TABHASH_BENCH) += module/bench/schemes.o
tabhash-$(CONFIG_TABHASH_BENCH) += module/bench/race.o
tabhash-$(CONFIG_TABHASH_BENCH) += module/bench/rhashtable.o
tabhash-$(CONFIG_TABHASH_BENCH) += module/bench/map.o
tabhash-$(CONFIG_TABHASH_BENCH) += module/bench/cpus.o
tabhash-$(CONFIG_TABHASH_BENCH) += module/bench/flood.o

obj-$(CONFIG_TABHASH_KUNIT_TEST) += kunit/
obj-$(CONFIG_TABHASH_SAMPLES) += samples/
obj-$(TABHASH_TEST_MODULES) += userspace-tests/modules/
