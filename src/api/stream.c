/* Streams of text. Each is of one of three things. */
#include "api/records.h"
#include "api/scan.h"
#include "record/text.h"
#include "tree/handle.h"

enum { PIECE_SIZE = 128 << 10 };

struct hfile_stream {
    bool (*fill)(hfile_stream *stream, GError **error);
    HfBuffer piece;
    GError *fault; /* it is given after the piece that came before it, and from then on */

    hfile_source *source;
    HfHandle *handle;
    uint64_t offset;

    hfile_scan *scan;
    HfTextFormat format;

    hfile_records *records;
    HfRecordText text;
};

/* Gives the stream to the caller, unless there is a fault. */
static hfile_status hand_over(hfile_stream own, GError *fault, hfile_stream **stream) {
    *stream = g_memdup2(&own, sizeof own);
    if (fault)
        g_clear_pointer(stream, hfile_stream_free);
    return hf_api_status(fault);
}

static bool fill_from_path(hfile_stream *stream, GError **error) {
    HfSlice bytes = HF_EMPTY;
    bool ok = hf_handle_read(stream->handle, stream->offset, PIECE_SIZE, &bytes, error);
    stream->offset += hf_buffer_set(&stream->piece, ok ? bytes : HF_EMPTY).size;
    return ok;
}

hfile_status hfile_stream_path(hfile_source *source, const char *path, hfile_stream **stream) {
    GError *fault = NULL;
    g_autoptr(HfNode) node = hf_api_resolve(source, path, true, &fault);
    if (node && node->class->kind == HF_NODE_FOLDER) {
        hf_error_set(&fault, HF_ERROR_INVALID, "this is a folder; `hfile ls` lists it");
        hf_error_locate(&fault, path, HF_NO_OFFSET);
    }
    return hand_over((hfile_stream){fill_from_path, .source = hf_api_source_ref(source),
                                    .handle = fault ? NULL : hf_handle_new(node)},
                     fault, stream);
}

static bool fill_from_cells(hfile_stream *stream, GError **error) {
    return hf_api_scan_fill(stream->scan, stream->format, &stream->piece, PIECE_SIZE, error);
}

/* Each stream is JSON Lines, or of one other format. */
static bool is_json(const char *format, const char *other, GError **error) {
    bool is_jsonl = !g_ascii_strcasecmp(format, "jsonl");
    return is_jsonl || (g_ascii_strcasecmp(format, other) != 0 &&
                        hf_invalid(error, "bad format: expected %s or jsonl", other));
}

hfile_status hfile_stream_cells(hfile_source *source, hfile_query query, const char *format,
                                hfile_stream **stream) {
    GError *fault = NULL;
    hfile_stream own = {fill_from_cells,
                        .format = is_json(format, "tsv", &fault) ? HF_TEXT_JSONL : HF_TEXT_TSV};
    own.scan = fault ? NULL : hf_api_scan_new(source, query, &fault);
    hf_error_require(&fault);
    return hand_over(own, fault, stream);
}

static bool fill_from_records(hfile_stream *stream, GError **error) {
    if (!stream->offset++ && !hf_records_seek(&stream->text.records, HF_WHOLE_RANGE, HF_EMPTY, error))
        return false;
    return hf_record_text_fill(&stream->text, &stream->piece, PIECE_SIZE, INT64_MAX, error);
}

hfile_status hfile_stream_records(hfile_records *records, const char *format, hfile_stream **stream) {
    GError *fault = NULL;
    bool is_csv = !is_json(format, "csv", &fault);
    const HfPlan *plan = fault ? NULL : hf_api_plan(records, is_csv, &fault);
    hf_error_require(&fault);
    hfile_status status =
        hand_over((hfile_stream){fill_from_records, .records = plan ? hf_api_records_ref(records) : NULL},
                  fault, stream);
    if (plan)
        hf_record_text_init(&(*stream)->text, plan, is_csv);
    return status;
}

hfile_status hfile_stream_read(hfile_stream *stream, hfile_bytes *piece) {
    stream->piece.size = 0;
    if (!stream->fault)
        stream->fill(stream, &stream->fault);
    *piece = hf_api_bytes(hf_buffer_slice(&stream->piece));
    return piece->size || !stream->fault ? HFILE_OK : hf_api_io_status(g_error_copy(stream->fault));
}

void hfile_stream_free(hfile_stream *stream) {
    if (!stream)
        return;
    if (stream->records) {
        hf_record_text_warn_of_formulas(&stream->text);
        hf_record_text_clear(&stream->text);
    }
    hfile_records_free(stream->records);
    hfile_scan_free(stream->scan);
    g_clear_pointer(&stream->handle, hf_handle_free);
    hfile_source_free(stream->source);
    hf_buffer_clear(&stream->piece);
    g_clear_error(&stream->fault);
    g_free(stream);
}
