#include "remote/ranges.h"

#include "base/parse.h"
#include "base/reader.h"

static bool read_number(HfReader *in, uint8_t end, uint64_t *number) {
    int64_t value = 0;
    bool ok = hf_parse_integer(hf_read_bytes(in, hf_slice_find(in->rest, end)), &value) && value >= 0;
    hf_read_bytes(in, in->rest.size > 0);
    *number = (uint64_t)value;
    return ok;
}

bool hf_response_range(const HfResponse *response, uint64_t *offset, uint64_t *total) {
    const char *header = hf_response_header(response, "content-range");
    *offset = 0;
    *total = response->body.size;
    if (response->status != HF_HTTP_PARTIAL || response->is_oversize)
        return response->status == HF_HTTP_OK && !response->is_oversize;
    HfReader in = hf_reader(hf_slice_of(header ? header : ""));
    uint64_t last = 0;
    return hf_read_literal(&in, "bytes ") && read_number(&in, '-', offset) && read_number(&in, '/', &last) &&
           read_number(&in, '\0', total) && *offset <= last && last < *total &&
           last - *offset + 1 == response->body.size;
}

static const char *version_of(const HfResponse *response) {
    const char *tag = hf_response_header(response, "x-goog-generation");
    tag = tag ? tag : hf_response_header(response, "etag");
    return tag ? tag : hf_response_header(response, "last-modified");
}

static bool refuse_answer(const HfResponse *response, GError **error) {
    return hf_fail(error, HF_ERROR_IO, "%s",
                   response->status == HF_HTTP_OK
                       ? "the server ignores Range and sends the whole file; download it, and open the copy"
                       : "the server sends other bytes than were asked for");
}

static void describe(HfObject *object, const HfResponse *response, uint64_t size) {
    int64_t mtime = hf_http_time(hf_response_header(response, "last-modified"));
    *object = (HfObject){hf_remote_stat(S_IFREG, size, mtime), g_strdup(version_of(response))};
}

/* For an empty file, and for a server that takes no range counted from the end. A small file comes whole. */
static bool open_by_head(HfRangeService *service, const char *url, size_t size, HfObject *object,
                         HfBuffer *tail, GError **error) {
    g_auto(HfResponse) response = {0};
    g_autofree char *range = g_strdup_printf("Range: bytes=0-%zu", size - 1);
    uint64_t offset = 0, total = 0;
    if (!service->get(&service->base, url, range, size, &response, error))
        return false;
    if (response.status != HF_HTTP_BAD_RANGE && !hf_response_range(&response, &offset, &total))
        return refuse_answer(&response, error);
    describe(object, &response, total);
    if (total && response.body.size == total)
        hf_buffer_move(tail, &response.body);
    return true;
}

/* One request gives the size, the version and the trailer. A signed URL allows no HEAD in any case. */
bool hf_ranges_open(HfService *base, const char *url, HfObject *object, HfBuffer *tail, GError **error) {
    HfRangeService *service = (HfRangeService *)base;
    g_auto(HfResponse) response = {0};
    g_autofree char *range = g_strdup_printf("Range: bytes=-%d", HF_FIRST_READ_SIZE);
    uint64_t offset = 0, total = 0;
    if (service->lacks_suffix_ranges)
        return open_by_head(service, url, HF_FIRST_READ_SIZE, object, tail, error);
    if (!service->get(base, url, range, HF_FIRST_READ_SIZE, &response, error))
        return false;
    if (!hf_response_range(&response, &offset, &total) || offset + response.body.size != total)
        return open_by_head(service, url, 1, object, tail, error);
    describe(object, &response, total);
    hf_buffer_move(tail, &response.body);
    return true;
}

bool hf_ranges_read(HfService *base, const char *url, const HfObject *object, uint64_t offset, size_t size,
                    HfBuffer *out, GError **error) {
    g_auto(HfResponse) response = {0};
    g_autofree char *range = g_strdup_printf("Range: bytes=%" PRIu64 "-%" PRIu64, offset, offset + size - 1);
    uint64_t found_offset = 0, total = 0;
    if (!((HfRangeService *)base)->get(base, url, range, size, &response, error))
        return false;
    bool has_range = hf_response_range(&response, &found_offset, &total);
    if (response.status == HF_HTTP_BAD_RANGE || g_strcmp0(version_of(&response), object->version) != 0 ||
        (has_range && total != object->stat.size))
        return hf_remote_fail_changed(error);
    if (!has_range || found_offset != offset || response.body.size != size)
        return refuse_answer(&response, error);
    hf_buffer_move(out, &response.body);
    return true;
}
