# kernel/bpf/hashtab.c
s/htab_map_hash(key, key_size, htab->hashrnd)/htab_key_hash(htab, key, key_size)/
