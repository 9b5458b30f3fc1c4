/* http:// and https://: single files on any server that honours Range. */
#include "remote/ranges.h"

static bool get(HfService *service, const char *url, const char *range, size_t max_size, HfResponse *response,
                GError **error) {
    HfRequest request = {url, (const char *[]){range, NULL}, max_size, .follows_redirects = true};
    return hf_http_send(service->http, request, response, error) &&
           (hf_is_range_status(response->status) || hf_http_refuse(response, NULL, error));
}

static void service_free(HfService *service) {
    g_free(service);
}

HfService *hf_web_service_new(HfHttp *http, G_GNUC_UNUSED const HfRemoteSettings *settings,
                              G_GNUC_UNUSED const char *origin, G_GNUC_UNUSED GError **error) {
    HfRangeService *service = g_new(HfRangeService, 1);
    *service = (HfRangeService){
        {.open = hf_ranges_open, .read = hf_ranges_read, .free = service_free, .http = http}, get, false};
    return &service->base;
}
