#include "base/setting.h"

#include "base/parse.h"

enum { MAX_NUMBER = 1000000 };

const HfSetting *hf_setting_find(const HfSetting *table, const char *option) {
    HfSlice name = hf_slice(option, strcspn(option, "="));
    while (table->name && !hf_slice_is(name, table->name))
        table++;
    return table->name ? table : NULL;
}

static bool store_number(const char *value, int least, uint64_t *field, GError **error) {
    int64_t number = 0;
    if (!hf_parse_integer(hf_slice_of(value), &number) || number < least || number > MAX_NUMBER)
        return hf_invalid(error, "expected a whole number from %d to %d", least, MAX_NUMBER);
    *field = (uint64_t)number;
    return true;
}

static bool store(const HfSetting *setting, void *field, const char *value, GError **error) {
    if (setting->kind == HF_SETTING_FLAG) {
        *(bool *)field = true;
        return !value || hf_invalid(error, "it takes no value");
    }
    if (!value || !*value)
        return hf_invalid(error, "it needs a value, as in %s=...", setting->name);
    if (setting->kind == HF_SETTING_SIZE)
        return hf_parse_size(hf_slice_of(value), field, error);
    if (setting->kind == HF_SETTING_COUNT || setting->kind == HF_SETTING_SECONDS)
        return store_number(value, setting->kind == HF_SETTING_SECONDS, field, error);
    if (setting->kind == HF_SETTING_TIME) {
        HfOptionalTime *time = field;
        time->is_given = true;
        return hf_parse_time(hf_slice_of(value), &time->milliseconds, error);
    }
    if (setting->kind == HF_SETTING_TEXTS) {
        GPtrArray **texts = field;
        *texts = *texts ? *texts : g_ptr_array_new_with_free_func(g_free);
        g_ptr_array_add(*texts, g_strdup(value));
        return true;
    }
    g_free(*(char **)field);
    *(char **)field = g_strdup(value);
    return true;
}

bool hf_setting_store(const HfSetting *setting, void *structure, const char *option, GError **error) {
    const char *equals = strchr(option, '=');
    if (store(setting, (char *)structure + setting->field_offset, equals ? equals + 1 : NULL, error))
        return true;
    g_prefix_error(error, "bad option -o %s: ", setting->name);
    return false;
}

void hf_setting_clear_all(const HfSetting *table, void *structure) {
    for (; table->name; table++) {
        void *field = (char *)structure + table->field_offset;
        if (table->kind == HF_SETTING_TEXT)
            g_clear_pointer((char **)field, g_free);
        else if (table->kind == HF_SETTING_TEXTS)
            g_clear_pointer((GPtrArray **)field, g_ptr_array_unref);
    }
}
