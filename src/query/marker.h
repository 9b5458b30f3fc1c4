/* What a delete marker says, without its bytes. */
#pragma once

#include "base/buffer.h"

typedef struct {
    int64_t timestamp, sequence_id;
    unsigned label;   /* it hides only Puts with the same visibility expression; see labels.h */
    bool hides_older; /* as well as its own timestamp */
} HfMarker;

static inline bool hf_marker_covers(const HfMarker *marker, int64_t timestamp, unsigned label) {
    return marker->label == label &&
           (marker->hides_older ? timestamp <= marker->timestamp : timestamp == marker->timestamp);
}

/* A buffer serves as a list of markers. NULL past the last. */
static inline const HfMarker *hf_marker_at(const HfBuffer *markers, size_t number) {
    return number < markers->size / sizeof(HfMarker) ? (const HfMarker *)markers->data + number : NULL;
}
