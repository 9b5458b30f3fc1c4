/* Google's application default credentials: a service account's key, or what `gcloud auth application-default
 * login` saves. */
#pragma once

#include "remote/oauth.h"

/* Reads the file, and trades it for an access token. The credential's id is the project to bill, if any. */
bool hf_google_issue(HfHttp *http, const char *path, HfCredential *credential, GError **error);
