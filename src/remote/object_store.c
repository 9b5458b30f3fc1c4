#include "remote/object_store.h"

#include "base/limits.h"
#include "base/url.h"
#include "remote/key_folders.h"

static const char *key_of(const char *location) {
    const char *path = location + hf_url_origin_size(location);
    return path + (*path == '/');
}

typedef struct {
    HfObjectStore *store;
    const HfCredential *credential;
    const HfObjectCall *call;
} Sending;

static bool try_once(void *data, HfResponse *response, GError **error) {
    const Sending *sending = data;
    return sending->store->class->send(sending->store, sending->credential, sending->call, response, error);
}

/* After a refusal it tries once more, if there is another credential to be had. */
static bool send_call(HfObjectStore *store, HfObjectCall call, HfResponse *response, GError **error) {
    g_auto(HfCredential) credential = {0};
    if (!hf_lease_get(store->lease, &credential, error))
        return false;
    for (bool is_first = true;; is_first = false) {
        if (!hf_http_persist(store->http, try_once, &(Sending){store, &credential, &call}, response, error))
            return false;
        if (call.range ? hf_is_range_status(response->status) : response->status == HF_HTTP_OK)
            return true;
        bool is_stale = false, differs = false;
        g_autofree char *reason = store->class->explain(&credential, response, &is_stale);
        is_stale |= response->status == HF_HTTP_FORBIDDEN && !credential.is_costly;
        if (is_first && is_stale && !hf_lease_replace(store->lease, &credential, &differs, error))
            return false;
        if (!differs)
            return hf_http_refuse(response, reason, error);
    }
}

static bool get_range(HfService *service, const char *location, const char *range, size_t max_size,
                      HfResponse *response, GError **error) {
    if (!*key_of(location))
        return hf_fail(error, HF_ERROR_NOT_FOUND, "this is a bucket, and a file is needed");
    return send_call((HfObjectStore *)service, (HfObjectCall){key_of(location), range, .max_size = max_size},
                     response, error);
}

typedef struct {
    HfObjectCall call;
    const char *location;
    GHashTable *folders; /* NULL if the first key will do */
    uint64_t size, most_bytes;
    char *first_key;
} Listing;

static bool refuse_page(const HfObjectStore *store, GError **error) {
    return hf_fail(error, HF_ERROR_IO, "the server's answer is no %s listing, or a malformed one",
                   store->class->name);
}

/* A store that gives prefixes unasked would leave us to take their folders for empty. */
static bool take_page(HfObjectStore *store, Listing *listing, HfPage *page, GError **error) {
    g_auto(HfResponse) response = {0};
    if (!send_call(store, listing->call, &response, error))
        return false;
    if (!store->class->parse_page(hf_buffer_slice(&response.body), page) ||
        (page->has_prefixes && !listing->call.delimiter))
        return refuse_page(store, error);
    for (unsigned i = 0; i < page->keys->len; i++) {
        const HfEntry *entry = &g_array_index(page->keys, HfEntry, i);
        if (!g_str_has_prefix(entry->name, listing->call.key))
            return refuse_page(store, error);
        if (!listing->first_key)
            listing->first_key = g_strdup(entry->name);
        if (listing->folders &&
            !hf_key_folders_add(listing->folders, listing->location, entry->name + strlen(listing->call.key),
                                entry->stat, &listing->size, error))
            return false;
    }
    return listing->size <= listing->most_bytes ||
           hf_fail(error, HF_ERROR_IO, "the listing is too large to hold");
}

/* A page can be empty and yet not the last. The caller frees the first key. */
static bool take_pages(HfObjectStore *store, Listing *listing, GError **error) {
    g_autofree char *token = NULL;
    listing->call.max_size = HF_MAX_SIDE_FILE_SIZE;
    listing->call.most_keys = listing->folders ? NULL : "2";
    for (unsigned number = 1;; number++) {
        g_auto(HfPage) page = {0};
        listing->call.token = token;
        if (!take_page(store, listing, &page, error))
            return false;
        if (!page.next || (listing->first_key && !listing->folders))
            return true;
        if (!hf_remote_check_page(number, token, page.next, error))
            return false;
        g_free(token);
        token = g_steal_pointer(&page.next);
    }
}

