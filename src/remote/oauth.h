/* Bearer tokens, for Google and Azure. */
#pragma once

#include "remote/http.h"
#include "remote/lease.h"

/* Takes a copy of `token`, unless it could not stand in a header. `origin` is what a message calls it. */
bool hf_bearer_adopt(HfCredential *credential, HfSlice token, const char *origin, GError **error);

/* Posts a form to an OAuth 2 token endpoint. */
bool hf_bearer_request(HfHttp *http, const char *url, HfBuffer *form, HfCredential *credential,
                       GError **error);

/* Runs -o token_command in `folder`. */
bool hf_bearer_from_command(const HfRemoteSettings *settings, const char *folder, HfCredential *credential,
                            GError **error);
