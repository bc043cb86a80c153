# SPDX-License-Identifier: GPL-2.0
# Links tabhash into the module $(replaced); see start.c. scripts/net-modules.sh puts this at the end
# of that module's makefile, after the lines of our Kbuild that list the library's objects.

obj-m := $(replaced).o
library := $(filter-out module/main.o,$(tabhash-y))
$(replaced)-y += start.o $(library)

ccflags-y += -Dinit_module=table_init -Dcleanup_module=table_exit -DCONFIG_TABHASH_SCALAR
$(foreach object,$(library),$(eval CFLAGS_$(object) := -D__DISABLE_EXPORTS))

# Before 5.18 the kernel is compiled as C89.
ccflags-y += $(if $(filter -std=gnu89,$(KBUILD_CFLAGS)),-std=gnu11)
