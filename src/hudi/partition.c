#include "hudi/partition.h"

#include "base/limits.h"
#include "format/hudi_log.h"
#include "hudi/combine.h"
#include "hudi/deletes.h"
#include "hudi/slices.h"
#include "store/file_store.h"
#include "write/scratch_file.h"

/* A log block that counts, unless a later one rolls it back. */
typedef struct {
    HfSource *log;
    uint64_t offset;
    HfHudiLogBlock frame;
    char *instant;
} Block;

typedef struct {
    HfHudiPartition *partition;
    HfHudiTimeline timeline;
    GArray *blocks; /* of the current file group */
    HfScratchFile *deletes;
    int64_t rank;
    char *schema_instant; /* of the partition's schema */
    unsigned uncommitted, rolled_back;
} Loading;

static void block_clear(void *data) {
    hf_source_unref(((Block *)data)->log);
    g_free(((Block *)data)->instant);
}

static void loading_clear(Loading *loading) {
    hf_hudi_timeline_clear(&loading->timeline);
    g_array_unref(loading->blocks);
    hf_scratch_file_free(loading->deletes);
    g_free(loading->schema_instant);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Loading, loading_clear)

static bool read_schema(HfHudiPartition *partition, HfHudiPart *part, GError **error) {
    g_autoptr(HfPinnedFile) file = hf_file_pin(hf_store_as_file(part->file), error);
    if (!file || !hf_check(file->info_error, error))
        return false;
    g_autoptr(GBytes) text = hf_slice_to_bytes(hf_file_info_get(file->info, HF_INFO_AVRO_SCHEMA));
    if (!g_bytes_get_size(text) || (part->schema = g_hash_table_lookup(partition->schemas, text)))
        return true;
    HfAvroSchema *schema = hf_avro_schema_parse(hf_slice_of_bytes(text), error);
    if (schema)
        g_hash_table_insert(partition->schemas, g_bytes_ref(text), schema);
    part->schema = schema;
    return schema || hf_fail_at(error, file->source->path, HF_NO_OFFSET);
}

static bool add_part(Loading *loading, HfSource *source, const char *instant, int64_t rank, GError **error) {
    HfHudiPartition *partition = loading->partition;
    HfStore *file = hf_file_store_open(partition->store.context, source, error);
    if (!file)
        return false;
    g_array_append_vals(partition->parts, &(HfHudiPart){.file = file, .rank = rank}, 1);
    HfHudiPart *part = &g_array_index(partition->parts, HfHudiPart, partition->parts->len - 1);
    if (!read_schema(partition, part, error))
        return false;
    if (part->schema && g_strcmp0(instant, loading->schema_instant) >= 0) {
        partition->schema = part->schema;
        g_free(loading->schema_instant);
        loading->schema_instant = g_strdup(instant);
    }
    return file->order == HF_ORDER_BYTES ||
           hf_fail(error, HF_ERROR_UNSUPPORTED, "its keys are not in Hudi's order") ||
           hf_fail_at(error, source->path, HF_NO_OFFSET);
}

static bool add_delete(void *data, HfSlice key, GError **error) {
    Loading *loading = data;
    HfCell marker = {.key = {.row = key, .timestamp = INT64_MAX, .type = HF_DELETE},
                     .sequence_id = loading->rank,
                     .has_sequence_id = true};
    return key.size && key.size <= HF_MAX_ROW_SIZE ? hf_scratch_file_add(loading->deletes, &marker, error)
                                                   : hf_damaged(error, "a deleted key is empty or too long");
}

static bool apply_block(Loading *loading, const Block *block, GError **error) {
    const HfHudiLogBlock *frame = &block->frame;
    g_autoptr(HfSource) part = hf_source_part(block->log, frame->content_offset, frame->content_size);
    g_auto(HfBuffer) content = {0};
    loading->partition->log_blocks++;
    loading->rank++;
    if (frame->type == HF_HUDI_HFILE)
        return add_part(loading, part, block->instant, loading->rank, error);
    if (frame->type != HF_HUDI_DELETES)
        return hf_fail(error, HF_ERROR_UNSUPPORTED, "this log block is of type %d, and holds no HFile",
                       frame->type);
    if (frame->content_size > HF_MAX_BLOCK_SIZE)
        return hf_damaged(error, "the delete block is over the limit of %d bytes", HF_MAX_BLOCK_SIZE);
    return hf_source_append(part, 0, frame->content_size, &content, error) &&
           hf_hudi_deletes_read(hf_buffer_slice(&content), add_delete, loading, error);
}

static bool end_group(Loading *loading, GError **error) {
    for (unsigned i = 0; i < loading->blocks->len; i++) {
        const Block *block = &g_array_index(loading->blocks, Block, i);
        if (!apply_block(loading, block, error))
            return hf_fail_at(error, block->log->path, block->offset);
    }
    g_array_set_size(loading->blocks, 0);
    return true;
}

static void roll_back(Loading *loading, const char *instant) {
    for (unsigned i = loading->blocks->len; i--;) {
        if (g_str_equal(g_array_index(loading->blocks, Block, i).instant, instant)) {
            g_array_remove_index(loading->blocks, i);
            loading->rolled_back++;
        }
    }
}

