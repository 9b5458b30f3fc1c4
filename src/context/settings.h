/* The -o settings, which hfilefs, hfile and the library share. */
#pragma once

#include "base/error.h"
#include "remote/settings.h"

typedef struct {
    uint64_t cache;
    bool sized, unsized, table;
    HfOptionalTime now, until;
    char *logs;
    GPtrArray *base;
    char *root, *key, *keystore, *keystore_password_file, *zstd_dictionary, *log;
    char *schema, *catalog, *view, *tenant, *misfit;
    GPtrArray *type;
    HfRemoteSettings remote;
} HfSettings;

#define HF_SETTINGS_INIT                                                                                     \
    { .cache = 256 << 20, .remote = HF_REMOTE_SETTINGS_INIT }

static inline bool hf_settings_replay(const HfSettings *settings) {
    return g_strcmp0(settings->logs, "none") != 0;
}

/* The folder that -o logs names, or NULL. */
static inline const char *hf_settings_log_folder(const HfSettings *settings) {
    return hf_settings_replay(settings) ? settings->logs : NULL;
}

static inline bool hf_settings_need_table(const HfSettings *settings) {
    return hf_settings_log_folder(settings) || settings->until.is_given || settings->base;
}

/* The file that -o schema names, or NULL. */
static inline const char *hf_settings_schema_file(const HfSettings *settings) {
    return g_strcmp0(settings->schema, "none") != 0 ? settings->schema : NULL;
}

static inline bool hf_settings_null_misfits(const HfSettings *settings) {
    return g_strcmp0(settings->misfit, "null") == 0;
}

/* Lines for --help. */
extern const char hf_settings_help[];

bool hf_settings_set(HfSettings *settings, const char *option, GError **error);

/* Splits options at their commas. A backslash keeps the next character, as in libfuse. */
GStrv hf_options_split(const char *options);

bool hf_settings_parse(HfSettings *settings, const char *options, GError **error);

/* For the paths that may be used after the working directory has changed. */
void hf_settings_make_absolute(HfSettings *settings);

void hf_settings_clear(HfSettings *settings);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HfSettings, hf_settings_clear)
