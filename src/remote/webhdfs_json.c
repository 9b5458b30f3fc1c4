#include "remote/webhdfs_json.h"

#include "remote/json.h"

static bool refuse(GError **error) {
    return hf_fail(
        error, HF_ERROR_IO,
        "the server's answer is not WebHDFS's, or is malformed; is this the namenode's HTTP port?");
}

static bool read_status(json_t *status, HfStat *stat) {
    const char *type = NULL;
    json_int_t size = 0, mtime = 0;
    if (json_unpack(status, "{s:s, s:I, s:I}", "type", &type, "length", &size, "modificationTime", &mtime) !=
            0 ||
        size < 0)
        return false;
    *stat = hf_remote_stat(g_str_equal(type, "DIRECTORY") ? S_IFDIR : S_IFREG, (uint64_t)size, mtime);
    return true;
}

bool hf_webhdfs_parse_status(HfSlice json, HfObject *object, GError **error) {
    g_autoptr(json_t) answer = hf_json_parse(json);
    json_t *status = json_object_get(answer, "FileStatus");
    if (!read_status(status, &object->stat))
        return refuse(error);
    object->version = g_strdup_printf("%" JSON_INTEGER_FORMAT " %" PRIu64 " %" PRId64,
                                      json_integer_value(json_object_get(status, "fileId")),
                                      object->stat.size, object->stat.mtime);
    return true;
}

bool hf_webhdfs_parse_page(HfSlice json, GArray *entries, char **last, GError **error) {
    g_autoptr(json_t) answer = hf_json_parse(json);
    json_t *listing = answer, *statuses = NULL;
    json_int_t remaining = 0;
    if ((json_object_get(answer, "DirectoryListing") &&
         json_unpack(answer, "{s:{s:o, s:I}}", "DirectoryListing", "partialListing", &listing,
                     "remainingEntries", &remaining) != 0) ||
        json_unpack(listing, "{s:{s:o}}", "FileStatuses", "FileStatus", &statuses) != 0 ||
        !json_is_array(statuses))
        return refuse(error);
    const char *name = NULL;
    for (size_t i = 0; i < json_array_size(statuses); i++) {
        HfStat stat;
        name = json_string_value(json_object_get(json_array_get(statuses, i), "pathSuffix"));
        if (!name || !read_status(json_array_get(statuses, i), &stat))
            return refuse(error);
        if (!*name) /* which is how a file lists itself */
            return hf_fail(error, HF_ERROR_NOT_FOUND, "this is a file, and a folder is needed");
        if (!hf_remote_add_entry(entries, name, stat, error))
            return false;
    }
    *last = remaining ? g_strdup(name) : NULL;
    return !remaining || name || refuse(error);
}

char *hf_webhdfs_parse_exception(HfSlice json) {
    g_autoptr(json_t) answer = hf_json_parse(json);
    json_t *exception = json_object_get(answer, "RemoteException");
    const char *name = json_string_value(json_object_get(exception, "exception"));
    return name ? g_strjoin(": ", name, json_string_value(json_object_get(exception, "message")), NULL)
                : NULL;
}

char *hf_webhdfs_parse_token(HfSlice json) {
    g_autoptr(json_t) answer = hf_json_parse(json);
    return g_strdup(hf_json_text(json_object_get(answer, "Token"), "urlString"));
}

int64_t hf_webhdfs_parse_long(HfSlice json) {
    g_autoptr(json_t) answer = hf_json_parse(json);
    return json_integer_value(json_object_get(answer, "long"));
}

static char *address_of(const json_t *node, const char *host_name, const char *port_name) {
    const char *host = hf_json_text(node, host_name);
    return host ? g_strdup_printf("%s:%" JSON_INTEGER_FORMAT, host,
                                  json_integer_value(json_object_get(node, port_name)))
                : NULL;
}

char *hf_webhdfs_find_datanode(HfSlice json, const char *authority) {
    static const char *const spellings[][2] = {{"hostName", "infoPort"},
                                               {"hostName", "infoSecurePort"},
                                               {"ipAddr", "infoPort"},
                                               {"ipAddr", "infoSecurePort"}};
    g_autoptr(json_t) answer = hf_json_parse(json);
    const json_t *blocks = json_object_get(json_object_get(answer, "LocatedBlocks"), "locatedBlocks"),
                 *nodes = json_object_get(json_array_get(blocks, 0), "locations");
    for (size_t i = 0; i < json_array_size(nodes); i++) {
        for (size_t way = 0; way < G_N_ELEMENTS(spellings); way++) {
            g_autofree char *address =
                address_of(json_array_get(nodes, i), spellings[way][0], spellings[way][1]);
            if (address && !g_ascii_strcasecmp(address, authority))
                return address_of(json_array_get(nodes, i), "ipAddr", "xferPort");
        }
    }
    return NULL;
}