static bool note_block(Loading *loading, HfSource *log, uint64_t offset, const HfHudiLogBlock *frame,
                       GError **error) {
    bool is_rollback = frame->type == HF_HUDI_ROLLBACK;
    g_autofree char *instant =
        hf_hudi_log_header(log, frame, is_rollback ? HF_HUDI_TARGET_INSTANT : HF_HUDI_INSTANT, error);
    if (!instant)
        return false;
    if (is_rollback) {
        roll_back(loading, instant);
    } else if (hf_hudi_instant_counts(&loading->timeline, instant)) {
        Block block = {hf_source_ref(log), offset, *frame, g_steal_pointer(&instant)};
        g_array_append_val(loading->blocks, block);
    } else {
        loading->uncommitted++;
    }
    return true;
}

/* A writer that dies leaves a torn end. That is harmless only in a log whose write was never completed. */
static bool read_log(Loading *loading, HfSource *log, const char *instant, GError **error) {
    HfHudiLogBlock frame = {0};
    for (uint64_t offset = 0; offset < log->stat.size; offset = frame.end) {
        g_autoptr(GError) tear = NULL;
        g_autoptr(GError) fault = NULL;
        if (!hf_hudi_log_read(log, offset, &frame, &tear, &fault))
            return (hf_error_is(fault, HF_ERROR_DAMAGED) &&
                    !hf_hudi_instant_counts(&loading->timeline, instant)) ||
                   hf_check(fault, error);
        if (tear)
            hf_remark_on(&loading->partition->remarks, HF_REMARK_FAULT, tear);
        else if (!note_block(loading, log, offset, &frame, error))
            return false;
    }
    return true;
}

static bool read_file(Loading *loading, const HfHudiFile *file, GError **error) {
    HfHudiPartition *partition = loading->partition;
    HfVolume *volume = partition->store.context->volume;
    g_autofree char *path = g_build_filename(partition->path, file->name, NULL);
    g_autoptr(HfSource) source = volume->open(volume, path, error);
    if (!source)
        return false;
    hf_stat_restrict(&partition->store.stat, &source->stat);
    partition->store.stat.size += source->stat.size;
    ++*(file->version ? &partition->log_files : &partition->base_files);
    return file->version ? read_log(loading, source, file->instant, error)
                         : add_part(loading, source, file->instant, 0, error);
}

static bool read_files(Loading *loading, const GArray *files, GError **error) {
    for (unsigned i = 0; i < files->len; i++) {
        const HfHudiFile *file = &g_array_index(files, HfHudiFile, i);
        bool ends_group = i + 1 == files->len || !g_str_equal(file[0].group, file[1].group);
        if (!read_file(loading, file, error) || (ends_group && !end_group(loading, error)))
            return false;
    }
    return true;
}

static void make_remarks(const Loading *loading) {
    HfHudiPartition *partition = loading->partition;
    if (!loading->timeline.completed)
        hf_remark(&partition->remarks, HF_REMARK_WARNING, partition->path,
                  "there is no timeline in ../.hoodie, so every write is taken to have been committed");
    if (loading->uncommitted || loading->rolled_back)
        hf_remark(&partition->remarks, HF_REMARK_ROUTINE, partition->path,
                  "log blocks are left out, as Hudi leaves them: %u never committed, and %u rolled back",
                  loading->uncommitted, loading->rolled_back);
    if (!partition->schema && partition->parts->len)
        hf_remark(&partition->remarks, HF_REMARK_WARNING, partition->path,
                  "the files have no schema, so of a key's records the newest is taken");
}

bool hf_hudi_partition_load(HfHudiPartition *partition, const GArray *entries, GError **error) {
    HfContext *context = partition->store.context;
    partition->parts = g_array_new(FALSE, FALSE, sizeof(HfHudiPart));
    partition->schemas = g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref,
                                               (GDestroyNotify)hf_avro_schema_free);
    partition->remarks.context = context;
    g_auto(Loading) loading = {partition, .blocks = g_array_new(FALSE, FALSE, sizeof(Block)),
                               .deletes = hf_scratch_file_new(context, HF_ORDER_BYTES)};
    g_array_set_clear_func(loading.blocks, block_clear);
    if (!hf_hudi_timeline_read(&loading.timeline, context->volume, partition->path, error))
        return false;
    g_autoptr(GArray) files =
        hf_hudi_slices(entries, &loading.timeline, partition->path, &partition->remarks);
    uint64_t delete_count = 0;
    if (!read_files(&loading, files, error) ||
        !hf_scratch_file_finish(loading.deletes, &partition->deletes, &delete_count, error))
        return false;
    if (partition->log_blocks && partition->schema && !hf_hudi_is_metadata(partition->schema->root))
        return hf_fail(
            error, HF_ERROR_UNSUPPORTED,
            "this Hudi partition is no metadata table's, so its own payload class says how logs change "
            "its records; mount the folder without -o table to read each file");
    make_remarks(&loading);
    partition->store.file_count = partition->parts->len;
    return true;
}

void hf_hudi_partition_clear(HfHudiPartition *partition) {
    for (unsigned i = 0; hf_hudi_part(partition, i); i++)
        hf_store_free(hf_hudi_part(partition, i)->file);
    g_array_unref(partition->parts);
    g_clear_pointer(&partition->deletes, hf_store_free);
    g_hash_table_unref(partition->schemas);
    hf_remarks_clear(&partition->remarks);
    g_free(partition->path);
}
