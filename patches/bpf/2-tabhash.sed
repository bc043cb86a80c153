# SPDX-License-Identifier: GPL-2.0
s/htab_map_hash(key, key_size, htab->hashrnd)/htab_key_hash(htab, key, key_size)/
