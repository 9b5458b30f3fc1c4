/* Reads NAME=VALUE options into the fields of a structure, by a table of them. */
#pragma once

#include "base/error.h"

typedef enum {
    HF_SETTING_FLAG,    /* bool */
    HF_SETTING_SIZE,    /* uint64_t */
    HF_SETTING_COUNT,   /* uint64_t, from 0 */
    HF_SETTING_SECONDS, /* uint64_t, from 1 */
    HF_SETTING_TIME,    /* HfOptionalTime */
    HF_SETTING_TEXT,    /* char *, which the structure owns */
    HF_SETTING_TEXTS,   /* GPtrArray * of the same, or NULL; the option may be repeated */
} HfSettingKind;

typedef struct {
    bool is_given;
    int64_t milliseconds;
} HfOptionalTime;

/* A table of these ends with a NULL name. */
typedef struct {
    const char *name;
    HfSettingKind kind;
    size_t field_offset;
} HfSetting;

#define HF_SETTING(type, name, kind)                                                                         \
    { #name, HF_SETTING_##kind, offsetof(type, name) }

/* The entry for `option`, which is NAME or NAME=VALUE. NULL if there is none. */
const HfSetting *hf_setting_find(const HfSetting *table, const char *option);

bool hf_setting_store(const HfSetting *setting, void *structure, const char *option, GError **error);

/* Frees the texts. */
void hf_setting_clear_all(const HfSetting *table, void *structure);
