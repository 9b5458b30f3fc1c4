#include "context/settings.h"

#include "base/parse.h"
#include "base/text.h"

const char hf_settings_help[] =
    "    -o cache=BYTES         size of the block cache (256M)\n"
    "    -o sized               scan any stream for its size, however large it is\n"
    "    -o unsized             never scan for a size; streams then have size 0\n"
    "    -o table               merge a table, region, family, snapshot or bulk load\n"
    "    -o root=DIR            the HBase root, where it cannot be inferred\n"
    "    -o now=TIME            apply TTLs as of this moment\n"
    "    -o key=FILE            master key, raw or in hex\n"
    "    -o keystore=FILE       PKCS12 or JCEKS keystore that holds the master key\n"
    "    -o keystore_password_file=FILE\n"
    "    -o zstd_dictionary=FILE\n"
    "    -o log=FILE            append faults to FILE\n"
    "    -o timeout=SECONDS     give up on a silent server (30)\n"
    "    -o retries=N           further tries of a request that may yet succeed (4)\n"
    "    -o ca_file=FILE        the authorities to trust for TLS\n"
    "    -o endpoint=URL        an S3 store other than Amazon's\n"
    "    -o region=NAME         its region\n"
    "    -o profile=NAME        the AWS profile with the keys\n"
    "    -o hdfs_user=NAME      who we are to HDFS without Kerberos\n"
    "    -o delegation_token_file=FILE\n";

enum { MAX_NUMBER = 1000000 };

typedef enum { FLAG, SIZE, COUNT, SECONDS, TIME, TEXT } Kind;

typedef struct {
    const char *name;
    Kind kind;
    size_t position;
} Setting;

#define SETTING(name, kind)                                                                                  \
    { #name, kind, offsetof(HfSettings, name) }

#define REMOTE_SETTING(name, kind)                                                                           \
    { #name, kind, offsetof(HfSettings, remote) + offsetof(HfRemoteSettings, name) }

static const Setting known[] = {
    SETTING(cache, SIZE),
    SETTING(sized, FLAG),
    SETTING(unsized, FLAG),
    SETTING(table, FLAG),
    SETTING(now, TIME),
    SETTING(root, TEXT),
    SETTING(key, TEXT),
    SETTING(keystore, TEXT),
    SETTING(keystore_password_file, TEXT),
    SETTING(zstd_dictionary, TEXT),
    SETTING(log, TEXT),
    REMOTE_SETTING(timeout, SECONDS),
    REMOTE_SETTING(retries, COUNT),
    REMOTE_SETTING(ca_file, TEXT),
    REMOTE_SETTING(endpoint, TEXT),
    REMOTE_SETTING(region, TEXT),
    REMOTE_SETTING(profile, TEXT),
    REMOTE_SETTING(hdfs_user, TEXT),
    REMOTE_SETTING(delegation_token_file, TEXT),
};

static const Setting *find(const char *option) {
    HfSlice name = hf_slice(option, strcspn(option, "="));
    for (size_t i = 0; i < G_N_ELEMENTS(known); i++)
        if (hf_slice_is(name, known[i].name))
            return &known[i];
    return NULL;
}

bool hf_settings_know(const char *option) {
    return find(option) != NULL;
}

static bool store_number(const char *value, int least, uint64_t *field, GError **error) {
    int64_t number = 0;
    if (!hf_parse_integer(hf_slice_of(value), &number) || number < least || number > MAX_NUMBER)
        return hf_invalid(error, "expected a whole number from %d to %d", least, MAX_NUMBER);
    *field = (uint64_t)number;
    return true;
}

static bool store(HfSettings *settings, const Setting *setting, const char *value, GError **error) {
    void *field = (char *)settings + setting->position;
    if (setting->kind == FLAG) {
        *(bool *)field = true;
        return !value || hf_invalid(error, "it takes no value");
    }
    if (!value || !*value)
        return hf_invalid(error, "it needs a value, as in %s=...", setting->name);
    if (setting->kind == SIZE)
        return hf_parse_size(hf_slice_of(value), field, error);
    if (setting->kind == COUNT || setting->kind == SECONDS)
        return store_number(value, setting->kind == SECONDS, field, error);
    if (setting->kind == TIME) {
        settings->has_now = true;
        return hf_parse_time(hf_slice_of(value), field, error);
    }
    g_free(*(char **)field);
    *(char **)field = g_strdup(value);
    return true;
}

bool hf_settings_set(HfSettings *settings, const char *option, GError **error) {
    const Setting *setting = find(option);
    if (!setting) {
        /* The name alone: a mistyped option may carry a password. */
        g_autofree char *name = hf_excerpt(hf_slice(option, strcspn(option, "=")));
        return hf_invalid(error, "unknown option -o %s; --help lists the options", name);
    }
    const char *equals = strchr(option, '=');
    if (store(settings, setting, equals ? equals + 1 : NULL, error))
        return true;
    g_prefix_error(error, "bad option -o %s: ", setting->name);
    return false;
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

void hf_settings_clear(HfSettings *settings) {
    for (size_t i = 0; i < G_N_ELEMENTS(known); i++)
        if (known[i].kind == TEXT)
            g_clear_pointer((char **)((char *)settings + known[i].position), g_free);
}