/* A mark lies beside its folder, and is the first key that begins with its own. */
static bool check_marked(HfObjectStore *store, const char *location, GError **error) {
    const char *suffix = store->class->folder_mark;
    g_autofree char *mark = g_strconcat(key_of(location), suffix, NULL),
                    *listed = g_strconcat(mark, *suffix ? "" : "/", NULL);
    Listing listing = {{mark, .delimiter = "/"}, .location = location};
    bool ok = take_pages(store, &listing, error);
    g_autofree char *first = listing.first_key;
    return ok && (!g_strcmp0(first, listed) ||
                  hf_fail(error, HF_ERROR_NOT_FOUND, "there is no such key or folder"));
}

static bool list_below(HfObjectStore *store, Listing listing, GError **error) {
    const char *key = key_of(listing.location);
    g_autofree char *prefix = g_strconcat(key, *key ? "/" : "", NULL);
    listing.call.key = prefix;
    bool ok = take_pages(store, &listing, error);
    g_autofree char *first = listing.first_key;
    if (ok && listing.folders)
        hf_key_folders_finish(listing.folders);
    return ok && (first || !*key || check_marked(store, listing.location, error));
}

static bool list_folder(HfService *service, const char *location, GArray *entries, GError **error) {
    g_autoptr(GHashTable) folders = hf_key_folders_new();
    if (!list_below((HfObjectStore *)service,
                    (Listing){{.delimiter = "/"}, location, folders, .most_bytes = UINT64_MAX}, error))
        return false;
    hf_entries_append(entries, g_hash_table_lookup(folders, location));
    return true;
}

static GHashTable *list_all(HfService *service, const char *location, uint64_t most_bytes) {
    g_autoptr(GHashTable) folders = hf_key_folders_new();
    return list_below((HfObjectStore *)service, (Listing){{0}, location, folders, .most_bytes = most_bytes},
                      NULL)
               ? g_steal_pointer(&folders)
               : NULL;
}

static bool stat_location(HfService *service, const char *location, HfStat *stat, GError **error) {
    g_autoptr(GError) fault = NULL;
    *stat = hf_remote_stat(S_IFDIR, 0, 0);
    if (list_below((HfObjectStore *)service, (Listing){{.delimiter = "/"}, .location = location}, &fault) ||
        !*key_of(location) || !hf_error_is(fault, HF_ERROR_NOT_FOUND))
        return hf_check(fault, error);
    g_auto(HfBuffer) tail = {0};
    HfObject object = {0};
    bool ok = hf_ranges_open(service, location, &object, &tail, error);
    *stat = object.stat;
    g_free(object.version);
    return ok;
}

static void service_free(HfService *service) {
    HfObjectStore *store = (HfObjectStore *)service;
    store->class->clear(store);
    hf_lease_free(store->lease, NULL);
    g_free(store->bucket);
    g_free(store->folder);
    g_free(store);
}

void *hf_object_store_new(size_t size, const HfObjectStoreClass *class, HfHttp *http,
                          const HfRemoteSettings *settings, const char *origin) {
    HfObjectStore *store = g_malloc0(size);
    HfService service = {hf_ranges_open, hf_ranges_read, stat_location, list_folder,
                         service_free,   http,           NULL,          list_all};
    *store = (HfObjectStore){{service, get_range, class->lacks_suffix_ranges},
                             class,
                             settings,
                             http,
                             hf_lease_new(class->issue, store),
                             g_strdup(hf_authority_of(origin)),
                             g_get_current_dir()};
    return store;
}

HfService *hf_object_store_finish(HfObjectStore *store, bool ok) {
    if (!ok)
        service_free(&store->base.base);
    return ok ? &store->base.base : NULL;
}
