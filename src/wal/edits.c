#include "wal/edits.h"

#include "base/cancel.h"

enum {
    BATCH_SIZE = 256 << 10,
    STORE_OVERHEAD = 400, /* in memory, for each table, region or family */
};

static void family_free(void *data) {
    HfFamilyEdits *family = data;
    hf_buffer_clear(&family->pending);
    hf_buffer_clear(&family->least_row);
    hf_buffer_clear(&family->greatest_row);
    hf_source_unref(family->batches);
    g_free(family->name);
    g_free(family);
}

static void region_free(void *data) {
    HfRegionEdits *region = data;
    g_ptr_array_unref(region->families);
    g_clear_error(&region->lock);
    g_free(region->name);
    g_free(region);
}

static void table_free(void *table) {
    g_hash_table_unref(((HfTableEdits *)table)->regions);
    g_free(table);
}

static void fault_clear(void *fault) {
    g_error_free(((HfLogFault *)fault)->what);
}

HfEdits *hf_edits_new(HfContext *context, HfStat owner, const char *only_table, HfOptionalTime until) {
    HfEdits *edits = g_new(HfEdits, 1);
    *edits = (HfEdits){.faults = g_array_new(FALSE, FALSE, sizeof(HfLogFault)),
                       .tables = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, table_free),
                       .first_write_time = INT64_MAX,
                       .context = context,
                       .until = until,
                       .only_table = g_strdup(only_table),
                       .pending = g_ptr_array_new()};
    g_array_set_clear_func(edits->faults, fault_clear);
    hf_log_files_init(&edits->logs, context, owner);
    return edits;
}

void hf_edits_free(HfEdits *edits) {
    hf_budget_return(&edits->context->budget, HF_FOR_SORTING, edits->pending_size);
    hf_budget_return(&edits->context->budget, HF_FOR_FILES, edits->charge);
    g_ptr_array_unref(edits->pending);
    g_hash_table_unref(edits->tables);
    g_array_unref(edits->faults);
    hf_log_files_clear(&edits->logs);
    g_free(edits->only_table);
    g_free(edits);
}

const HfTableEdits *hf_edits_of_table(const HfEdits *edits, const char *table) {
    return edits ? g_hash_table_lookup(edits->tables, table) : NULL;
}

const HfRegionEdits *hf_edits_of_region(const HfTableEdits *table, const char *region) {
    return table ? g_hash_table_lookup(table->regions, region) : NULL;
}

static HfFamilyEdits *find_family(const HfRegionEdits *region, HfSlice name) {
    for (unsigned i = 0; region && i < region->families->len; i++)
        if (hf_slice_is(name, ((HfFamilyEdits *)region->families->pdata[i])->name))
            return region->families->pdata[i];
    return NULL;
}

const HfFamilyEdits *hf_edits_of_family(const HfRegionEdits *region, const char *family) {
    return find_family(region, hf_slice_of(family));
}

static void count_store(HfEdits *edits) {
    hf_budget_take(&edits->context->budget, HF_FOR_FILES, STORE_OVERHEAD);
    edits->charge += STORE_OVERHEAD;
    edits->store_count++;
}

HfTableEdits *hf_edits_add_table(HfEdits *edits, const char *name) {
    HfTableEdits *table = g_hash_table_lookup(edits->tables, name);
    if (table)
        return table;
    table = g_new(HfTableEdits, 1);
    *table = (HfTableEdits){g_hash_table_new_full(g_str_hash, g_str_equal, NULL, region_free), INT64_MIN};
    g_hash_table_insert(edits->tables, g_strdup(name), table);
    count_store(edits);
    return table;
}

HfRegionEdits *hf_edits_add_region(HfEdits *edits, HfTableEdits *table, const char *name) {
    HfRegionEdits *region = g_hash_table_lookup(table->regions, name);
    if (region)
        return region;
    region = g_new(HfRegionEdits, 1);
    *region = (HfRegionEdits){g_strdup(name), g_ptr_array_new_with_free_func(family_free), INT64_MIN,
                              HF_NO_ID, NULL};
    g_hash_table_insert(table->regions, region->name, region);
    count_store(edits);
    return region;
}

