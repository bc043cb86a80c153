# SPDX-License-Identifier: GPL-2.0

obj-$(CONFIG_TABHASH) += tabhash/
