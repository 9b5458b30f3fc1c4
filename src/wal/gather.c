#include "wal/gather.h"

#include "base/limits.h"
#include "wal/events.h"
#include "wal/reader.h"

typedef struct {
    HfEdits *edits;
    const char *path;
    HfWalReader *reader;
    int64_t write_time; /* of the latest entry */
    bool has_begun, has_catalog_edits;
} Reading;

static bool is_late(const HfEdits *edits, int64_t write_time) {
    return edits->until.is_given && write_time > edits->until.milliseconds;
}

static bool is_made_of(const HfBuffer *name, gboolean (*allows)(char letter)) {
    for (size_t i = 0; i < name->size; i++)
        if (!allows((char)name->data[i]))
            return false;
    return name->size > 0;
}

static gboolean is_of_region_name(char letter) {
    return g_ascii_isdigit(letter) || (letter >= 'a' && letter <= 'f');
}

static gboolean is_of_table_name(char letter) {
    return g_ascii_isalnum(letter) || letter & 0x80 || (letter && strchr("_-.:", letter));
}

/* An entry with a damaged name would otherwise pass for one of a table that is gone. */
static bool check_names(const Reading *reading, const HfWalEntry *entry, GError **error) {
    if (!is_made_of(&entry->region, is_of_region_name) || !is_made_of(&entry->table, is_of_table_name))
        hf_error_set(error, HF_ERROR_DAMAGED, "an entry names a table or region that HBase could not have");
    else if (reading->edits->store_count > HF_MAX_LOGGED_STORES)
        hf_error_set(error, HF_ERROR_DAMAGED, "the logs are over the logged stores limit of %d",
                     HF_MAX_LOGGED_STORES);
    else
        return true;
    return hf_fail_at(error, reading->path, entry->offset);
}

static bool take_cell(Reading *reading, HfRegionEdits *region, const HfWalEntry *entry, const HfCell *cell,
                      GError **error) {
    HfSlice name = cell->key.family;
    if (!name.size || hf_slice_find(name, '\0') < name.size || region->families->len > HF_MAX_LOGGED_FAMILIES)
        return hf_damaged(error, "a cell's family has no name that HBase allows, or is over the limit of %d",
                          HF_MAX_LOGGED_FAMILIES) ||
               hf_fail_at(error, reading->path, entry->offset);
    HfFamilyEdits *family = hf_edits_add_family(reading->edits, region, name);
    if (is_late(reading->edits, entry->write_time)) {
        family->first_late_id = MIN(family->first_late_id, entry->sequence_id);
        return true;
    }
    region->last_write_time = MAX(region->last_write_time, entry->write_time);
    return hf_edits_add_cell(reading->edits, family, cell, error);
}

static void note_lock(const Reading *reading, HfRegionEdits *region, const HfWalEntry *entry) {
    if (!region->lock)
        region->lock = g_error_copy(hf_wal_lock(reading->reader));
    region->last_locked_id = MAX(region->last_locked_id, entry->sequence_id);
    region->last_write_time = MAX(region->last_write_time, entry->write_time);
}

static bool take_entry(Reading *reading, const HfWalEntry *entry, GError **error) {
    HfEdits *edits = reading->edits;
    edits->first_write_time = MIN(edits->first_write_time, entry->write_time);
    reading->write_time = entry->write_time;
    reading->has_catalog_edits |= hf_slice_is(hf_buffer_slice(&entry->table), "hbase:meta");
    if (edits->only_table && !hf_slice_is(hf_buffer_slice(&entry->table), edits->only_table))
        return true;
    HfTableEdits *table = hf_edits_add_table(edits, (const char *)entry->table.data);
    HfRegionEdits *region = hf_edits_add_region(edits, table, (const char *)entry->region.data);
    bool counts = !is_late(edits, entry->write_time);
    if (entry->locked_cells && counts)
        note_lock(reading, region, entry);
    HfCell cell;
    for (size_t position = 0; hf_wal_entry_next(entry, &position, &cell);) {
        if (!hf_cell_is_event(&cell) && !take_cell(reading, region, entry, &cell, error))
            return false;
        if (counts && hf_event_is_bulk_load(&cell))
            table->last_load_time = MAX(table->last_load_time, entry->write_time);
    }
    return true;
}

