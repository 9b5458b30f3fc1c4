/* Which writes to a Hudi metadata table were completed. The names in its timeline's folder tell that. */
#pragma once

#include "io/source.h"

/* Start one as {0}. An instant is the time at which a write began, as digits that compare as text. */
typedef struct {
    GHashTable *completed; /* from an instant to when it was completed; NULL if there is no timeline */
    GHashTable *pending;   /* a set: of the metadata table, or of the table that it describes */
    char *first;           /* earlier ones were completed, and have been archived */
} HfHudiTimeline;

void hf_hudi_timeline_clear(HfHudiTimeline *timeline);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HfHudiTimeline, hf_hudi_timeline_clear)

/* Looks in the folders above a partition's. */
bool hf_hudi_timeline_read(HfHudiTimeline *timeline, HfVolume *volume, const char *partition, GError **error);

/* With no timeline, every instant counts. */
bool hf_hudi_instant_counts(const HfHudiTimeline *timeline, const char *instant);

/* When it was completed, or else the instant itself. */
const char *hf_hudi_completion(const HfHudiTimeline *timeline, const char *instant);
