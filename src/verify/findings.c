#include "verify/findings.h"

#include "base/text.h"

void hf_findings_clear(HfFindings *findings) {
    hf_buffer_clear(&findings->faults);
    hf_buffer_clear(&findings->notes);
    g_clear_pointer(&findings->damage, g_array_unref);
}

void hf_findings_add(HfFindings *findings, const GError *fault, uint64_t size, const char *rows) {
    if (hf_findings_are_full(findings))
        return;
    findings->fault_count++;
    if (findings->names_files && hf_error_file(fault))
        hf_put_format(&findings->faults, "%s: ", hf_error_file(fault));
    if (hf_error_offset(fault) != HF_NO_OFFSET) {
        HfExtent extent = {hf_error_offset(fault), size, 0};
        if (!findings->damage)
            findings->damage = g_array_new(FALSE, FALSE, sizeof extent);
        g_array_append_val(findings->damage, extent);
        hf_put_format(&findings->faults, "offset %" PRIu64 ": ", extent.offset);
    }
    hf_put_format(&findings->faults, "%s; affects %s\n", hf_error_cause(fault), rows);
}

void hf_findings_note(HfFindings *findings, const char *text) {
    hf_put_format(&findings->notes, "note: %s\n", text);
}

char *hf_describe_rows(HfRange range) {
    if (!range.from && !range.until)
        return g_strdup("all rows");
    g_autofree char *from = range.from ? hf_escape(range.from->row) : g_strdup("the start");
    g_autofree char *until = range.until ? hf_escape(range.until->row) : g_strdup("the end");
    bool ends_before_row = range.until && range.until->type == HF_MAXIMUM && !range.until->family.size;
    return g_strdup_printf("rows from %s %s %s", from, ends_before_row ? "to before" : "to", until);
}

void hf_put_findings(HfBuffer *out, const HfFindings *findings) {
    if (!findings->fault_count) {
        hf_put_format(out, "ok %" PRIu64 " cells in %" PRIu64 " blocks", findings->cells, findings->blocks);
        if (findings->names_files)
            hf_put_format(out, " of %" PRIu64 " files", findings->files);
        if (findings->unchecked_blocks)
            hf_put_format(out, "; %" PRIu64 " blocks have no checksums", findings->unchecked_blocks);
        hf_put_u8(out, '\n');
    }
    hf_put(out, hf_buffer_slice(&findings->faults));
    hf_put(out, hf_buffer_slice(&findings->notes));
    if (hf_findings_are_full(findings))
        hf_put_format(out, "note: stopped at the limit of %d faults\n", HF_MAX_FAULTS);
}