static bool take_entries(Reading *reading, GError **error) {
    const HfWalEntry *entry = NULL;
    while (hf_wal_next(reading->reader, &entry, error)) {
        if (!entry)
            return true;
        if (!check_names(reading, entry, error) || !take_entry(reading, entry, error))
            return false;
    }
    return false;
}

static bool read_log(Reading *reading, GError **error) {
    HfContext *context = reading->edits->context;
    g_autoptr(HfSource) listed = context->volume->open(context->volume, reading->path, error);
    g_autoptr(HfSource) source = listed ? hf_wal_complete_source(context, listed, error) : NULL;
    g_autoptr(HfWalReader) reader = reading->reader = source ? hf_wal_open(context, source, error) : NULL;
    reading->has_begun = reader != NULL;
    if (!reader || !take_entries(reading, error))
        return false;
    g_autoptr(GError) tail = hf_wal_describe_tail(reader);
    if (tail)
        hf_remark_on(&reading->edits->logs.remarks,
                     hf_wal_ending(reader) == HF_WAL_CUT ? HF_REMARK_ROUTINE : HF_REMARK_WARNING, tail);
    return true;
}

/* HBase names a log by its server and the time, and a recovered one by a sequence id. */
static bool is_named_as_log(const char *path) {
    return g_regex_match_simple("(\\.[0-9]{13}(\\.meta)?|/" HF_RECOVERED_EDITS "/[^/]+)$", path, G_REGEX_RAW,
                                0);
}

/* A log that we may not read at all is only a warning, since many people are given a root's data/ alone. Once
 * some of a log's edits show, the lack of the others must not pass. */
static void keep_trouble(const Reading *reading, GError *fault) {
    HfEdits *edits = reading->edits;
    HfRemarks *remarks = &edits->logs.remarks;
    bool is_refusal = hf_error_is(fault, HF_ERROR_IO) || hf_error_is(fault, HF_ERROR_NOT_FOUND);
    if (is_refusal && !reading->has_begun) {
        hf_log_files_warn(remarks, fault);
    } else if (hf_error_is(fault, HF_ERROR_NOT_HFILE) && !is_named_as_log(reading->path)) {
        hf_remark(remarks, HF_REMARK_WARNING, reading->path, "left out: this is no log");
    } else if (is_late(edits, reading->write_time)) {
        g_autoptr(GError) longer = hf_error_extend(fault, "the entry before it is later than -o until");
        hf_remark_on(remarks, HF_REMARK_WARNING, longer);
    } else {
        bool is_of_catalog = g_str_has_suffix(reading->path, ".meta");
        fault->code = hf_error_is(fault, HF_ERROR_UNSUPPORTED) ? HF_ERROR_UNSUPPORTED : HF_ERROR_DAMAGED;
        HfLogFault kept = {hf_error_extend(fault, HF_OFFER_NO_LOGS),
                           is_of_catalog || reading->has_catalog_edits, !is_of_catalog};
        g_array_append_val(edits->faults, kept);
    }
}

bool hf_edits_gather(HfEdits *edits, GError **error) {
    for (unsigned i = 0; i < edits->logs.files->len; i++) {
        Reading reading = {edits, g_array_index(edits->logs.files, HfEntry, i).name, .write_time = INT64_MIN};
        g_autoptr(GError) fault = NULL;
        if (read_log(&reading, &fault))
            continue;
        if (!hf_check_transient(fault, error))
            return false;
        keep_trouble(&reading, fault);
    }
    return hf_edits_flush(edits, error);
}
