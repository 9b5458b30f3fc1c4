#include "remote/aws_profile.h"

#include "base/parse.h"
#include "base/text.h"
#include "base/url.h"
#include "codec/cipher.h"
#include "remote/helper.h"
#include "remote/http.h"
#include "remote/json.h"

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

static char *locate_file(const char *path_variable, const char *name) {
    g_autofree char *usual = g_build_filename(g_get_home_dir(), ".aws", name, NULL);
    return g_canonicalize_filename(hf_variable(path_variable) ? hf_variable(path_variable) : usual, NULL);
}

static bool load_file(const char *path, HfBuffer *out, GError **error) {
    g_autoptr(GError) fault = NULL;
    return hf_load_user_file(path, out, &fault) || hf_error_is(fault, HF_ERROR_NOT_FOUND) ||
           hf_check(fault, error);
}

static GHashTable *read_files(const HfAwsProfile *profile, GError **error) {
    g_autoptr(GHashTable) values = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    g_auto(HfSecret) config = {0};
    g_auto(HfSecret) credentials = {0};
    const char *name = profile->name;
    if (!load_file(profile->config_path, &config, error) ||
        !load_file(profile->credentials_path, &credentials, error))
        return NULL;
    g_autofree char *section = g_strconcat("profile ", name, NULL), *shown = hf_excerpt(hf_slice_of(name));
    bool is_default = g_str_equal(name, "default");
    if (is_default)
        hf_aws_read_section(hf_buffer_slice(&config), name, values);
    bool is_configured = hf_aws_read_section(hf_buffer_slice(&config), section, values);
    g_autofree char *services = g_strconcat("services ", g_hash_table_lookup(values, "services"), NULL);
    hf_aws_read_section(hf_buffer_slice(&config), services, values);
    return hf_aws_read_section(hf_buffer_slice(&credentials), name, values) || is_configured || is_default ||
                   hf_invalid(error, "there is no AWS profile %s", shown)
               ? g_steal_pointer(&values)
               : NULL;
}

/* Going on without them, or with the keys meant only for assuming a role, would end in a puzzling refusal. */
static bool check_keys_suffice(GHashTable *values, GError **error) {
    static const char *const ways[] = {"role_arn", "sso_session", "sso_start_url"};
    size_t count = g_hash_table_contains(values, "credential_process") ? 1 : G_N_ELEMENTS(ways);
    for (size_t i = 0; i < count; i++)
        if (g_hash_table_contains(values, ways[i]))
            return hf_fail(
                error, HF_ERROR_UNSUPPORTED,
                "the AWS profile uses %s; use another that has only `credential_process = aws configure "
                "export-credentials --profile NAME`",
                ways[i]);
    return true;
}

static bool adopt_keys(HfCredential *keys, const char *id, const char *secret, const char *token,
                       GError **error) {
    *keys = (HfCredential){g_strdup(id), g_strdup(secret), .token = g_strdup(token)};
    char *texts[] = {keys->id, keys->secret, keys->token};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        if (texts[i] && strpbrk(g_strstrip(texts[i]), "\r\n"))
            return hf_invalid(error, "an AWS key or session token holds a line break");
    return !id == !secret ||
           hf_invalid(error, "an AWS access key id and its secret key go together, and one is missing");
}

bool hf_aws_parse_issued(HfSlice output, HfCredential *keys, GError **error) {
    g_autoptr(json_t) issued = hf_json_parse(output);
    const char *id = hf_json_text(issued, "AccessKeyId"), *expiration = hf_json_text(issued, "Expiration");
    int64_t end = 0;
    if (json_integer_value(json_object_get(issued, "Version")) != 1 || !id ||
        (expiration && !hf_parse_time(hf_slice_of(expiration), &end, NULL)))
        return hf_fail(error, HF_ERROR_IO,
                       "the profile's credential_process does not print AWS's JSON of Version 1");
    bool ok = adopt_keys(keys, id, hf_json_text(issued, "SecretAccessKey"),
                         hf_json_text(issued, "SessionToken"), error);
    hf_credential_set_end(keys, CLAMP(end, 0, INT64_MAX / 2000) * 1000);
    return ok;
}

bool hf_aws_issue(const HfAwsProfile *profile, const char *folder, uint64_t seconds, HfCredential *keys,
                  GError **error) {
    if (profile->has_keys_in_variables)
        return adopt_keys(keys, hf_variable("AWS_ACCESS_KEY_ID"), hf_variable("AWS_SECRET_ACCESS_KEY"),
                          hf_variable("AWS_SESSION_TOKEN"), error);
    g_autoptr(GHashTable) values = read_files(profile, error);
    if (!values || !check_keys_suffice(values, error))
        return false;
    const char *id = g_hash_table_lookup(values, "aws_access_key_id"),
               *process = g_hash_table_lookup(values, "credential_process");
    g_auto(HfSecret) output = {0};
    if (process && !id)
        return hf_run_helper("the profile's credential_process", process, folder, seconds, &output, error) &&
               hf_aws_parse_issued(hf_buffer_slice(&output), keys, error);
    bool ok = adopt_keys(keys, id, g_hash_table_lookup(values, "aws_secret_access_key"),
                         g_hash_table_lookup(values, "aws_session_token"), error);
    hf_credential_reread_soon(keys);
    return ok;
}

bool hf_aws_profile_load(HfAwsProfile *profile, const HfRemoteSettings *settings, GError **error) {
    *profile = (HfAwsProfile){
        HF_FIRST_OF(settings->profile, hf_variable("AWS_PROFILE"), hf_variable("AWS_DEFAULT_PROFILE"),
                    "default"),
        locate_file("AWS_CONFIG_FILE", "config"), locate_file("AWS_SHARED_CREDENTIALS_FILE", "credentials"),
        .has_keys_in_variables = !settings->profile && hf_variable("AWS_ACCESS_KEY_ID")};
    g_autoptr(GHashTable) values = read_files(profile, error);
    if (!values)
        return false;
    profile->region =
        HF_FIRST_OF(settings->region, hf_variable("AWS_REGION"), hf_variable("AWS_DEFAULT_REGION"),
                    g_hash_table_lookup(values, "region"), "us-east-1");
    profile->endpoint =
        HF_FIRST_OF(settings->endpoint, hf_variable("AWS_ENDPOINT_URL_S3"), hf_variable("AWS_ENDPOINT_URL"),
                    g_hash_table_lookup(values, "endpoint_url"));
    g_autofree char *ca_file =
        HF_FIRST_OF(hf_variable("AWS_CA_BUNDLE"), g_hash_table_lookup(values, "ca_bundle"));
    profile->ca_file = ca_file ? hf_path_resolve(ca_file) : NULL;
    return profile->endpoint ? hf_check_endpoint(profile->endpoint, "S3", error)
                             : hf_is_host_label(profile->region) ||
                                   hf_invalid(error, "the AWS region must be like eu-west-1");
}

void hf_aws_profile_clear(HfAwsProfile *profile) {
    char *texts[] = {profile->name,   profile->config_path, profile->credentials_path,
                     profile->region, profile->endpoint,    profile->ca_file};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        g_free(texts[i]);
}
