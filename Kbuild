# SPDX-License-Identifier: GPL-2.0

ifeq ($(shell [ $$(($(VERSION) * 100 + $(PATCHLEVEL))) -lt 510 ] && echo old),old)
$(error tabhash needs Linux 5.10 or later, and this is $(VERSION).$(PATCHLEVEL))
endif

# Outside a kernel tree nothing reads Kconfig. These are its defaults; the command
# line overrides them, as in "make CONFIG_TABHASH_BENCH=n".
ifneq ($(KBUILD_EXTMOD),)
CONFIG_TABHASH := m
CONFIG_TABHASH_DEFAULT := y
CONFIG_TABHASH_BENCH := $(and $(CONFIG_DEBUG_FS),$(CONFIG_NET))
subdir-ccflags-$(CONFIG_TABHASH_BENCH) += -DCONFIG_TABHASH_BENCH
subdir-ccflags-y += -DCONFIG_TABHASH_DEFAULT -I$(src)/include
endif

# For <fixtures/*.h>. In a tree before 6.10, $(src) is relative to its top.
subdir-ccflags-y += -I$(dir $(firstword $(wildcard $(src)/fixtures $(srctree)/$(src)/fixtures)))

# Before 5.18 the kernel is compiled as C89.
ifneq ($(filter -std=gnu89,$(KBUILD_CFLAGS)),)
subdir-ccflags-y += -std=gnu11
endif
ifneq ($(shell grep -sl run_irq_work $(srctree)/include/linux/rhashtable-types.h),)
subdir-ccflags-y += -DTABHASH_RHASHTABLE_HAS_IRQ_WORK
endif

obj-$(CONFIG_TABHASH) += tabhash.o
tabhash-y := $(addprefix module/, main.o everyday.o masked.o registry.o schemes.o \
	random-tables.o signature.o source.o)
tabhash-y += $(addprefix module/map/, array.o count.o hasher.o map.o memory.o rebuild.o room.o \
	stats.o write.o)
tabhash-$(CONFIG_TABHASH_DEFAULT) += module/default.o
tabhash-$(CONFIG_FAULT_INJECTION) += module/alloc.o
tabhash-$(CONFIG_NET) += module/dissect.o module/skb.o
tabhash-$(CONFIG_X86_64) += $(addprefix module/x86/, vector.o avx2.o avx512.o)
tabhash-$(CONFIG_TABHASH_BENCH) += $(addprefix module/bench/, files.o keys.o report.o run.o \
	timing.o hash.o bytes.o callers.o spread.o batch.o schemes.o race.o rhashtable.o map.o \
	cpus.o flood.o)

obj-$(CONFIG_TABHASH_KUNIT_TEST) += kunit/
obj-$(CONFIG_TABHASH_SAMPLES) += samples/
obj-$(TABHASH_TEST_MODULES) += userspace-tests/modules/
