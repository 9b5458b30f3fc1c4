/* Which Puts the delete markers hide. Cells are shown to it in key order, in which a marker precedes what it
 * hides. */
#pragma once

#include "query/labels.h"
#include "store/store.h"

/* What is known of the current column. */
typedef struct {
    size_t next_family_marker;
    bool is_family_deleted, is_deleted; /* from here on, by a DeleteFamily or by a DeleteColumn */
    bool has_labels;
    bool has_put; /* the last Put that took up its timestamp */
    int64_t put_timestamp, put_sequence_id;
} HfColumnDeletes;

/* Start one as {0}. */
typedef struct {
    HfFamilyRules rules;
    HfBuffer family_markers, column_markers; /* of HfMarker, newest first */
    HfBuffer moments;                        /* for NEW_VERSION_BEHAVIOR */
    HfLabels labels;
    bool has_labelled_family_marker;
    HfColumnDeletes column;
} HfDeletes;

void hf_deletes_clear(HfDeletes *deletes);

/* At each new row or family, and then at each new column of it. */
void hf_deletes_start_family(HfDeletes *deletes, HfFamilyRules rules);
void hf_deletes_start_column(HfDeletes *deletes);

void hf_deletes_add(HfDeletes *deletes, const HfCell *cell);

typedef enum {
    HF_PUT_KEPT,
    HF_PUT_HIDDEN,         /* by a marker, or by a later Put with the same timestamp */
    HF_PUT_COLUMN_DELETED, /* and so are all the Puts that follow in its column */
} HfPutFate;

HfPutFate hf_deletes_judge(HfDeletes *deletes, const HfCell *put);
