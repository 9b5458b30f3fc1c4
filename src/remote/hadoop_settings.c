#include "remote/hadoop_settings.h"

#include "codec/cipher.h"
#include "io/source.h"
#include "remote/lease.h"
#include "remote/xml.h"

enum { MAX_SUBSTITUTIONS = 20 };

char *hf_hadoop_folder(void) {
    const char *named = hf_variable("HADOOP_CONF_DIR"), *home = hf_variable("HADOOP_HOME");
    g_autofree char *in_home = home ? g_build_filename(home, "etc/hadoop", NULL) : NULL;
    const char *usual = in_home && g_file_test(in_home, G_FILE_TEST_IS_DIR) ? in_home : "/etc/hadoop/conf";
    return named || g_file_test(usual, G_FILE_TEST_IS_DIR)
               ? g_canonicalize_filename(named ? named : usual, NULL)
               : NULL;
}

/* A comment may well be in Latin-1. */
bool hf_hadoop_settings_parse(HfSlice text, GHashTable *settings) {
    g_autofree char *valid = g_utf8_make_valid(text.size ? (const char *)text.data : "", (gssize)text.size);
    g_auto(HfXml) xml = {0};
    if (!hf_xml_parse(&xml, hf_slice_of(valid), (const char *[]){"/configuration/property", NULL}))
        return false;
    for (unsigned i = 0; i < xml.items->len; i++) {
        char *name = g_hash_table_lookup(xml.items->pdata[i], "/name"),
             *value = g_hash_table_lookup(xml.items->pdata[i], "/value");
        if (name && value)
            g_hash_table_insert(settings, g_strdup(g_strstrip(name)), g_strdup(g_strstrip(value)));
    }
    return true;
}

static bool load_file(const char *folder, const char *name, GHashTable *settings, GError **error) {
    g_autofree char *path = g_build_filename(folder, name, NULL);
    g_auto(HfSecret) content = {0};
    g_autoptr(GError) fault = NULL;
    if (!hf_load_user_file(path, &content, &fault))
        return hf_error_is(fault, HF_ERROR_NOT_FOUND) || hf_check(fault, error);
    return hf_hadoop_settings_parse(hf_buffer_slice(&content), settings) ||
           hf_invalid(error, "this is not well-formed XML") || hf_fail_at(error, path, HF_NO_OFFSET);
}

GHashTable *hf_hadoop_settings_load(const char *folder, GError **error) {
    g_autoptr(GHashTable) settings = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    return !folder || (load_file(folder, "core-site.xml", settings, error) &&
                       load_file(folder, "hdfs-site.xml", settings, error))
               ? g_steal_pointer(&settings)
               : NULL;
}

/* False if no name is left that has a value. */
static bool substitute(GString *value, GHashTable *settings) {
    const char *start = g_strrstr(value->str, "${"), *end = start ? strchr(start, '}') : NULL;
    g_autofree char *name = end ? g_strndup(start + 2, (size_t)(end - start - 2)) : NULL;
    const char *found = !name                            ? NULL
                        : g_str_has_prefix(name, "env.") ? g_getenv(name + strlen("env."))
                                                         : g_hash_table_lookup(settings, name);
    gssize position = found ? start - value->str : 0;
    if (found)
        g_string_insert(g_string_erase(value, position, end + 1 - start), position, found);
    return found != NULL;
}

char *hf_hadoop_setting(GHashTable *settings, const char *name_format, ...) {
    va_list arguments;
    va_start(arguments, name_format);
    g_autofree char *name = g_strdup_vprintf(name_format, arguments);
    va_end(arguments);
    GString *value = g_string_new(g_hash_table_lookup(settings, name));
    for (int count = 0; count < MAX_SUBSTITUTIONS && substitute(value, settings);)
        count++;
    return g_string_free(value, !value->len);
}
