#include "wal/verify.h"

#include "wal/reader.h"

static bool count_entries(HfWalReader *reader, HfFindings *findings, GError **error) {
    for (const HfWalEntry *entry; hf_wal_next(reader, &entry, error); findings->log_entries++) {
        if (!entry)
            return true;
        HfCell cell;
        for (size_t position = 0; hf_wal_entry_next(entry, &position, &cell);)
            findings->log_cells++;
    }
    return false;
}

bool hf_wal_verify(HfContext *context, HfSource *source, HfFindings *findings, GError **error) {
    g_autoptr(GError) fault = NULL;
    g_autoptr(HfWalReader) reader = hf_wal_open(context, source, &fault);
    findings->logs++;
    if (reader && hf_check(hf_wal_lock(reader), &fault) && count_entries(reader, findings, &fault)) {
        g_autoptr(GError) tail = hf_wal_describe_tail(reader);
        if (tail)
            hf_findings_note(findings, tail->message);
        return true;
    }
    if (!hf_error_is(fault, HF_ERROR_DAMAGED) && !hf_error_is(fault, HF_ERROR_NOT_HFILE))
        return hf_check(fault, error);
    hf_findings_add(findings, fault, 0, "the entries from here on");
    return true;
}
