#include "verify/findings.h"

#include "base/text.h"

void hf_findings_clear(HfFindings *findings) {
    hf_buffer_clear(&findings->faults);
    hf_buffer_clear(&findings->notes);
    g_clear_pointer(&findings->damage, g_array_unref);
    g_clear_pointer(&findings->checked_paths, g_hash_table_unref);
    g_clear_pointer(&findings->lines, g_hash_table_unref);
}

void hf_findings_begin_root(HfFindings *findings) {
    findings->names_files = true;
    findings->checked_paths = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    findings->lines = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
}

/* Takes back the line that begins at `start` if it has been said before. Returns whether it stays. */
static bool keep_if_new(HfFindings *findings, HfBuffer *text, size_t start) {
    bool is_new =
        !findings->lines || g_hash_table_add(findings->lines, g_strdup(hf_buffer_text(text) + start));
    text->size = is_new ? text->size : start;
    return is_new;
}

void hf_findings_add(HfFindings *findings, const GError *fault, uint64_t size, const char *rows) {
    if (hf_findings_are_full(findings))
        return;
    size_t start = findings->faults.size;
    if (findings->names_files && hf_error_file(fault))
        hf_put_format(&findings->faults, "%s: ", hf_error_file(fault));
    if (hf_error_offset(fault) != HF_NO_OFFSET) {
        HfExtent extent = {hf_error_offset(fault), size, 0};
        if (!findings->damage)
            findings->damage = g_array_new(FALSE, FALSE, sizeof extent);
        g_array_append_val(findings->damage, extent);
        hf_put_format(&findings->faults, "offset %" PRIu64 ": ", extent.offset);
    }
    hf_put_format(&findings->faults, "%s; affects %s", hf_error_cause(fault), rows);
    if (findings->lines && findings->advice)
        hf_put_format(&findings->faults, "; to mend it, %s", findings->advice);
    hf_put_u8(&findings->faults, '\n');
    findings->fault_count += keep_if_new(findings, &findings->faults, start);
}

void hf_findings_note(HfFindings *findings, const char *text) {
    size_t start = findings->notes.size;
    hf_put_format(&findings->notes, "note: %s\n", text);
    keep_if_new(findings, &findings->notes, start);
}

char *hf_describe_rows(HfRange range) {
    if (!range.from && !range.until)
        return g_strdup("all rows");
    g_autofree char *from = range.from ? hf_escape(range.from->row) : g_strdup("the start");
    g_autofree char *until = range.until ? hf_escape(range.until->row) : g_strdup("the end");
    bool ends_before_row = range.until && range.until->type == HF_MAXIMUM && !range.until->family.size;
    return g_strdup_printf("rows from %s %s %s", from, ends_before_row ? "to before" : "to", until);
}

static void put_counts(HfBuffer *out, const HfFindings *findings) {
    if (findings->logs && !findings->names_files) {
        hf_put_format(out, "%" PRIu64 " cells in %" PRIu64 " entries; a log has no checksums",
                      findings->log_cells, findings->log_entries);
        return;
    }
    hf_put_format(out, "%" PRIu64 " cells in %" PRIu64 " blocks", findings->cells, findings->blocks);
    if (findings->names_files)
        hf_put_format(out, " of %" PRIu64 " files", findings->files);
    if (findings->logs)
        hf_put_format(out, ", and %" PRIu64 " cells in %" PRIu64 " logs", findings->log_cells,
                      findings->logs);
    if (findings->unchecked_blocks)
        hf_put_format(out, "; %" PRIu64 " blocks have no checksums", findings->unchecked_blocks);
}

void hf_put_findings(HfBuffer *out, const HfFindings *findings) {
    if (!findings->fault_count) {
        hf_put_text(out, "ok ");
        put_counts(out, findings);
        hf_put_u8(out, '\n');
    }
    hf_put(out, hf_buffer_slice(&findings->faults));
    hf_put(out, hf_buffer_slice(&findings->notes));
    if (hf_findings_are_full(findings))
        hf_put_format(out, "note: stopped at the limit of %d faults\n", HF_MAX_FAULTS);
}
