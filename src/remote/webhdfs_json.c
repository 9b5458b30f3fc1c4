#include "remote/webhdfs_json.h"

#include <jansson.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(json_t, json_decref)

static json_t *parse(HfSlice json) {
    return json_loadb((const char *)json.data, json.size, 0, NULL);
}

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
    g_autoptr(json_t) answer = parse(json);
    json_t *status = json_object_get(answer, "FileStatus");
    if (!read_status(status, &object->stat))
        return refuse(error);
    object->version = g_strdup_printf("%" JSON_INTEGER_FORMAT " %" PRIu64 " %" PRId64,
                                      json_integer_value(json_object_get(status, "fileId")),
                                      object->stat.size, object->stat.mtime);
    return true;
}

bool hf_webhdfs_parse_page(HfSlice json, GArray *entries, char **last, GError **error) {
    g_autoptr(json_t) answer = parse(json);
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
    g_autoptr(json_t) answer = parse(json);
    json_t *exception = json_object_get(answer, "RemoteException");
    const char *name = json_string_value(json_object_get(exception, "exception"));
    return name ? g_strjoin(": ", name, json_string_value(json_object_get(exception, "message")), NULL)
                : NULL;
}
