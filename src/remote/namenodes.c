#include "remote/namenodes.h"

#include "base/text.h"
#include "remote/hadoop_settings.h"
#include "remote/service.h"

enum { HTTP_PORT = 9870, HTTPS_PORT = 9871 };

typedef struct {
    GHashTable *settings;
    bool is_secure;
    GPtrArray *addresses;
} Search;

/* The size of HOST in HOST[:PORT]. */
static int host_size(const char *authority) {
    const char *colon = strrchr(authority, ':');
    return (int)(colon && !strchr(colon, ']') ? (size_t)(colon - authority) : strlen(authority));
}

/* Takes the host of one, and the port of the other if it has one. */
static void add(Search *search, const char *with_host, const char *with_port) {
    const char *port = with_port ? with_port + host_size(with_port) : "";
    g_autofree char *usual = g_strdup_printf(":%d", search->is_secure ? HTTPS_PORT : HTTP_PORT);
    g_ptr_array_add(search->addresses,
                    g_strdup_printf("http%s://%.*s%s", search->is_secure ? "s" : "", host_size(with_host),
                                    with_host, *port ? port : usual));
}

/* `suffix` is that of one namenode's settings. A server that listens everywhere is found by its RPC address.
 */
static void add_namenode(Search *search, const char *suffix, const char *known_host) {
    const char *scheme = search->is_secure ? "https" : "http";
    g_autofree char *own = hf_hadoop_setting(search->settings, "dfs.namenode.%s-address%s", scheme, suffix),
                    *common = hf_hadoop_setting(search->settings, "dfs.namenode.%s-address", scheme),
                    *rpc = hf_hadoop_setting(search->settings, "dfs.namenode.rpc-address%s", suffix);
    const char *host = own && !g_str_has_prefix(own, "0.0.0.0:") ? own : rpc ? rpc : known_host;
    if (host)
        add(search, host, own ? own : common);
}

static void add_nameservice(Search *search, const char *name) {
    g_autofree char *listed = hf_hadoop_setting(search->settings, "dfs.ha.namenodes.%s", name);
    g_auto(GStrv) ids = g_strsplit(listed ? listed : "", ",", 0);
    for (char **id = ids; *id; id++) {
        g_autofree char *suffix = g_strconcat(".", name, ".", g_strstrip(*id), NULL);
        add_namenode(search, suffix, NULL);
    }
    g_autofree char *suffix = g_strconcat(".", name, NULL);
    if (!listed)
        add_namenode(search, suffix, NULL);
}

/* Either may lack its port. */
static bool is_same_address(const char *a, const char *b) {
    int size = host_size(a);
    return size == host_size(b) && !g_ascii_strncasecmp(a, b, (size_t)size) &&
           (!a[size] || !b[size] || g_str_equal(a + size, b + size));
}

static void add_by_rpc_address(Search *search, const char *authority, const char *usual_authority) {
    static const char start[] = "dfs.namenode.rpc-address";
    g_autoptr(GList) names = g_list_sort(g_hash_table_get_keys(search->settings), (GCompareFunc)strcmp);
    for (const GList *name = names; name && !search->addresses->len; name = name->next) {
        g_autofree char *value = g_str_has_prefix(name->data, start)
                                     ? hf_hadoop_setting(search->settings, "%s", (char *)name->data)
                                     : NULL;
        if (value && is_same_address(value, authority))
            add_namenode(search, (char *)name->data + strlen(start), authority);
    }
    if (!search->addresses->len && *usual_authority && is_same_address(usual_authority, authority))
        add_namenode(search, "", authority);
}

static char *default_authority(GHashTable *settings) {
    g_autofree char *url = hf_hadoop_setting(settings, "fs.defaultFS");
    const char *authority = url && g_str_has_prefix(url, "hdfs://") ? hf_authority_of(url) : "";
    return g_strndup(authority, strcspn(authority, "/"));
}

static void refuse(const char *authority, GError **error) {
    g_autofree char *shown =
        *authority ? hf_escape(hf_slice(authority, (size_t)host_size(authority))) : g_strdup("NAMENODE");
    hf_error_set(error, HF_ERROR_UNSUPPORTED,
                 "HDFS is read through its HTTP port, and the hdfs-site.xml in HADOOP_CONF_DIR does not tell "
                 "it; set that, or begin the URL with webhdfs://%s:9870",
                 shown);
}

GPtrArray *hf_find_namenodes(const char *origin, GHashTable *settings, GError **error) {
    bool is_native = g_ascii_tolower(*origin) == 'h';
    g_autofree char *usual = default_authority(settings),
                    *policy = hf_hadoop_setting(settings, "dfs.http.policy");
    const char *named = hf_authority_of(origin), *authority = *named || !is_native ? named : usual;
    g_autoptr(GPtrArray) addresses = g_ptr_array_new_with_free_func(g_free);
    Search search = {settings,
                     is_native ? policy && !g_ascii_strcasecmp(policy, "HTTPS_ONLY")
                               : g_ascii_tolower(*origin) == 's',
                     addresses};
    add_nameservice(&search, authority);
    if (!addresses->len && !is_native)
        add(&search, authority, authority);
    if (!addresses->len && *authority)
        add_by_rpc_address(&search, authority, usual);
    if (addresses->len)
        return g_steal_pointer(&addresses);
    refuse(authority, error);
    return NULL;
}
