/* records.jsonl and records.csv. A checkpoint is the number of records so far, and the next one's row. */
#include "record/lines.h"
#include "record/records.h"
#include "tree/branches.h"
#include "tree/stream.h"

typedef struct {
    HfStream base;
    bool is_csv, owes_header;
    HfRecords records;
} Stream;

static bool stream_fill(HfStream *base, HfBuffer *out, size_t wanted, GError **error) {
    Stream *stream = (Stream *)base;
    HfRecords *records = &stream->records;
    int64_t deadline = g_get_monotonic_time() + HF_STREAM_PATIENCE;
    if (stream->owes_header)
        hf_put_csv_header(out, records->row.plan);
    stream->owes_header = false;
    for (size_t end = out->size + wanted; records->has_record && out->size < end;) {
        if (!hf_records_decode(records, error))
            return false;
        if (stream->is_csv)
            hf_put_record_csv(out, &records->row);
        else
            hf_put_record_json(out, &records->row);
        if (!hf_records_next(records, error))
            return false;
        if (records->done % 16 == 0 && g_get_monotonic_time() > deadline)
            break;
    }
    return true;
}

static void stream_checkpoint(HfStream *base, HfBuffer *checkpoint) {
    const Stream *stream = (Stream *)base;
    if (stream->records.has_record && stream->records.row.key.size && !stream->owes_header) {
        hf_put_u64(checkpoint, (uint64_t)stream->records.done);
        hf_put(checkpoint, stream->records.row.key);
    }
}

static void stream_free(HfStream *base) {
    hf_records_clear(&((Stream *)base)->records);
    g_free(base);
}

static HfStream *open_stream(HfNode *node, HfSlice checkpoint, GError **error) {
    bool is_csv = node->class == &hf_records_csv_class;
    const HfPlan *plan = hf_node_plan(node, is_csv, error);
    if (!plan)
        return NULL;
    Stream *stream = g_new(Stream, 1);
    *stream = (Stream){
        {stream_fill, stream_checkpoint, stream_free}, is_csv, .owes_header = is_csv && !checkpoint.size};
    hf_records_init(&stream->records, plan, false);
    HfReader in = hf_reader(checkpoint);
    stream->records.done = (int64_t)hf_read_u64(&in);
    if (hf_records_seek(&stream->records, HF_WHOLE_RANGE, in.rest, error))
        return &stream->base;
    stream_free(&stream->base);
    return NULL;
}

/* At worst each cell is a row, with every field's name. One byte of an array or of Avro can spell a word. */
static HfEstimate estimate(HfNode *node) {
    const HfSchema *schema = hf_node_schema(node, NULL);
    HfWeight weight;
    bool is_cheap = hf_view_weigh(hf_node_view(node), &weight);
    double names = schema && schema->is_open ? HF_MAX_FIELDS / 10.0 : 0;
    for (unsigned i = 0; schema && hf_schema_field(schema, i); i++)
        names += (double)strlen(hf_schema_field(schema, i)->name) + 40;
    return (HfEstimate){is_cheap, weight.cell_bytes * 40 + (weight.cells + 1) * names + 1};
}

const HfNodeClass hf_records_jsonl_class = {.is_listed = hf_node_knows_schema,
                                            .stream = open_stream,
                                            .sizing = HF_SIZE_SCANNED,
                                            .estimate = estimate};
const HfNodeClass hf_records_csv_class = {.is_listed = hf_node_knows_schema,
                                          .stream = open_stream,
                                          .sizing = HF_SIZE_SCANNED,
                                          .estimate = estimate};