HfFamilyEdits *hf_edits_add_family(HfEdits *edits, HfRegionEdits *region, HfSlice name) {
    HfFamilyEdits *family = find_family(region, name);
    if (family)
        return family;
    family = g_new(HfFamilyEdits, 1);
    *family = (HfFamilyEdits){.name = g_strndup((const char *)name.data, name.size),
                              .last_id = HF_NO_ID,
                              .first_late_id = INT64_MAX,
                              .batches = hf_scratch_source_new(edits->context->scratch, "logged edits")};
    g_ptr_array_add(region->families, family);
    count_store(edits);
    return family;
}

static bool write_batch(HfFamilyEdits *family, GError **error) {
    HfBuffer *batch = &family->pending;
    if (batch->size)
        hf_buffer_patch_u32(batch, 0, (uint32_t)(batch->size - sizeof(uint32_t)));
    bool ok = hf_scratch_append(family->batches, hf_buffer_slice(batch), error);
    batch->size = 0;
    return ok;
}

bool hf_edits_flush(HfEdits *edits, GError **error) {
    for (unsigned i = 0; i < edits->pending->len; i++) {
        HfFamilyEdits *family = edits->pending->pdata[i];
        if (!write_batch(family, error))
            return false;
        hf_buffer_clear(&family->pending);
    }
    g_ptr_array_set_size(edits->pending, 0);
    hf_budget_return(&edits->context->budget, HF_FOR_SORTING, edits->pending_size);
    edits->pending_size = 0;
    return true;
}

static void count_cell(HfFamilyEdits *family, const HfCell *cell) {
    HfSlice row = cell->key.row;
    if (!family->size || hf_slice_compare(row, hf_buffer_slice(&family->least_row)) < 0)
        hf_buffer_set(&family->least_row, row);
    if (hf_slice_compare(row, hf_buffer_slice(&family->greatest_row)) > 0)
        hf_buffer_set(&family->greatest_row, row);
    family->size += hf_batch_size(cell);
    family->last_id = MAX(family->last_id, cell->sequence_id);
}

bool hf_edits_add_cell(HfEdits *edits, HfFamilyEdits *family, const HfCell *cell, GError **error) {
    HfBudget *budget = &edits->context->budget;
    HfBuffer *batch = &family->pending;
    size_t capacity = batch->capacity;
    if (!capacity)
        g_ptr_array_add(edits->pending, family);
    if (!batch->size)
        hf_put_u32(batch, 0);
    hf_batch_add(batch, cell);
    count_cell(family, cell);
    if (batch->capacity > capacity) {
        hf_budget_take(budget, HF_FOR_SORTING, batch->capacity - capacity);
        edits->pending_size += batch->capacity - capacity;
        if (edits->pending_size > hf_budget_allowance(budget, HF_FOR_SORTING))
            return hf_edits_flush(edits, error);
    }
    return batch->size < BATCH_SIZE || write_batch(family, error);
}

static bool read_batch(HfSource *batches, uint64_t *offset, HfBuffer *batch, GError **error) {
    uint32_t size = 0;
    batch->size = 0;
    bool ok = hf_cancel_check(error) &&
              hf_source_read(batches, *offset, sizeof size, (uint8_t *)&size, error) &&
              hf_source_append(batches, *offset + sizeof size, GUINT32_FROM_BE(size), batch, error);
    *offset += sizeof size + batch->size;
    return ok;
}

bool hf_family_edits_visit(const HfFamilyEdits *family, HfCellSink *sink, void *data, GError **error) {
    g_auto(HfBuffer) batch = {0};
    for (uint64_t offset = 0; offset < family->batches->stat.size;) {
        if (!read_batch(family->batches, &offset, &batch, error))
            return false;
        for (size_t position = 0; position < batch.size;) {
            HfCell cell;
            position = hf_batch_read(&batch, position, &cell);
            if (!sink(data, &cell, error))
                return false;
        }
    }
    return true;
}
