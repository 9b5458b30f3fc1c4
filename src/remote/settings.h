/* The -o settings for remote sources. doc/remote.md describes them. Each string is NULL if not given. */
#pragma once

#include <stdint.h>

typedef struct {
    uint64_t timeout, retries;
    char *ca_file, *endpoint, *region, *profile, *hdfs_user, *delegation_token_file;
} HfRemoteSettings;

#define HF_REMOTE_SETTINGS_INIT                                                                              \
    { .timeout = 30, .retries = 4 }
