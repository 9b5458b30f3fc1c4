/* The filters of scan/ and of `hfile scan`, as parsed. doc/tree.md says what each means. */
#pragma once

#include "query/row_set.h"

typedef enum {
    HF_FILTER_FROM,
    HF_FILTER_TO,
    HF_FILTER_PREFIX,
    HF_FILTER_ROW,
    HF_FILTER_AT,
    HF_FILTER_UNDELETE,
    HF_FILTER_ASOF,
    HF_FILTER_VERSIONS,
    HF_FILTER_COLUMN,
    HF_FILTER_REVERSE,
    HF_FILTER_LIMIT,
    HF_FILTER_COUNT,
} HfFilter;

/* Start one as {0}. */
typedef struct {
    unsigned given; /* a bit for each HfFilter */
    GBytes *bytes[HF_FILTER_ROW + 1];
    int64_t numbers[HF_FILTER_COUNT];
    GSList *columns; /* of GBytes: FAMILY or FAMILY:QUALIFIER */
    HfRowSet *rows;  /* what where= leaves; NULL for all */
} HfFilters;

static inline bool hf_filters_have(const HfFilters *filters, HfFilter filter) {
    return filters->given >> filter & 1;
}

static inline HfSlice hf_filters_bytes(const HfFilters *filters, HfFilter filter) {
    return hf_slice_of_bytes(filters->bytes[filter]);
}

static inline int64_t hf_filters_number(const HfFilters *filters, HfFilter filter, int64_t otherwise) {
    return hf_filters_have(filters, filter) ? filters->numbers[filter] : otherwise;
}

const char *hf_filter_name(HfFilter filter);

/* Adds NAME=VALUE or `reverse`, given as bytes and not escaped. */
bool hf_filters_add(HfFilters *filters, HfSlice text, GError **error);

/* `copy` must be empty. */
void hf_filters_copy(HfFilters *copy, const HfFilters *filters);

void hf_filters_clear(HfFilters *filters);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HfFilters, hf_filters_clear)

/* Whether from, to, prefix and row keep a row, where rows compare as bytes. */
bool hf_filters_keep_row_bytes(const HfFilters *filters, HfSlice row);

/* Whether column= keeps this cell. It keeps the family markers of any family that it names. */
bool hf_filters_keep_column(const HfFilters *filters, const HfKey *key);

/* What the range of some filters points into. Start one as {0}. */
typedef struct {
    HfBounds span, prefix, row;
    HfBuffer prefix_end;
} HfFilterBounds;

static inline void hf_filter_bounds_clear(HfFilterBounds *bounds) {
    hf_buffer_clear(&bounds->prefix_end);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HfFilterBounds, hf_filter_bounds_clear)

/* A range that holds all the rows that from, to, prefix, row and where leave. In byte order it holds no
 * others, but for where. */
HfRange hf_filters_range(const HfFilters *filters, HfOrder order, HfFilterBounds *bounds);
