#include "remote/hdfs_route.h"

#include "base/limits.h"
#include "base/text.h"
#include "base/url.h"
#include "remote/dead_nodes.h"
#include "remote/webhdfs_json.h"

enum { FAREWELL_SECONDS = 2 };

struct HfHdfsRoute {
    HfHttp *http;
    GPtrArray *namenodes;
    atomic_uint active; /* the one that last answered */
    HfDeadNodes dead;
};

HfHdfsRoute *hf_hdfs_route_new(HfHttp *http, GPtrArray *namenodes) {
    HfHdfsRoute *route = g_new(HfHdfsRoute, 1);
    *route = (HfHdfsRoute){http, .namenodes = namenodes};
    hf_dead_nodes_init(&route->dead);
    return route;
}

void hf_hdfs_route_free(HfHdfsRoute *route) {
    hf_dead_nodes_clear(&route->dead);
    g_ptr_array_unref(route->namenodes);
    g_free(route);
}

static bool send_to(HfHdfsRoute *route, unsigned number, const HfHdfsCall *call, const char *excluded,
                    HfResponse *response, GError **error) {
    g_auto(HfBuffer) url = {0};
    hf_put_format(&url, "%s/webhdfs/v1", (const char *)route->namenodes->pdata[number]);
    hf_put_url_text(&url, *call->path ? call->path : "/", "/");
    hf_put_format(&url, "?op=%s%s%s", call->operation, call->identity ? "&" : "",
                  call->identity ? call->identity : "");
    hf_put_parameter(&url, "excludedatanodes", excluded);
    HfRequest request = {hf_buffer_text(&url),
                         .max_size = call->max_size,
                         .negotiates = !call->identity,
                         .follows_redirects = true,
                         .timeout = call->is_farewell ? FAREWELL_SECONDS : 0,
                         .method = call->method,
                         .outlasts_cancelling = call->is_farewell};
    return hf_http_try(route->http, request, response, error);
}

static bool complains_of(const HfResponse *response, const char *pattern) {
    g_autofree char *exception = response->status >= HF_HTTP_BAD_REQUEST
                                     ? hf_webhdfs_parse_exception(hf_buffer_slice(&response->body))
                                     : NULL;
    return exception && g_regex_match_simple(pattern, exception, G_REGEX_RAW, 0);
}

/* Hadoop's own client names a datanode by the address that it was sent to. But a namenode knows one only by
 * its IP address and its port for blocks, so we ask for those. */
static void blame_datanode(HfHdfsRoute *route, unsigned number, HfHdfsCall call, const char *target) {
    g_autofree char *origin = g_strndup(target, hf_url_origin_size(target)),
                    *operation =
                        g_strdup_printf("GET_BLOCK_LOCATIONS&offset=%" PRIu64 "&length=1", call.offset);
    g_auto(HfResponse) response = {0};
    call.operation = operation;
    call.max_size = HF_MAX_SIDE_FILE_SIZE;
    g_autofree char *exact =
        send_to(route, number, &call, NULL, &response, NULL)
            ? hf_webhdfs_find_datanode(hf_buffer_slice(&response.body), hf_authority_of(origin))
            : NULL;
    hf_dead_nodes_add(&route->dead, exact);
    hf_dead_nodes_add(&route->dead, hf_authority_of(origin));
}

/* If those that failed are the only ones with the block, they get another chance. */
static bool try_namenode(HfHdfsRoute *route, unsigned number, const HfHdfsCall *call, HfResponse *response,
                         GError **error) {
    bool is_read = g_str_has_prefix(call->operation, "OPEN");
    g_autofree char *excluded = is_read ? hf_dead_nodes_list(&route->dead) : NULL;
    g_autoptr(GError) fault = NULL;
    if (send_to(route, number, call, excluded, response, &fault) && excluded && !response->target &&
        response->status >= HF_HTTP_FORBIDDEN && response->status != HF_HTTP_NOT_FOUND &&
        complains_of(response, "No active nodes|Failed to find datanode")) {
        hf_dead_nodes_forget(&route->dead);
        send_to(route, number, call, NULL, response, &fault);
    }
    if (is_read && response->target &&
        (fault ? hf_error_is(fault, HF_ERROR_UNAVAILABLE) : response->status >= HF_HTTP_SERVER_ERROR))
        blame_datanode(route, number, *call, response->target);
    return hf_check(fault, error);
}

/* Hadoop answers all of these with 403. */
#define STANDBY "StandbyException|ObserverRetryOnActiveException"
#define NOT_READY STANDBY "|RetriableException|SafeModeException|ConnectException|still in startup mode"

static bool fail_not_ready(HfResponse *response, GError **error) {
    g_autofree char *exception = hf_webhdfs_parse_exception(hf_buffer_slice(&response->body)),
                    *name = hf_excerpt(hf_slice(exception, strcspn(exception, ":")));
    response->deserves_patience = true;
    return hf_fail(error, HF_ERROR_UNAVAILABLE, "no namenode is active and ready; the last answer was %s",
                   name);
}

typedef struct {
    HfHdfsRoute *route;
    HfHdfsCall call;
} Sending;

/* Each in turn, from the one that last answered. While there is a standby, a failover may be under way. */
static bool try_namenodes(void *data, HfResponse *response, GError **error) {
    HfHdfsRoute *route = ((Sending *)data)->route;
    unsigned count = route->namenodes->len, first = route->active;
    bool has_standby = false;
    g_autoptr(GError) fault = NULL;
    for (unsigned i = 0; i < count && !hf_error_is(fault, HF_ERROR_CANCELLED); i++) {
        g_clear_error(&fault);
        bool ok = try_namenode(route, (first + i) % count, &((Sending *)data)->call, response, &fault),
             is_standby = ok && !response->target && complains_of(response, STANDBY);
        if (ok && complains_of(response, NOT_READY) && (count > 1 || !is_standby))
            fail_not_ready(response, &fault);
        has_standby |= is_standby && count > 1;
        if (response->target || (ok && !is_standby && response->status < HF_HTTP_SERVER_ERROR)) {
            route->active = (first + i) % count;
            return hf_check(fault, error);
        }
    }
    response->deserves_patience |= has_standby;
    return hf_check(fault, error);
}

bool hf_hdfs_route_send(HfHdfsRoute *route, HfHdfsCall call, HfResponse *response, GError **error) {
    Sending sending = {route, call};
    return call.is_farewell ? try_namenodes(&sending, response, error)
                            : hf_http_persist(route->http, try_namenodes, &sending, response, error);
}
