#include "table/verify.h"

#include "store/file_store.h"
#include "table/look_ahead.h"
#include "table/mob.h"
#include "table/region_replay.h"
#include "table/replay.h"
#include "table/table_cursor.h"
#include "verify/findings.h"
#include "verify/verify.h"
#include "wal/verify.h"

#define ADVICE_ON_HOLE                                                                                       \
    "look for the region in archive/ or in a backup, or have HBCK2's fixMeta add an empty one"
#define ADVICE_ON_LOST_FILE                                                                                  \
    "copy the file from a backup, or move away what refers to it and go without its rows"

typedef struct {
    HfTable *table;
    HfFindings *findings;
    GError *failure;
} Check;

/* Takes over `fault`. */
static void report(Check *check, GError *fault, HfRange range) {
    if (!hf_error_is(fault, HF_ERROR_DAMAGED)) {
        check->failure = fault;
        return;
    }
    g_autofree char *rows = hf_describe_rows(range);
    hf_findings_add(check->findings, fault, 0, rows);
    g_error_free(fault);
}

static bool goes_on(const Check *check) {
    return !check->failure && !hf_findings_are_full(check->findings);
}

/* Damage in the file itself ends this quietly, having been reported already. */
static void check_mob_values(Check *check, HfStoreFile *file) {
    g_autoptr(HfCursor) cursor = hf_store_cursor(&file->store, HF_READ_BULK);
    g_auto(HfBuffer) scratch = {0};
    g_autoptr(GError) ending = NULL;
    for (bool ok = hf_cursor_seek(cursor, HF_WHOLE_RANGE, &ending); ok && cursor->cell && goes_on(check);
         ok = hf_cursor_next(cursor, &ending)) {
        HfCell cell = *cursor->cell;
        GError *fault = NULL;
        if (!hf_table_resolve_mob(&check->table->store, &cell, &scratch, &fault))
            report(check, fault, (HfRange){&cell.key, &cell.key});
    }
    if (ending && !hf_error_is(ending, HF_ERROR_DAMAGED) && !check->failure)
        check->failure = g_steal_pointer(&ending);
}

static bool has_been_checked(const Check *check, const HfStoreFile *file) {
    GHashTable *paths = check->findings->checked_paths;
    return paths && file->whole &&
           !g_hash_table_add(paths, g_strdup(hf_store_as_file(file->whole)->source->path));
}

static bool check_file(const HfTableFile *entry, void *data, G_GNUC_UNUSED GError **error) {
    Check *check = data;
    GError *fault = NULL;
    uint64_t references = check->findings->mob_references;
    if (has_been_checked(check, entry->file))
        return true;
    check->findings->advice = entry->file->whole ? HF_ADVICE_ON_DAMAGED_FILE : ADVICE_ON_LOST_FILE;
    if (!hf_store_verify(&entry->file->store, check->findings, &fault)) {
        report(check, fault, entry->range);
    } else if (check->findings->mob_references > references) {
        check->findings->advice = ADVICE_ON_LOST_FILE;
        check_mob_values(check, entry->file);
    }
    return goes_on(check);
}

static void check_files(Check *check) {
    const HfTable *table = check->table;
    const HfSelection all = HF_SELECT_ALL(HF_READ_BULK);
    g_autoptr(HfLookAhead) ahead = hf_look_ahead_new(table, &all, 1, true);
    for (unsigned i = 0; i < table->regions->len && goes_on(check); i++) {
        hf_look_ahead_reach_region(ahead, table->regions->pdata[i], HF_WHOLE_RANGE);
        hf_region_visit(table, table->regions->pdata[i], &all, check_file, check, &check->failure);
    }
}

static void check_spans(Check *check) {
    HfSelection files = HF_SELECT_ALL(HF_READ_BULK);
    files.origin = HF_FROM_STORE_FILES;
    const HfSpan *span = NULL;
    g_autoptr(HfLookAhead) ahead = hf_look_ahead_new(check->table, &files, 1, false);
    for (unsigned i = 0; (span = hf_table_span(check->table, i)) && goes_on(check); i++) {
        hf_look_ahead_reach(ahead, i, HF_WHOLE_RANGE);
        GError *fault = NULL;
        g_autoptr(HfCursor) cursor = hf_span_cursor(span, check->table->store.order, &files, &fault);
        check->findings->advice = span->error ? ADVICE_ON_HOLE : "put the region's folder back from a backup";
        if (!cursor)
            report(check, fault, span->range);
    }
}

/* A store file that would not open keeps a family from its edits too, and has been reported. */
static bool check_replayed(const HfFamilyReplay *family, void *data, GError **error) {
    Check *check = data;
    int64_t flushed_id = 0;
    if (family->error && hf_family_flushed_id(family->sources->region, family->name, &flushed_id, NULL))
        report(check, g_error_copy(family->error), family->sources->region->range);
    return hf_check(check->failure, error);
}

static void check_edits(Check *check) {
    const HfTable *table = check->table;
    check->findings->advice = HF_ADVICE_ON_DAMAGED_LOG;
    if (table->replay->fault) {
        report(check, g_error_copy(table->replay->fault), HF_WHOLE_RANGE);
        return;
    }
    for (unsigned i = 0; i < table->regions->len && goes_on(check); i++) {
        const HfRegion *region = table->regions->pdata[i];
        g_autoptr(GError) fault = NULL;
        if (!hf_region_visit_replayed(region, &HF_SELECT_ALL(HF_READ_BULK), check_replayed, check, &fault) &&
            !check->failure)
            report(check, g_steal_pointer(&fault), region->range);
    }
}

bool hf_table_verify(HfStore *store, HfFindings *findings, GError **error) {
    HfTable *table = (HfTable *)store;
    Check check = {table, findings, NULL};
    findings->names_files = true;
    check_spans(&check);
    if (goes_on(&check))
        check_files(&check);
    if (goes_on(&check))
        check_edits(&check);
    hf_table_visit_remarks(table, hf_remark_add_finding, findings);
    hf_replay_visit_remarks(table, hf_remark_add_finding, findings);
    if (check.failure)
        g_propagate_error(error, check.failure);
    return !check.failure;
}
