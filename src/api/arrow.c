/* Cells and records as Arrow streams. */
#include "api/records.h"
#include "api/scan.h"
#include "arrow/column.h"
#include "base/text.h"
#include "record/records.h"
#include "record/source.h"

#include <errno.h>

enum { BATCH_ROWS = 64 << 10, BATCH_SIZE = 16 << 20 };

typedef struct Batches Batches;

struct Batches {
    /* Adds a row to the column and its size to `*size`, which stays as it is at the end. */
    bool (*add_row)(Batches *batches, size_t *size, GError **error);
    const HfShape *shape;
    HfColumn *column;
    GError *fault;

    hfile_scan *scan;
    HfShape *cell_shape;
    HfValues values;

    hfile_records *records;
    HfRecords reader;
    bool has_begun;
};

static int get_schema(struct ArrowArrayStream *stream, struct ArrowSchema *schema) {
    hf_shape_export(((Batches *)stream->private_data)->shape, schema);
    return 0;
}

static int get_next(struct ArrowArrayStream *stream, struct ArrowArray *array) {
    Batches *batches = stream->private_data;
    size_t rows = 0;
    for (size_t size = 0, before = 0; !batches->fault && rows < BATCH_ROWS && size < BATCH_SIZE;
         rows++, before = size)
        if (!batches->add_row(batches, &size, &batches->fault) || size == before)
            break;
    if (batches->fault)
        return hf_api_io_status(g_error_copy(batches->fault)) == HFILE_CANCELLED ? ECANCELED : EIO;
    *array = (struct ArrowArray){0};
    if (rows)
        hf_column_export(batches->column, array);
    return 0;
}

static const char *get_last_error(struct ArrowArrayStream *stream) {
    const GError *fault = ((Batches *)stream->private_data)->fault;
    return fault ? fault->message : NULL;
}

static void release(struct ArrowArrayStream *stream) {
    Batches *batches = stream->private_data;
    hf_column_free(batches->column);
    g_clear_error(&batches->fault);
    hfile_scan_free(batches->scan);
    g_clear_pointer(&batches->cell_shape, hf_shape_free);
    hf_values_clear(&batches->values);
    if (batches->records)
        hf_records_clear(&batches->reader);
    hfile_records_free(batches->records);
    g_free(batches);
    stream->release = NULL;
}

static Batches *start(Batches own, struct ArrowArrayStream *stream) {
    own.column = hf_column_new(own.shape);
    *stream =
        (struct ArrowArrayStream){get_schema, get_next, get_last_error, release, g_memdup2(&own, sizeof own)};
    return stream->private_data;
}

static bool add_values(Batches *batches, const HfValues *values, size_t *size, GError **error) {
    *size += values->items.size + values->bytes.size;
    return hf_column_add_row(batches->column, values, error);
}

static void add_name(HfValues *values, hfile_bytes name) {
    size_t start = values->bytes.size;
    hf_put_escaped(&values->bytes, hf_api_slice(name));
    hf_add_built(values, HF_TEXT, start);
}

static bool add_cell(Batches *batches, size_t *size, GError **error) {
    HfValues *values = &batches->values;
    const HfCell *cell = NULL;
    if (!hf_api_scan_next(batches->scan, &cell, error) || !cell)
        return !*error;
    hf_values_reset(values);
    hf_add_bytes(values, HF_BINARY, cell->key.row);
    hf_add_bytes(values, HF_BINARY, cell->key.family);
    hf_add_bytes(values, HF_BINARY, cell->key.qualifier);
    hf_add_integer(values, HF_INTEGER, cell->key.timestamp);
    size_t start = values->bytes.size;
    hf_put_type(&values->bytes, cell->key.type);
    hf_add_built(values, HF_TEXT, start);
    hf_add_bytes(values, HF_BINARY, cell->value);
    hfile_origin origin = hfile_scan_origin(batches->scan);
    add_name(values, origin.table);
    add_name(values, origin.region);
    hf_add_integer(values, HF_INTEGER, cell->sequence_id);
    hf_add_integer(values, HF_INTEGER, origin.write_time);
    return add_values(batches, values, size, error);
}

static HfShape *shape_of_cells(bool is_log) {
    enum { FIELDS_OF_A_STORE = 6 };
    static const struct {
        const char *name;
        HfShapeKind kind;
    } fields[] = {{"row", HF_SHAPE_BINARY},          {"family", HF_SHAPE_BINARY},
                  {"qualifier", HF_SHAPE_BINARY},    {"timestamp", HF_SHAPE_INTEGER},
                  {"type", HF_SHAPE_TEXT},           {"value", HF_SHAPE_BINARY},
                  {"table", HF_SHAPE_TEXT},          {"region", HF_SHAPE_TEXT},
                  {"sequence_id", HF_SHAPE_INTEGER}, {"write_time", HF_SHAPE_INTEGER}};
    HfShape *shape = hf_shape_new(NULL, "", (HfLeaf){.kind = HF_SHAPE_ROW});
    for (size_t i = 0; i < (is_log ? G_N_ELEMENTS(fields) : FIELDS_OF_A_STORE); i++)
        hf_shape_new(shape, fields[i].name,
                     (HfLeaf){.kind = fields[i].kind, .width = fields[i].kind == HF_SHAPE_INTEGER ? 8 : 0});
    return shape;
}

hfile_status hfile_arrow_cells(hfile_source *source, hfile_query query, struct ArrowArrayStream *stream) {
    GError *fault = NULL;
    hfile_scan *scan = hf_api_scan_new(source, query, &fault);
    HfShape *shape = scan ? shape_of_cells(hfile_source_kind(source) == HFILE_LOG) : NULL;
    *stream = (struct ArrowArrayStream){0};
    if (scan)
        start((Batches){add_cell, shape, .scan = scan, .cell_shape = shape}, stream);
    return hf_api_io_status(fault);
}

static bool add_record(Batches *batches, size_t *size, GError **error) {
    HfRecords *reader = &batches->reader;
    bool ok = batches->has_begun ? !reader->has_record || hf_records_next(reader, error)
                                 : hf_records_seek(reader, HF_WHOLE_RANGE, HF_EMPTY, error);
    batches->has_begun = true;
    if (!ok || !reader->has_record)
        return ok;
    if (!hf_records_decode(reader, error))
        return false;
    if (add_values(batches, &reader->row.values, size, error))
        return true;
    g_autofree char *row = hf_excerpt(reader->row.key);
    g_prefix_error(error, "row %s: ", row);
    return hf_fail_at(error, hf_store_path(reader->row.plan->store), HF_NO_OFFSET);
}

hfile_status hfile_arrow_records(hfile_records *records, struct ArrowArrayStream *stream) {
    GError *fault = NULL;
    const HfShape *shape = hf_api_shape(records, &fault);
    *stream = (struct ArrowArrayStream){0};
    if (shape)
        hf_records_init(
            &start((Batches){add_record, shape, .records = hf_api_records_ref(records)}, stream)->reader,
            hf_api_plan(records, true, NULL), false);
    return hf_api_io_status(fault);
}
