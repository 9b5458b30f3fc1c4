#include "remote/aws_profile.h"

#include "base/text.h"
#include "base/url.h"
#include "codec/cipher.h"
#include "io/source.h"

bool hf_is_host_label(const char *name) {
    enum { MAX_LABEL_SIZE = 63 };
    size_t size = strspn(name, G_CSET_a_2_z G_CSET_DIGITS "-");
    return size > 0 && size <= MAX_LABEL_SIZE && !name[size];
}

/* GLib's key files know neither comments after a semicolon nor nested keys. A key with no value begins a list
 * of indented keys for one service, and those of s3 count as the section's own. */
bool hf_aws_read_section(HfSlice file, const char *section, GHashTable *values) {
    g_autofree char *text = g_strndup((const char *)file.data, file.size),
                    *title = g_strconcat("[", section, "]", NULL);
    g_auto(GStrv) lines = g_strsplit(text ? text : "", "\n", 0);
    bool is_found = false, is_inside = false, is_for_others = false;
    for (char **line = lines; *line; line++) {
        bool is_indented = g_ascii_isspace(**line);
        char *key = g_strstrip(*line), *value = key + strcspn(key, "=:");
        if (*key == '[') {
            is_inside = g_str_has_prefix(key, title);
            is_found |= is_inside;
            is_for_others = false;
        } else if (is_inside && *value && !strchr("#;", *key) && !(is_indented && is_for_others)) {
            *value++ = '\0';
            is_for_others = !*g_strstrip(value) && !g_str_equal(g_strchomp(key), "s3");
            if (*value)
                g_hash_table_insert(values, g_ascii_strdown(g_strchomp(key), -1), g_strdup(value));
        }
    }
    return is_found;
}

static const char *variable(const char *name) {
    const char *value = g_getenv(name);
    return value && *value ? value : NULL;
}

#define FIRST_OF(...)                                                                                        \
    first_of((const char *[]){__VA_ARGS__}, sizeof((const char *[]){__VA_ARGS__}) / sizeof(char *))

static char *first_of(const char *const *choices, size_t count) {
    while (count > 1 && !*choices)
        choices++, count--;
    return g_strdup(*choices);
}

static bool load_file(const char *path_variable, const char *name, HfBuffer *out, GError **error) {
    g_autofree char *usual = g_build_filename(g_get_home_dir(), ".aws", name, NULL);
    g_autofree char *path = FIRST_OF(variable(path_variable), usual);
    g_autoptr(GError) fault = NULL;
    return hf_load_user_file(path, out, &fault) || hf_error_is(fault, HF_ERROR_NOT_FOUND) ||
           hf_check(fault, error);
}

static bool read_files(const char *name, GHashTable *values, GError **error) {
    g_auto(HfSecret) config = {0};
    g_auto(HfSecret) credentials = {0};
    if (!load_file("AWS_CONFIG_FILE", "config", &config, error) ||
        !load_file("AWS_SHARED_CREDENTIALS_FILE", "credentials", &credentials, error))
        return false;
    g_autofree char *section = g_strconcat("profile ", name, NULL), *shown = hf_excerpt(hf_slice_of(name));
    bool is_default = g_str_equal(name, "default");
    if (is_default)
        hf_aws_read_section(hf_buffer_slice(&config), name, values);
    bool is_configured = hf_aws_read_section(hf_buffer_slice(&config), section, values);
    g_autofree char *services = g_strconcat("services ", g_hash_table_lookup(values, "services"), NULL);
    hf_aws_read_section(hf_buffer_slice(&config), services, values);
    return hf_aws_read_section(hf_buffer_slice(&credentials), name, values) || is_configured || is_default ||
           hf_invalid(error, "there is no AWS profile %s", shown);
}

/* Going on without them, or with the keys meant only for assuming a role, would end in a puzzling refusal. */
static bool check_keys_suffice(GHashTable *values, GError **error) {
    static const char *const ways[] = {"role_arn", "sso_session", "sso_start_url", "credential_process"};
    for (size_t i = 0; i < G_N_ELEMENTS(ways); i++)
        if (g_hash_table_contains(values, ways[i]))
            return hf_fail(
                error, HF_ERROR_UNSUPPORTED,
                "the AWS profile uses %s, and only keys are supported; `aws configure export-credentials "
                "--format env` gives them",
                ways[i]);
    return true;
}

static bool choose_keys(HfAwsProfile *profile, bool from_variables, GHashTable *values, GError **error) {
    static const char *const names[] = {"aws_access_key_id", "aws_secret_access_key", "aws_session_token"};
    char **fields[] = {&profile->key_id, &profile->secret, &profile->token};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autofree char *upper = g_ascii_strup(names[i], -1);
        *fields[i] = g_strdup(from_variables ? variable(upper) : g_hash_table_lookup(values, names[i]));
        if (*fields[i] && strpbrk(g_strstrip(*fields[i]), "\r\n"))
            return hf_invalid(error, "%s holds a line break", upper);
    }
    return (from_variables || check_keys_suffice(values, error)) &&
           (!profile->key_id == !profile->secret ||
            hf_invalid(error, "an AWS access key id and its secret key go together, and one is missing"));
}

bool hf_aws_profile_load(HfAwsProfile *profile, const HfRemoteSettings *settings, GError **error) {
    g_autoptr(GHashTable) values = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    g_autofree char *name =
        FIRST_OF(settings->profile, variable("AWS_PROFILE"), variable("AWS_DEFAULT_PROFILE"), "default");
    if (!read_files(name, values, error) ||
        !choose_keys(profile, !settings->profile && variable("AWS_ACCESS_KEY_ID"), values, error))
        return false;
    profile->region = FIRST_OF(settings->region, variable("AWS_REGION"), variable("AWS_DEFAULT_REGION"),
                               g_hash_table_lookup(values, "region"), "us-east-1");
    profile->endpoint = FIRST_OF(settings->endpoint, variable("AWS_ENDPOINT_URL_S3"),
                                 variable("AWS_ENDPOINT_URL"), g_hash_table_lookup(values, "endpoint_url"));
    g_autofree char *ca_file = FIRST_OF(variable("AWS_CA_BUNDLE"), g_hash_table_lookup(values, "ca_bundle"));
    profile->ca_file = ca_file ? hf_path_resolve(ca_file) : NULL;
    if (profile->endpoint &&
        !g_regex_match_simple("^https?://[^/?#@]+(/[^?#]*)?\\z", profile->endpoint, G_REGEX_RAW, 0))
        return hf_invalid(error, "the S3 endpoint must be like https://HOST[:PORT]");
    return profile->endpoint || hf_is_host_label(profile->region) ||
           hf_invalid(error, "the AWS region must be like eu-west-1");
}

void hf_aws_profile_clear(HfAwsProfile *profile) {
    char *texts[] = {profile->key_id, profile->secret,   profile->token,
                     profile->region, profile->endpoint, profile->ca_file};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        g_free(texts[i]);
}
