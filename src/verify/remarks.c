#include "verify/remarks.h"

static void remark_clear(void *remark) {
    g_error_free(((HfRemark *)remark)->what);
}

void hf_remarks_clear(HfRemarks *remarks) {
    g_clear_pointer(&remarks->list, g_array_unref);
}

/* Takes over the remark's error. */
static void add(HfRemarks *remarks, HfRemark remark) {
    if (!remarks->list) {
        remarks->list = g_array_new(FALSE, FALSE, sizeof remark);
        g_array_set_clear_func(remarks->list, remark_clear);
    }
    g_array_append_val(remarks->list, remark);
    if (remarks->is_quiet)
        return;
    if (remark.level == HF_REMARK_FAULT)
        hf_context_report(remarks->context, remark.what);
    else if (remark.level == HF_REMARK_WARNING)
        hf_context_warn(remarks->context, remark.what->message);
}

void hf_remark(HfRemarks *remarks, HfRemarkLevel level, const char *path, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    GError *what = g_error_new_valist(HF_ERROR, HF_ERROR_DAMAGED, format, arguments);
    va_end(arguments);
    hf_error_locate(&what, path, HF_NO_OFFSET);
    add(remarks, (HfRemark){level, what, NULL});
}

void hf_remark_fault(HfRemarks *remarks, const GError *fault, const char *consequence) {
    add(remarks, (HfRemark){HF_REMARK_FAULT, hf_error_extend(fault, consequence), NULL});
}

void hf_remark_on(HfRemarks *remarks, HfRemarkLevel level, const GError *what) {
    add(remarks, (HfRemark){level, g_error_copy(what), NULL});
}

void hf_remark_advise(HfRemarks *remarks, const char *advice) {
    g_array_index(remarks->list, HfRemark, remarks->list->len - 1).advice = advice;
}

void hf_remarks_visit(const HfRemarks *remarks, HfRemarkVisitor *visit, void *data) {
    for (unsigned i = 0; hf_remark_at(remarks, i); i++)
        visit(hf_remark_at(remarks, i), data);
}

void hf_remark_add_finding(const HfRemark *remark, void *findings) {
    ((HfFindings *)findings)->advice =
        remark->advice ? remark->advice : "put back a sound copy from a backup";
    if (remark->level == HF_REMARK_FAULT)
        hf_findings_add(findings, remark->what, 0, "rows unknown");
    else
        hf_findings_note(findings, remark->what->message);
}

void hf_tally_add(HfTally *tally, const char *path) {
    if (tally->count++ == 0)
        tally->first_path = g_strdup(path);
}

void hf_tally_clear(HfTally *tally) {
    g_free(tally->first_path);
    *tally = (HfTally){0};
}

void hf_remark_tally(HfRemarks *remarks, HfTally *tally, const char *text) {
    if (tally->count == 1)
        hf_remark(remarks, HF_REMARK_WARNING, tally->first_path, "%s", text);
    else if (tally->count)
        hf_remark(remarks, HF_REMARK_WARNING, tally->first_path, "%s; the same goes for %u more", text,
                  tally->count - 1);
    hf_tally_clear(tally);
}
