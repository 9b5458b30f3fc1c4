#include "table/verify.h"

#include "store/file_store.h"
#include "table/mob.h"
#include "table/table_cursor.h"
#include "verify/findings.h"
#include "verify/verify.h"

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

static bool has_tags(Check *check, const HfStoreFile *file) {
    g_autoptr(HfPinnedFile) whole = hf_file_pin(hf_store_as_file(file->whole), &check->failure);
    return whole && hf_file_info_number(whole->info, HF_INFO_MAX_TAGS, 0) > 0;
}

static bool check_file(const HfTableFile *entry, void *data, G_GNUC_UNUSED GError **error) {
    Check *check = data;
    GError *fault = NULL;
    if (!hf_store_verify(&entry->file->store, check->findings, &fault))
        report(check, fault, entry->range);
    else if (has_tags(check, entry->file))
        check_mob_values(check, entry->file);
    return goes_on(check);
}

static void add_remark(const HfRemark *remark, void *findings) {
    if (remark->level == HF_REMARK_FAULT)
        hf_findings_add(findings, remark->what, 0, "rows unknown");
    else
        hf_findings_note(findings, remark->what->message);
}

bool hf_table_verify(HfStore *store, HfFindings *findings, GError **error) {
    HfTable *table = (HfTable *)store;
    Check check = {table, findings, NULL};
    findings->names_files = true;
    for (unsigned i = 0; hf_table_span(table, i) && goes_on(&check); i++) {
        GError *fault = NULL;
        g_autoptr(HfCursor) cursor =
            hf_span_cursor(hf_table_span(table, i), store->order, &HF_SELECT_ALL(HF_READ_BULK), &fault);
        if (!cursor)
            report(&check, fault, hf_table_span(table, i)->range);
    }
    if (goes_on(&check))
        hf_table_visit(table, HF_WHOLE_RANGE, &HF_SELECT_ALL(HF_READ_BULK), check_file, &check,
                       &check.failure);
    hf_table_visit_remarks(table, add_remark, findings);
    if (check.failure)
        g_propagate_error(error, check.failure);
    return !check.failure;
}
