/* A file's summary and summary.json. They show what can be read of a damaged file, and name what cannot. */
#include "file/bloom_probe.h"
#include "file/index_walk.h"
#include "tree/branches.h"
#include "tree/report.h"

static void report_format(HfReport *report, const HfFile *file) {
    const HfTrailer *trailer = &file->trailer;
    g_autofree char *version = g_strdup_printf("%u.%u", trailer->major, trailer->minor);
    hf_report_text(report, "file", file->source->path);
    hf_report_number(report, "size", (int64_t)file->source->stat.size);
    hf_report_text(report, "version", version);
    hf_report_text(report, "compression", file->format.codec ? file->format.codec->name : "unknown");
    hf_report_flag(report, "encrypted", trailer->encryption_key);
    if (file->root_error)
        hf_report_fault(report, "checksum", file->root_error);
    else
        hf_report_text(report, "checksum", hf_checksum_name(file->format.checksum_type));
    hf_report_bytes(report, "comparator", hf_slice_of_bytes(trailer->comparator));
    hf_report_number(report, "entry_count", (int64_t)trailer->entry_count);
    hf_report_number(report, "index_levels", trailer->index_levels);
    hf_report_number(report, "data_index_count", trailer->data_index_count);
    hf_report_number(report, "meta_index_count", trailer->meta_index_count);
}

static void report_first_block(HfReport *report, HfFile *file) {
    g_autoptr(GError) fault = NULL;
    g_autoptr(HfBlock) block = NULL;
    g_auto(HfDecoder) decoder = {0};
    if (hf_file_first_block(file, &block, &decoder, &fault)) {
        hf_report_text(report, "encoding", decoder.encoding->name);
        hf_report_key(report, "first_key", block ? &decoder.cell.key : NULL);
    } else {
        hf_report_fault(report, "encoding", fault);
        hf_report_fault(report, "first_key", fault);
    }
}

static void report_middle_key(HfReport *report, HfFile *file) {
    g_autoptr(GError) fault = NULL;
    g_auto(HfKeyCopy) key = {0};
    if (hf_file_mid_key(file, &key, &fault) || hf_error_is(fault, HF_ERROR_NOT_FOUND))
        hf_report_key(report, "middle_key", fault ? NULL : &key.key);
    else
        hf_report_fault(report, "middle_key", fault);
}

/* From the last block, since Hudi's file info may lack the last key, or hold only its row. */
static void report_last_key(HfReport *report, HfStore *store, const HfFile *file) {
    g_autoptr(GError) fault = NULL;
    g_autoptr(HfCursor) cursor = hf_store_cursor(store, HF_READ_POINTS);
    HfKey recorded;
    if (file->layout.keys != HF_KEYS_HUDI && file->last_key.size &&
        hf_key_parse(file->layout.keys, file->last_key, &recorded))
        hf_report_key(report, "last_key", &recorded);
    else if (hf_cursor_peek_last(cursor, HF_WHOLE_RANGE, &fault))
        hf_report_key(report, "last_key", cursor->cell ? &cursor->cell->key : NULL);
    else
        hf_report_fault(report, "last_key", fault);
}

static void report_bloom(HfReport *report, HfFile *file, HfBloomKind kind, const char *name) {
    g_autoptr(GError) fault = NULL;
    if (!hf_check(file->info_error, &fault) ||
        (hf_file_has_bloom(file, kind) && !hf_file_bloom(file, kind, &fault)))
        hf_report_fault(report, name, fault);
    else
        hf_report_text(report, name, hf_bloom_type_name(file->blooms[kind].filter.type));
}

static void report_file_info(HfReport *report, const HfFile *file) {
    int64_t oldest = 0, newest = 0, sequence_id = hf_file_info_number(file->info, HF_INFO_SEQUENCE_ID, -1);
    if (file->trailer.entry_count &&
        hf_time_range_parse(hf_file_info_get(file->info, HF_INFO_TIME_RANGE), &oldest, &newest)) {
        hf_report_number(report, "oldest_timestamp", oldest);
        hf_report_number(report, "newest_timestamp", newest);
    }
    if (sequence_id >= 0)
        hf_report_number(report, "sequence_id", sequence_id);
}

static bool render_summary(HfNode *node, HfBuffer *out, G_GNUC_UNUSED GError **error) {
    HfFile *file = hf_node_file(node);
    HfReport report = {.out = out, .is_json = node->number, .context = file->context};
    report_format(&report, file);
    report_first_block(&report, file);
    report_middle_key(&report, file);
    report_last_key(&report, hf_node_view(node)->store, file);
    report_bloom(&report, file, HF_GENERAL_BLOOM, "bloom");
    report_bloom(&report, file, HF_DELETE_FAMILY_BLOOM, "delete_family_bloom");
    report_file_info(&report, file);
    if (file->meta_index_error)
        hf_report_fault(&report, NULL, file->meta_index_error);
    hf_report_finish(&report);
    return true;
}

const HfNodeClass hf_file_summary_class = {.render = render_summary};
