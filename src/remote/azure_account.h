/* Who we are to an Azure storage account, and where it is. */
#pragma once

#include "remote/oauth.h"

typedef struct {
    char *name, *host, *endpoint;
    char *hadoop_folder; /* NULL if there is none */
} HfAzureAccount;

/* `host` is like ACCOUNT.dfs.core.windows.net. */
bool hf_azure_account_load(HfAzureAccount *account, const char *host, const HfRemoteSettings *settings,
                           GError **error);
void hf_azure_account_clear(HfAzureAccount *account);

/* Sets the credential's secret to the account's key, its id to a shared access signature, or its token to a
 * bearer's; or none of them. */
bool hf_azure_issue(const HfAzureAccount *account, HfHttp *http, HfCredential *credential, GError **error);
