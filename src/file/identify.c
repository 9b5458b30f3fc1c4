#include "file/identify.h"

#include "format/block.h"
#include "format/hudi_log.h"
#include "format/protobuf.h"
#include "format/trailer.h"

enum { HEAD_SIZE = 1024, MAX_REFERENCE_SIZE = 64 << 10 };

#define GZIP_MAGIC "\x1F\x8B\x08"
#define CUT_SHORT "it is cut short or still being written. `hfile salvage` can rescue its whole blocks"

static const struct {
    const char *magic, *description;
} signatures[] = {
    {"PWAL", "an HBase write-ahead log (WAL), not an HFile; mount it, or use `hfile scan`"},
    {"AWAL", "an HBase write-ahead log (WAL), not an HFile; `hbase wal` prints one"},
    {"SEQ",
     "a Hadoop SequenceFile, as HBase's Export and old WALs are, not an HFile; `hadoop fs -text` prints one"},
    {HF_HUDI_LOG_MAGIC, "a Hudi log file; mount it, or use `hfile ls`, to reach the HFiles in it"},
    {"PAR1", "a Parquet file, not an HFile"},
    {"crc", "Hadoop's checksums of another file, not an HFile"},
    {"version https://git-lfs", "a Git LFS pointer, not an HFile; `git lfs pull` fetches the file"},
};

static bool begins_with_block(HfSlice head) {
    return hf_block_type_of(hf_slice_head(head, HF_MAGIC_SIZE)) != HF_BLOCK_UNKNOWN;
}

static const char *describe_gzip(HfSlice head) {
    uint8_t plain[HF_MAGIC_SIZE];
    HfUnpack unpack = {.out = plain, .room = sizeof plain};
    hf_gzip_stream(head, &unpack);
    HfSlice inner = hf_slice(plain, sizeof plain - unpack.room);
    if (!begins_with_block(inner) && !hf_slice_has_prefix(inner, hf_slice_of(GZIP_MAGIC)))
        return "a gzip file, and what it holds is no HFile";
    return "a gzip of an HFile: unpack it with gunzip first (a version 1 HFile with gz blocks that is cut "
           "short begins the same way)";
}

static const char *describe_by_name(const HfSource *source, HfSlice head) {
    g_autofree char *name = g_path_get_basename(source->path);
    if (!source->stat.size && g_regex_match_simple("=[0-9a-f]+-[0-9a-f]+", name, 0, 0))
        return "a link to a store file elsewhere in the HBase root; mount its folder, or its table with -o "
               "table";
    if (!source->stat.size)
        return "an empty file, not an HFile; one that is still being written can look so";
    bool may_be_reference = hf_slice_has_prefix(head, hf_slice_of(HF_PROTOBUF_MAGIC)) || head.data[0] <= 1;
    if (may_be_reference && source->stat.size < MAX_REFERENCE_SIZE &&
        g_regex_match_simple("[0-9a-f_]\\.[0-9a-f]+$", name, 0, 0))
        return "a split reference to half of another store file; mount its folder, or its table with -o "
               "table";
    if (hf_slice_has_prefix(head, hf_slice_of(HF_PROTOBUF_MAGIC)))
        return "HBase metadata, such as a split reference or a descriptor, not an HFile; mount its table "
               "with -o table";
    return "not an HFile: it has no HFile trailer, and does not begin like one";
}

static const char *describe(const HfSource *source, HfSlice head) {
    for (size_t i = 0; i < G_N_ELEMENTS(signatures); i++)
        if (hf_slice_has_prefix(head, hf_slice_of(signatures[i].magic)))
            return signatures[i].description;
    return hf_slice_has_prefix(head, hf_slice_of(GZIP_MAGIC)) ? describe_gzip(head)
                                                              : describe_by_name(source, head);
}

static void explain(const HfSource *source, HfSlice head, HfSlice tail, GError **error) {
    tail = hf_slice_tail(tail, HF_MAX_TRAILER_SIZE);
    HfReader end = hf_reader(hf_slice_tail(tail, 3));
    uint64_t major = hf_read_uint(&end, 3);
    bool has_magic = hf_slice_search(tail, hf_slice_of(HF_TRAILER_MAGIC)) < tail.size;
    bool is_log = hf_slice_has_prefix(head, hf_slice_of(HF_HUDI_LOG_MAGIC));
    if (has_magic && !is_log && major > 3 && major < 16)
        hf_error_set(error, HF_ERROR_UNSUPPORTED,
                     "this is an HFile of version %" PRIu64 ", and only 1 to 3 are supported", major);
    else if (has_magic && !is_log)
        hf_error_set(error, HF_ERROR_DAMAGED, "this HFile's trailer is damaged, or " CUT_SHORT);
    else if (begins_with_block(head))
        hf_error_set(error, HF_ERROR_DAMAGED, "this HFile has no trailer: " CUT_SHORT);
    else
        hf_error_set(error, HF_ERROR_NOT_HFILE, "this is %s", describe(source, head));
}

bool hf_explain_missing_trailer(HfSource *source, HfSlice tail, GError **error) {
    g_auto(HfBuffer) head = {0};
    if (hf_source_append(source, 0, MIN(source->stat.size, HEAD_SIZE), &head, error))
        explain(source, hf_buffer_slice(&head), tail, error);
    return hf_fail_at(error, source->path, HF_NO_OFFSET);
}

bool hf_identify(HfSource *source, HfContent *content, GError **error) {
    g_auto(HfBuffer) bytes = {0};
    size_t size = MIN(source->stat.size, HF_MAX_TRAILER_SIZE);
    if (!hf_source_append(source, source->stat.size - size, size, &bytes, error))
        return false;
    *content = hf_trailer_is_present(hf_buffer_slice(&bytes)) ? HF_CONTENT_HFILE : HF_CONTENT_OTHER;
    if (*content == HF_CONTENT_HFILE)
        return true;
    if (size < source->stat.size && !hf_source_read(source, 0, HF_MAGIC_SIZE, bytes.data, error))
        return false;
    if (hf_slice_has_prefix(hf_buffer_slice(&bytes), hf_slice_of(HF_HUDI_LOG_MAGIC)))
        *content = HF_CONTENT_HUDI_LOG;
    return true;
}
