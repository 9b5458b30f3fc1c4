/* Calls of WebHDFS as one user: by name, by a delegation token from a file, or by Kerberos. Any thread may
 * call these. */
#pragma once

#include "remote/hdfs_route.h"

typedef struct HfHdfsClient HfHdfsClient;

HfHdfsClient *hf_hdfs_client_new(HfHttp *http, const HfRemoteSettings *settings, const char *origin,
                                 GError **error);

/* Cancels a token that it got itself. */
void hf_hdfs_client_free(HfHdfsClient *client);

/* Fills in the call's identity. Fails unless the status is 200, and then leaves that in `response`. */
bool hf_hdfs_call(HfHdfsClient *client, HfHdfsCall call, HfResponse *response, GError **error);
