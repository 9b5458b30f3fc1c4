#include "verify/verifier.h"

void hf_verifier_report(HfVerifier *verifier, GError *fault, HfExtent extent, const char *rows) {
    hf_error_locate(&fault, verifier->file->source->path, extent.offset);
    if (!hf_error_is(fault, HF_ERROR_DAMAGED) && !verifier->failure) {
        verifier->failure = fault;
        return;
    }
    uint64_t offset = hf_error_offset(fault);
    if (offset == verifier->file->trailer.offset ||
        g_hash_table_add(verifier->faulty_offsets, g_memdup2(&offset, sizeof offset)))
        hf_findings_add(verifier->findings, fault, offset == extent.offset ? extent.size : 0, rows);
    g_error_free(fault);
}
