/* What was left out of a table, or guessed, while it was put together. Its summary and verify list each
 * remark. */
#pragma once

#include "verify/findings.h"

typedef enum {
    HF_REMARK_ROUTINE, /* any sound table can have it, so it is not logged */
    HF_REMARK_WARNING, /* logged, and a note to verify */
    HF_REMARK_FAULT,   /* logged, and a fault to verify, though the cells can still be read */
} HfRemarkLevel;

typedef struct {
    HfRemarkLevel level;
    GError *what;
    const char *advice; /* on a fault; NULL if there is none in particular */
} HfRemark;

/* Start one as {context}. Only the thread that is putting the table or family together adds to it. */
typedef struct {
    HfContext *context;
    GArray *list;  /* of HfRemark; NULL while there is none */
    bool is_quiet; /* nothing is logged */
} HfRemarks;

void hf_remarks_clear(HfRemarks *remarks);

/* The caller escapes any names from files that go into the text, but not `path`. */
void hf_remark(HfRemarks *remarks, HfRemarkLevel level, const char *path, const char *format, ...)
    G_GNUC_PRINTF(4, 5);

/* NULL past the last. */
static inline const HfRemark *hf_remark_at(const HfRemarks *remarks, unsigned number) {
    return remarks->list && number < remarks->list->len ? &g_array_index(remarks->list, HfRemark, number)
                                                        : NULL;
}

/* Adds a fault that says where it is already, and then what follows from it. */
void hf_remark_fault(HfRemarks *remarks, const GError *fault, const char *consequence);

/* Adds a copy of `what`, which says where it is already. */
void hf_remark_on(HfRemarks *remarks, HfRemarkLevel level, const GError *what);

/* Says what to do about the latest. `advice` must be a constant. */
void hf_remark_advise(HfRemarks *remarks, const char *advice);

typedef void HfRemarkVisitor(const HfRemark *remark, void *data);
void hf_remarks_visit(const HfRemarks *remarks, HfRemarkVisitor *visit, void *data);

/* An HfRemarkVisitor for an HfFindings. */
void hf_remark_add_finding(const HfRemark *remark, void *findings);

/* Something harmless that a table can have thousands of, and that gets one remark for all. Start one as {0}.
 */
typedef struct {
    char *first_path;
    unsigned count;
} HfTally;

void hf_tally_add(HfTally *tally, const char *path);
void hf_tally_clear(HfTally *tally);

/* Makes the warning, if there is anything to warn of, and clears the tally. */
void hf_remark_tally(HfRemarks *remarks, HfTally *tally, const char *text);
