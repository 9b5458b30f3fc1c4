/* Holds the cells of one row, and decodes them by a plan. It belongs to one thread at a time. */
#pragma once

#include "record/plan.h"

typedef struct {
    HfSlice key;

    /* A value for each of the plan's shown fields, and then a name and a value for each other column. */
    HfValues values;
    unsigned other_count;

    uint64_t misfit_count; /* under -o misfit=null, in all rows so far */
    GError *first_misfit;

    /* Private. */
    const HfPlan *plan;
    struct HfHeldCell *cells; /* one for each of the plan's columns */
    unsigned last_column, sound_parts;
    int64_t newest;
    HfBuffer key_bytes, bytes, others, text;
    HfSlice *parts, *members;
    bool has_members;
} HfRow;

void hf_row_init(HfRow *row, const HfPlan *plan);
void hf_row_clear(HfRow *row);

void hf_row_start(HfRow *row, HfSlice key);
bool hf_row_add(HfRow *row, const HfCell *cell, GError **error);

/* Once all cells are added. Whether it has a record: a view leaves some rows out. */
bool hf_row_test(HfRow *row, bool *has_record, GError **error);

/* After that, fills in the values. */
bool hf_row_decode(HfRow *row, GError **error);

/* The same for only one of the plan's shown fields. */
bool hf_row_decode_one(HfRow *row, unsigned number, GError **error);
