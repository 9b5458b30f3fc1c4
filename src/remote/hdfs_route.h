/* Gets a WebHDFS request to the active namenode, and past datanodes that are dead. Any thread may call these.
 */
#pragma once

#include "remote/http.h"

typedef struct {
    const char *path;
    const char *operation; /* with its parameters, encoded */
    size_t max_size;
    const char *method;   /* NULL for GET */
    const char *identity; /* the parameter that says who we are; NULL to negotiate by Kerberos */
    uint64_t offset;      /* of an OPEN */
    bool is_farewell;     /* it gets one short try, also after an interruption */
} HfHdfsCall;

typedef struct HfHdfsRoute HfHdfsRoute;

/* Takes over `namenodes`, which are as hf_find_namenodes() gives them. */
HfHdfsRoute *hf_hdfs_route_new(HfHttp *http, GPtrArray *namenodes);
void hf_hdfs_route_free(HfHdfsRoute *route);

/* True if there was an answer, of whatever status. */
bool hf_hdfs_route_send(HfHdfsRoute *route, HfHdfsCall call, HfResponse *response, GError **error);
