#include "context/settings.h"

#include "base/text.h"
#include "base/url.h"

const char hf_settings_help[] =
    "    -o cache=BYTES         memory for blocks, open files and reading ahead (256M)\n"
    "    -o sized               scan any stream for its size, however large it is\n"
    "    -o unsized             never scan for a size; streams then have size 0\n"
    "    -o table               merge a table, region, family, snapshot or bulk load; or show a root\n"
    "    -o root=DIR            the HBase root, where it cannot be inferred\n"
    "    -o logs=none           show a table's store files only, without the edits in its logs\n"
    "    -o logs=DIR            the logs are there; a snapshot is rolled forward with them\n"
    "    -o until=TIME          leave out the logged edits that were written later\n"
    "    -o base=SOURCE         lay the source over this one; may be repeated, oldest first\n"
    "    -o now=TIME            apply TTLs as of this moment\n"
    "    -o schema=FILE         decode records by this catalog file; `none` gives all as text\n"
    "    -o type=COLUMN=TYPE    the type of FAMILY:QUALIFIER, or of `row`; may be repeated\n"
    "    -o catalog=SOURCE      Phoenix's SYSTEM.CATALOG or a snapshot of it, if not the root's own\n"
    "    -o view=NAME           give the records of this Phoenix view\n"
    "    -o tenant=NAME         as this tenant sees them\n"
    "    -o misfit=null         a value that does not fit its type is NULL, and no error\n"
    "    -o key=FILE            master key, raw or in hex\n"
    "    -o keystore=FILE       PKCS12 or JCEKS keystore that holds the master key\n"
    "    -o keystore_password_file=FILE\n"
    "    -o zstd_dictionary=FILE\n"
    "    -o log=FILE            append faults to FILE\n" HF_REMOTE_SETTINGS_HELP;

static const HfSetting known[] = {
    HF_SETTING(HfSettings, cache, SIZE),
    HF_SETTING(HfSettings, sized, FLAG),
    HF_SETTING(HfSettings, unsized, FLAG),
    HF_SETTING(HfSettings, table, FLAG),
    HF_SETTING(HfSettings, now, TIME),
    HF_SETTING(HfSettings, root, TEXT),
    HF_SETTING(HfSettings, logs, TEXT),
    HF_SETTING(HfSettings, until, TIME),
    HF_SETTING(HfSettings, base, TEXTS),
    HF_SETTING(HfSettings, schema, TEXT),
    HF_SETTING(HfSettings, type, TEXTS),
    HF_SETTING(HfSettings, catalog, TEXT),
    HF_SETTING(HfSettings, view, TEXT),
    HF_SETTING(HfSettings, tenant, TEXT),
    HF_SETTING(HfSettings, misfit, TEXT),
    HF_SETTING(HfSettings, key, TEXT),
    HF_SETTING(HfSettings, keystore, TEXT),
    HF_SETTING(HfSettings, keystore_password_file, TEXT),
    HF_SETTING(HfSettings, zstd_dictionary, TEXT),
    HF_SETTING(HfSettings, log, TEXT),
    {0},
};

bool hf_settings_set(HfSettings *settings, const char *option, GError **error) {
    const HfSetting *own = hf_setting_find(known, option),
                    *remote = hf_setting_find(hf_remote_settings, option);
    if (own || remote)
        return own ? hf_setting_store(own, settings, option, error)
                   : hf_setting_store(remote, &settings->remote, option, error);
    /* Only the name is shown, since a mistyped option may carry a password. */
    g_autofree char *name = hf_excerpt(hf_slice(option, strcspn(option, "=")));
    return hf_invalid(error, "unknown option -o %s; --help lists the options", name);
}

GStrv hf_options_split(const char *options) {
    g_autoptr(GStrvBuilder) parts = g_strv_builder_new();
    g_auto(HfBuffer) option = {0};
    for (const char *letter = options;; letter++) {
        if (*letter && *letter != ',') {
            letter += *letter == '\\' && letter[1];
            hf_put_u8(&option, (uint8_t)*letter);
            continue;
        }
        if (option.size)
            g_strv_builder_add(parts, hf_buffer_text(&option));
        if (!*letter)
            return g_strv_builder_end(parts);
        option.size = 0;
    }
}

bool hf_settings_parse(HfSettings *settings, const char *options, GError **error) {
    g_auto(GStrv) parts = hf_options_split(options);
    for (char **option = parts; *option; option++)
        if (!hf_settings_set(settings, *option, error))
            return false;
    return true;
}

static void make_absolute(char **path) {
    g_autofree char *given = *path;
    *path = given ? hf_path_resolve(given) : NULL;
}

void hf_settings_make_absolute(HfSettings *settings) {
    make_absolute(&settings->root);
    make_absolute(&settings->catalog);
    if (hf_settings_log_folder(settings))
        make_absolute(&settings->logs);
    make_absolute(&settings->remote.ca_file);
    make_absolute(&settings->remote.delegation_token_file);
}

void hf_settings_clear(HfSettings *settings) {
    hf_setting_clear_all(known, settings);
    hf_setting_clear_all(hf_remote_settings, &settings->remote);
}
