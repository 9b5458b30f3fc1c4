/* A table's unflushed cells, as its caller has brought them from elsewhere. */
#include "api/source.h"
#include "base/limits.h"
#include "table/overlay.h"
#include "table/table_store.h"
#include "write/scratch_file.h"

struct hfile_edits {
    hfile_source *source;
    HfStore *table;
    HfScratchFile *file; /* NULL once applied or broken */
};

hfile_status hfile_edits_new(hfile_source *table, hfile_edits **edits) {
    GError *fault = NULL;
    HfStore *store = hf_api_store(table, &fault);
    *edits = NULL;
    if (store && (!hf_store_as_table(store) || hf_settings_replay(table->context->settings)))
        hf_error_set(&fault, HF_ERROR_INVALID,
                     "edits need a table that was opened with logs=none, and with no base");
    else if (store)
        *edits = g_memdup2(&(hfile_edits){hf_api_source_ref(table), store,
                                          hf_scratch_file_new(table->context, store->order)},
                           sizeof **edits);
    return hf_api_io_status(fault);
}

static bool check_open(const hfile_edits *edits, GError **error) {
    return edits->file || hf_invalid(error, "the edits have failed or were applied");
}

hfile_status hfile_edits_add(hfile_edits *edits, const hfile_cell *cell) {
    GError *fault = NULL;
    HfCell own = hf_api_cell(cell);
    bool is_sound = own.key.row.size <= HF_MAX_ROW_SIZE && own.key.family.size <= HF_MAX_FAMILY_SIZE &&
                    hf_key_size(&own.key) <= HF_MAX_KEY_SIZE && own.value.size <= HF_MAX_LOG_ENTRY_SIZE &&
                    own.tags.size <= UINT16_MAX && hf_tags_are_valid(own.tags);
    own.has_sequence_id = true;
    if (!is_sound)
        hf_error_set(&fault, HF_ERROR_INVALID, "no log can hold such a cell");
    else if (check_open(edits, &fault) && !hf_scratch_file_add(edits->file, &own, &fault))
        g_clear_pointer(&edits->file, hf_scratch_file_free);
    return hf_api_io_status(fault);
}

hfile_status hfile_edits_apply(hfile_edits *edits, hfile_source **source) {
    GError *fault = NULL;
    HfStore *cells = NULL;
    uint64_t count = 0;
    *source = NULL;
    if (check_open(edits, &fault) && hf_scratch_file_finish(edits->file, &cells, &count, &fault))
        *source = hf_api_source_new(edits->source, hf_tree_of_store(hf_overlay_new(edits->table, cells)),
                                    g_strdup(edits->source->name));
    g_clear_pointer(&edits->file, hf_scratch_file_free);
    return hf_api_io_status(fault);
}

void hfile_edits_free(hfile_edits *edits) {
    if (!edits)
        return;
    g_clear_pointer(&edits->file, hf_scratch_file_free);
    hfile_source_free(edits->source);
    g_free(edits);
}
