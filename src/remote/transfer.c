#include "remote/transfer.h"

#include "base/cancel.h"
#include "base/text.h"

#include <arpa/inet.h>

enum { MAX_COMPLAINT_SIZE = 64 << 10, MAX_HEADERS = 1000 };

typedef struct {
    const HfRequest *request;
    HfResponse *response;
    bool met_metadata_address;
    char complaint[CURL_ERROR_SIZE];
} Transfer;

void hf_response_clear(HfResponse *response) {
    g_clear_pointer(&response->headers, g_hash_table_unref);
    hf_buffer_clear(&response->body);
    g_free(response->redirect);
    g_free(response->target);
    *response = (HfResponse){0};
}

const char *hf_response_header(const HfResponse *response, const char *name) {
    return response->headers ? g_hash_table_lookup(response->headers, name) : NULL;
}

static bool is_metadata_ipv4(const uint8_t *bytes) {
    static const uint8_t link_local[] = {169, 254}, alibaba[] = {100, 100, 100, 200};
    return !memcmp(bytes, link_local, sizeof link_local) || !memcmp(bytes, alibaba, sizeof alibaba);
}

bool hf_is_metadata_address(const struct sockaddr *address) {
    static const uint8_t amazon[] = {0xFD, 0x00, 0x0E, 0xC2}, google[] = {0xFD, 0x20, 0x00, 0xCE};
    if (address->sa_family != AF_INET6)
        return address->sa_family == AF_INET &&
               is_metadata_ipv4((const uint8_t *)&((const struct sockaddr_in *)address)->sin_addr);
    const struct in6_addr *six = &((const struct sockaddr_in6 *)address)->sin6_addr;
    return IN6_IS_ADDR_V4MAPPED(six)
               ? is_metadata_ipv4(six->s6_addr + 12)
               : !memcmp(six, amazon, sizeof amazon) || !memcmp(six, google, sizeof google);
}

/* By address and not by name, since any name that a server redirects to could lead there. */
static curl_socket_t open_socket(void *data, G_GNUC_UNUSED curlsocktype purpose,
                                 struct curl_sockaddr *address) {
    if (!hf_is_metadata_address(&address->addr))
        return socket(address->family, address->socktype | SOCK_CLOEXEC, address->protocol);
    ((Transfer *)data)->met_metadata_address = true;
    return CURL_SOCKET_BAD;
}

/* Authentication and proxies make several answers of one transfer, and only the last counts. */
static size_t take_header(const char *bytes, G_GNUC_UNUSED size_t one, size_t size, void *data) {
    GHashTable *headers = ((Transfer *)data)->response->headers;
    g_autofree char *line = g_strndup(bytes, size);
    char *colon = strchr(line, ':');
    if (g_str_has_prefix(line, "HTTP/")) {
        g_hash_table_remove_all(headers);
    } else if (colon) {
        char *name = g_ascii_strdown(line, colon - line), *value = g_strstrip(colon + 1);
        const char *earlier = g_hash_table_lookup(headers, name);
        g_hash_table_insert(headers, name,
                            earlier ? g_strconcat(earlier, ", ", value, NULL) : g_strdup(value));
    }
    return g_hash_table_size(headers) < MAX_HEADERS ? size : 0;
}

static size_t take_body(const char *bytes, G_GNUC_UNUSED size_t one, size_t size, void *data) {
    Transfer *transfer = data;
    HfResponse *response = transfer->response;
    response->is_oversize = response->body.size + size > MAX(transfer->request->max_size, MAX_COMPLAINT_SIZE);
    if (response->is_oversize)
        return 0;
    hf_put(&response->body, hf_slice(bytes, size));
    return size;
}

static int should_stop(G_GNUC_UNUSED void *data, G_GNUC_UNUSED curl_off_t expected,
                       G_GNUC_UNUSED curl_off_t received, G_GNUC_UNUSED curl_off_t to_send,
                       G_GNUC_UNUSED curl_off_t sent) {
    return !hf_cancel_check(NULL);
}

