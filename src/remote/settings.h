/* The -o settings for remote sources. doc/remote.md describes them. Each string is NULL if not given. */
#pragma once

#include "base/setting.h"

typedef struct {
    uint64_t timeout, retries;
    char *ca_file, *endpoint, *region, *profile, *hdfs_user, *delegation_token_file, *token_command;
} HfRemoteSettings;

#define HF_REMOTE_SETTINGS_INIT                                                                              \
    { .timeout = 30, .retries = 4 }

extern const HfSetting hf_remote_settings[];

/* Lines for --help. */
#define HF_REMOTE_SETTINGS_HELP                                                                              \
    "    -o timeout=SECONDS     give up on a silent server (30)\n"                                           \
    "    -o retries=N           further tries of a request that may yet succeed (4)\n"                       \
    "    -o ca_file=FILE        the authorities to trust for TLS\n"                                          \
    "    -o endpoint=URL        another server for s3://, gs:// or Azure\n"                                  \
    "    -o region=NAME         the S3 region\n"                                                             \
    "    -o profile=NAME        the AWS profile with the keys\n"                                             \
    "    -o token_command=CMD   prints an access token for Google or Azure\n"                                \
    "    -o hdfs_user=NAME      who we are to HDFS without Kerberos\n"                                       \
    "    -o delegation_token_file=FILE\n"
