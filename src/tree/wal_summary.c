/* A log's summary and summary.json, from one pass over it. They show what precedes any damage. */
#include "base/limits.h"
#include "tree/branches.h"
#include "tree/report.h"
#include "tree/wal_view.h"

typedef struct {
    int64_t entries, cells, markers;
    int64_t first_id, last_id, first_time, last_time;
} Counts;

typedef struct {
    Counts all;
    int64_t index_updates;
    GTree *regions; /* from the GBytes of a table's name, a NUL and a region's name, to Counts */
    HfBuffer key;
} Tally;

static const Counts NO_COUNTS = {
    .first_id = INT64_MAX, .last_id = INT64_MIN, .first_time = INT64_MAX, .last_time = INT64_MIN};

static int compare_keys(const void *a, const void *b, G_GNUC_UNUSED void *unused) {
    return g_bytes_compare(a, b);
}

static void count_entry(Counts *counts, const HfWalEntry *entry) {
    HfCell cell;
    counts->entries++;
    counts->cells += (int64_t)entry->locked_cells;
    for (size_t position = 0; hf_wal_entry_next(entry, &position, &cell); counts->cells++)
        counts->markers += hf_cell_is_event(&cell);
    counts->first_id = MIN(counts->first_id, entry->sequence_id);
    counts->last_id = MAX(counts->last_id, entry->sequence_id);
    counts->first_time = MIN(counts->first_time, entry->write_time);
    counts->last_time = MAX(counts->last_time, entry->write_time);
}

static Counts *counts_of_region(Tally *tally, const HfWalEntry *entry) {
    hf_buffer_set(&tally->key, hf_buffer_slice(&entry->table));
    hf_put_u8(&tally->key, '\0');
    hf_put(&tally->key, hf_buffer_slice(&entry->region));
    g_autoptr(GBytes) key = hf_slice_to_bytes(hf_buffer_slice(&tally->key));
    Counts *counts = g_tree_lookup(tally->regions, key);
    if (!counts)
        g_tree_insert(tally->regions, g_steal_pointer(&key),
                      counts = g_memdup2(&NO_COUNTS, sizeof NO_COUNTS));
    return counts;
}

static bool count_entries(Tally *tally, HfWalReader *reader, GError **error) {
    for (const HfWalEntry *entry; hf_wal_next(reader, &entry, error);) {
        if (!entry)
            return true;
        if (g_tree_nnodes(tally->regions) > HF_MAX_LOGGED_STORES)
            return hf_damaged(error, "the log is over the logged stores limit of %d", HF_MAX_LOGGED_STORES);
        count_entry(&tally->all, entry);
        count_entry(counts_of_region(tally, entry), entry);
        tally->index_updates += (int64_t)entry->index_updates;
    }
    return false;
}

static gboolean report_region(void *key, void *value, void *report) {
    const Counts *counts = value;
    HfSlice names = hf_slice_of_bytes(key);
    size_t end = hf_slice_find(names, '\0');
    hf_report_begin_item(report, "region");
    hf_report_bytes(report, "table", hf_slice_head(names, end));
    hf_report_bytes(report, "region", hf_slice_skip(names, end + 1));
    hf_report_number(report, "entries", counts->entries);
    hf_report_number(report, "cells", counts->cells);
    hf_report_number(report, "first_sequence_id", counts->first_id);
    hf_report_number(report, "last_sequence_id", counts->last_id);
    hf_report_end_item(report);
    return FALSE;
}

static void report_format(HfReport *report, const HfWalFormat *format) {
    g_auto(HfBuffer) compression = {0};
    hf_put_text(&compression, format->has_dictionaries ? "dictionary" : "none");
    hf_put_text(&compression, format->has_tag_dictionary ? ", tags" : "");
    if (format->value_codec)
        hf_put_format(&compression, ", %s values", format->value_codec->name);
    if (format->writer.size)
        hf_report_bytes(report, "writer", hf_buffer_slice(&format->writer));
    else
        hf_report_text(report, "writer", format->is_sequence_file ? "SequenceFileLogWriter" : "unknown");
    hf_report_bytes(report, "compression", hf_buffer_slice(&compression));
    hf_report_flag(report, "encrypted", format->is_encrypted);
}

static void report_ending(HfReport *report, const HfWalReader *reader, const GError *fault) {
    g_autoptr(GError) tail = fault ? NULL : hf_wal_describe_tail(reader);
    if (fault)
        hf_report_fault(report, "closed", fault);
    else if (!hf_wal_format(reader)->is_sequence_file)
        hf_report_flag(report, "closed", hf_wal_ending(reader) == HF_WAL_CLOSED);
    if (tail)
        hf_report_note(report, tail->message);
}

static void report_counts(HfReport *report, const Tally *tally, const GError *lock) {
    hf_report_number(report, "entries", tally->all.entries);
    hf_report_number(report, "cells", tally->all.cells);
    if (lock)
        hf_report_fault(report, "markers", lock);
    else
        hf_report_number(report, "markers", tally->all.markers);
    if (tally->index_updates)
        hf_report_number(report, "phoenix_index_updates", tally->index_updates);
    if (tally->all.entries) {
        hf_report_number(report, "first_write_time", tally->all.first_time);
        hf_report_number(report, "last_write_time", tally->all.last_time);
    }
    hf_report_begin_list(report, "regions");
    g_tree_foreach(tally->regions, report_region, report);
    hf_report_end_list(report);
}

static bool render_summary(HfNode *node, HfBuffer *out, GError **error) {
    g_autoptr(HfWalReader) reader = hf_node_wal_reader(node, error);
    if (!reader)
        return false;
    g_autoptr(GTree) regions = g_tree_new_full(compare_keys, NULL, (GDestroyNotify)g_bytes_unref, g_free);
    g_autoptr(GError) fault = NULL;
    Tally tally = {NO_COUNTS, .regions = regions};
    count_entries(&tally, reader, &fault);
    hf_buffer_clear(&tally.key);
    if (!hf_error_is_lasting(fault))
        return hf_check(fault, error);
    const HfSource *source = hf_node_wal_source(node, NULL);
    HfReport report = {
        .out = out, .is_json = node->class == &hf_wal_json_summary_class, .context = node->subject->context};
    hf_report_text(&report, "kind", "log");
    hf_report_text(&report, "file", source->path);
    hf_report_number(&report, "size", (int64_t)source->stat.size);
    report_format(&report, hf_wal_format(reader));
    report_ending(&report, reader, fault);
    report_counts(&report, &tally, hf_wal_lock(reader));
    hf_report_finish(&report);
    return true;
}

const HfNodeClass hf_wal_summary_class = {
    .render = render_summary, .sizing = HF_SIZE_SCANNED, .estimate = hf_wal_estimate};
const HfNodeClass hf_wal_json_summary_class = {
    .render = render_summary, .sizing = HF_SIZE_SCANNED, .estimate = hf_wal_estimate};
