#include "write/block_writer.h"

#include "base/jobs.h"
#include "base/limits.h"

enum {
    JOBS_PER_THREAD = 8, /* enough that no thread sleeps while another writes */
    MAX_QUEUED_BYTES = 64 << 20,
};

typedef struct {
    HfBlockType type;
    HfBuffer content, packed, key;
    HfBlockWritten *written;
    void *data;
    GError *fault;
} Job;

struct HfBlockWriter {
    HfOutput *output;
    const HfBlockFormat *format;
    int64_t previous_offsets[HF_BLOCK_UNKNOWN];
    uint64_t plain_size;

    HfJobs *packing;
    size_t capacity, queued_bytes;
    Job jobs[];
};

static void pack(void *data, size_t slot) {
    HfBlockWriter *writer = data;
    Job *job = &writer->jobs[slot];
    hf_block_pack(writer->format, job->type, hf_buffer_slice(&job->content), &job->packed, &job->fault);
}

HfBlockWriter *hf_block_writer_new(HfOutput *output, const HfBlockFormat *format, HfWorkers *workers,
                                   unsigned threads) {
    bool is_threaded = threads > 1 && !hf_block_format_is_plain(format);
    size_t capacity = is_threaded ? (size_t)threads * JOBS_PER_THREAD : 1;
    HfBlockWriter *writer = g_malloc0(sizeof *writer + capacity * sizeof(Job));
    /* With nothing to compress, the kernel's part of writing is the one worth another core. */
    output->workers = threads > 1 && !is_threaded ? workers : NULL;
    writer->output = output;
    writer->format = format;
    writer->capacity = capacity;
    for (size_t i = 0; i < G_N_ELEMENTS(writer->previous_offsets); i++)
        writer->previous_offsets[i] = -1;
    writer->packing = hf_jobs_new(workers, capacity, is_threaded ? threads - 1 : 0, pack, writer);
    return writer;
}

void hf_block_writer_free(HfBlockWriter *writer) {
    hf_jobs_free(writer->packing);
    for (Job *job = writer->jobs; job < writer->jobs + writer->capacity; job++) {
        hf_buffer_clear(&job->content);
        hf_buffer_clear(&job->packed);
        hf_buffer_clear(&job->key);
        g_clear_error(&job->fault);
    }
    g_free(writer);
}

static bool append(HfBlockWriter *writer, HfBlockType type, size_t plain_size, HfBuffer *packed,
                   HfExtent *extent, GError **error) {
    size_t header_size = writer->format->header_size;
    plain_size += header_size ? 0 : HF_MAGIC_SIZE;
    hf_block_seal(writer->format, writer->previous_offsets[type], packed);
    if (MAX(plain_size, packed->size) > HF_MAX_BLOCK_SIZE)
        return hf_fail(error, HF_ERROR_UNSUPPORTED,
                       "a %s block would be over the block size limit of %d bytes", hf_block_type_name(type),
                       HF_MAX_BLOCK_SIZE);
    *extent = (HfExtent){writer->output->size, packed->size, (uint32_t)plain_size};
    writer->previous_offsets[type] = (int64_t)extent->offset;
    writer->plain_size += header_size + plain_size;
    return hf_output_write(writer->output, hf_buffer_slice(packed), error);
}

static bool write_oldest(HfBlockWriter *writer, GError **error) {
    Job *job = &writer->jobs[hf_jobs_collect(writer->packing)];
    writer->queued_bytes -= job->content.size;
    HfExtent extent;
    bool ok = hf_check(job->fault, error) &&
              append(writer, job->type, job->content.size, &job->packed, &extent, error) &&
              job->written(job->data, extent, hf_buffer_slice(&job->key), error);
    /* Buffers are used again, but the ring must not keep a large one in every slot. */
    if (job->content.capacity > MAX_QUEUED_BYTES / writer->capacity) {
        hf_buffer_clear(&job->content);
        hf_buffer_clear(&job->packed);
    }
    return ok;
}

/* An index block is written when the data block that fills it is written, and so falls at the same point in
 * the queue however long that is. */
bool hf_block_writer_queue(HfBlockWriter *writer, HfBlockType type, HfBuffer *content, HfSlice key,
                           HfBlockWritten *written, void *data, GError **error) {
    Job *job = &writer->jobs[hf_jobs_free_slot(writer->packing)];
    HfBuffer spare = job->content;
    *job = (Job){type, *content, job->packed, job->key, written, data, NULL};
    *content = spare;
    content->size = 0;
    hf_buffer_set(&job->key, key);
    writer->queued_bytes += job->content.size;
    hf_jobs_submit(writer->packing, writer->capacity / 4);
    while (hf_jobs_count(writer->packing) == writer->capacity || writer->queued_bytes > MAX_QUEUED_BYTES)
        if (!write_oldest(writer, error))
            return false;
    return true;
}

bool hf_block_writer_drain(HfBlockWriter *writer, GError **error) {
    while (hf_jobs_count(writer->packing))
        if (!write_oldest(writer, error))
            return false;
    return true;
}

bool hf_block_writer_write(HfBlockWriter *writer, HfBlockType type, HfSlice content, HfExtent *extent,
                           GError **error) {
    g_auto(HfBuffer) packed = {0};
    return hf_block_pack(writer->format, type, content, &packed, error) &&
           append(writer, type, content.size, &packed, extent, error);
}

uint64_t hf_block_writer_plain_size(const HfBlockWriter *writer) {
    return writer->plain_size;
}
