#include "remote/azure_account.h"

#include "codec/cipher.h"
#include "remote/hadoop_settings.h"

/* A connection string is NAME=VALUE, with semicolons between. */
static char *find_in_connection_string(const char *name) {
    const char *text = hf_variable("AZURE_STORAGE_CONNECTION_STRING");
    g_auto(GStrv) parts = g_strsplit(text ? text : "", ";", 0);
    for (char **part = parts; *part; part++)
        if (!g_ascii_strncasecmp(g_strstrip(*part), name, strlen(name)) && (*part)[strlen(name)] == '=')
            return g_strdup(*part + strlen(name) + 1);
    return NULL;
}

/* What is meant for one account must not go to another. A string with only a signature names it by its
 * address. */
static char *of_connection_string(const HfAzureAccount *account, const char *name) {
    g_autofree char *named = find_in_connection_string("AccountName"),
                    *endpoint = find_in_connection_string("BlobEndpoint"),
                    *start = g_strconcat("://", account->name, ".", NULL);
    bool applies = named ? g_str_equal(named, account->name) : endpoint && strstr(endpoint, start);
    return applies ? find_in_connection_string(name) : NULL;
}

static const char *of_variable(const HfAzureAccount *account, const char *name) {
    const char *named = hf_variable("AZURE_STORAGE_ACCOUNT");
    return !named || g_str_equal(named, account->name) ? hf_variable(name) : NULL;
}

/* Data Lake's files are blobs too, and only that service has an emulator. */
static char *host_for(const char *host, const char *from, const char *to) {
    GString *changed = g_string_new(host);
    g_string_replace(changed, from, to, 1);
    return g_string_free(changed, FALSE);
}

bool hf_azure_account_load(HfAzureAccount *account, const char *host, const HfRemoteSettings *settings,
                           GError **error) {
    *account = (HfAzureAccount){g_strndup(host, strcspn(host, ".:")), host_for(host, ".dfs.", ".blob."),
                                .hadoop_folder = hf_hadoop_folder()};
    g_autofree char *given = of_connection_string(account, "BlobEndpoint"),
                    *usual = g_strconcat("https://", account->host,
                                         strchr(host, '.') ? "" : ".blob.core.windows.net", NULL);
    account->endpoint =
        HF_FIRST_OF(settings->endpoint, given, hf_variable("AZURE_STORAGE_SERVICE_ENDPOINT"), usual);
    return hf_check_endpoint(account->endpoint, "Azure", error);
}

void hf_azure_account_clear(HfAzureAccount *account) {
    char *texts[] = {account->name, account->host, account->endpoint, account->hadoop_folder};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        g_free(texts[i]);
}

static bool log_in_as_principal(HfHttp *http, HfCredential *credential, GError **error) {
    g_autofree char *authority =
        HF_FIRST_OF(hf_variable("AZURE_AUTHORITY_HOST"), "login.microsoftonline.com");
    g_auto(HfBuffer) url = {0};
    g_auto(HfSecret) form = {0};
    hf_put_format(&url, "%s%s%s", strstr(authority, "://") ? "" : "https://", authority,
                  g_str_has_suffix(authority, "/") ? "" : "/");
    hf_put_url_text(&url, hf_variable("AZURE_TENANT_ID"), NULL);
    hf_put_text(&url, "/oauth2/v2.0/token");
    hf_put_parameter(&form, "grant_type", "client_credentials");
    hf_put_parameter(&form, "client_id", hf_variable("AZURE_CLIENT_ID"));
    hf_put_parameter(&form, "client_secret", hf_variable("AZURE_CLIENT_SECRET"));
    hf_put_parameter(&form, "scope", "https://storage.azure.com/.default");
    return hf_bearer_request(http, hf_buffer_text(&url), &form, credential, error);
}

/* Where a key provider is set, as on HDInsight, the key there is encrypted and of no use to us. */
static bool take_hadoops_key(const HfAzureAccount *account, HfCredential *credential, GError **error) {
    g_autoptr(GHashTable) settings = hf_hadoop_settings_load(account->hadoop_folder, error);
    g_autofree char *lake_host = host_for(account->host, ".blob.", ".dfs.");
    const char *hosts[] = {account->host, lake_host};
    for (size_t i = 0; settings && i < G_N_ELEMENTS(hosts) && !credential->secret; i++) {
        g_autofree char *provider = hf_hadoop_setting(settings, "fs.azure.account.keyprovider.%s", hosts[i]);
        if (!provider || g_str_has_suffix(provider, ".SimpleKeyProvider"))
            credential->secret = hf_hadoop_setting(settings, "fs.azure.account.key.%s", hosts[i]);
    }
    hf_credential_reread_soon(credential);
    return settings != NULL;
}

bool hf_azure_issue(const HfAzureAccount *account, HfHttp *http, HfCredential *credential, GError **error) {
    credential->secret = of_connection_string(account, "AccountKey");
    credential->id = credential->secret ? NULL : of_connection_string(account, "SharedAccessSignature");
    if (!credential->secret && !credential->id)
        credential->secret = g_strdup(of_variable(account, "AZURE_STORAGE_KEY"));
    if (!credential->secret && !credential->id)
        credential->id = g_strdup(of_variable(account, "AZURE_STORAGE_SAS_TOKEN"));
    if (credential->secret || credential->id)
        return true;
    return hf_variable("AZURE_TENANT_ID") && hf_variable("AZURE_CLIENT_SECRET")
               ? log_in_as_principal(http, credential, error)
               : take_hadoops_key(account, credential, error);
}