/* libcurl verifies TLS unless it is told not to. */
static void configure(CURL *handle, Transfer *transfer, struct curl_slist *headers) {
    const HfRequest *request = transfer->request;
    __typeof__(curl_easy_setopt) *set = hf_curl.easy_setopt;
    set(handle, CURLOPT_URL, request->url);
    set(handle, CURLOPT_PATH_AS_IS, 1L);
    set(handle, CURLOPT_HTTPHEADER, headers);
    set(handle, CURLOPT_USERAGENT, PACKAGE_NAME "/" PACKAGE_VERSION);
    set(handle, CURLOPT_NOSIGNAL, 1L);
    set(handle, CURLOPT_CONNECTTIMEOUT, request->timeout);
    set(handle, CURLOPT_LOW_SPEED_TIME, request->timeout);
    set(handle, CURLOPT_LOW_SPEED_LIMIT, 1L);
    set(handle, CURLOPT_ERRORBUFFER, transfer->complaint);
    set(handle, CURLOPT_OPENSOCKETFUNCTION, open_socket);
    set(handle, CURLOPT_OPENSOCKETDATA, transfer);
    set(handle, CURLOPT_HEADERFUNCTION, take_header);
    set(handle, CURLOPT_HEADERDATA, transfer);
    set(handle, CURLOPT_WRITEFUNCTION, take_body);
    set(handle, CURLOPT_WRITEDATA, transfer);
    set(handle, CURLOPT_XFERINFOFUNCTION, should_stop);
    set(handle, CURLOPT_NOPROGRESS, (long)request->outlasts_cancelling);
    if (request->method) {
        set(handle, CURLOPT_POSTFIELDS, request->form ? request->form : "");
        set(handle, CURLOPT_CUSTOMREQUEST, request->method);
    }
    if (request->ca_file)
        set(handle, CURLOPT_CAINFO, request->ca_file);
    if (request->negotiates) {
        set(handle, CURLOPT_HTTPAUTH, CURLAUTH_NEGOTIATE);
        set(handle, CURLOPT_USERPWD, ":");
    }
}

static bool is_lasting(CURLcode code) {
    return code == CURLE_PEER_FAILED_VERIFICATION || code == CURLE_SSL_CACERT_BADFILE ||
           code == CURLE_URL_MALFORMAT || code == CURLE_UNSUPPORTED_PROTOCOL;
}

static bool explain(const Transfer *transfer, CURLcode code, GError **error) {
    if (code == CURLE_ABORTED_BY_CALLBACK)
        return hf_fail(error, HF_ERROR_CANCELLED, "interrupted");
    if (transfer->met_metadata_address)
        return hf_fail(error, HF_ERROR_IO,
                       "the address is that of an instance metadata service, which is never contacted");
    g_autofree char *cause =
        hf_escape(hf_slice_of(*transfer->complaint ? transfer->complaint : hf_curl.easy_strerror(code)));
    return hf_fail(
        error, is_lasting(code) ? HF_ERROR_IO : HF_ERROR_UNAVAILABLE, "%s%s", cause,
        code == CURLE_PEER_FAILED_VERIFICATION ? "; -o ca_file=FILE names another authority to trust" : "");
}

bool hf_transfer(CURL *handle, const HfRequest *request, HfResponse *response, GError **error) {
    Transfer transfer = {.request = request, .response = response};
    struct curl_slist *headers = NULL;
    for (const char *const *line = request->headers; line && *line; line++)
        headers = hf_curl.slist_append(headers, *line);
    hf_response_clear(response);
    response->headers = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    configure(handle, &transfer, headers);
    CURLcode code = hf_curl.easy_perform(handle);
    char *redirect = NULL;
    hf_curl.easy_getinfo(handle, CURLINFO_RESPONSE_CODE, &response->status);
    hf_curl.easy_getinfo(handle, CURLINFO_REDIRECT_URL, &redirect);
    response->redirect = g_strdup(redirect);
    hf_curl.easy_reset(handle); /* which keeps its connections */
    hf_curl.slist_free_all(headers);
    bool ok = code == CURLE_OK || response->is_oversize || explain(&transfer, code, error);
    response->is_oversize |= response->body.size > request->max_size;
    return ok;
}
