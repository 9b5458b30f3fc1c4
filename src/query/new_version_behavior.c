/* NEW_VERSION_BEHAVIOR: a column is as if its writes were replayed in order of sequence id. A marker hides
 * only what was written before it, and a Put that newer ones once pushed past VERSIONS stays hidden even if
 * they are deleted later.
 *
 * The number of newer Puts only falls when a marker is written, so it is enough to count them at the moment
 * before each marker, and at the present. Puts arrive newest timestamp first, and each adds itself to the
 * moments it lived through. */
#include "query/new_version_behavior.h"

typedef struct {
    HfMarker marker;
    HfBuffer alive; /* the sequence ids of the Puts so far that were alive at this moment */
} Moment;

static Moment *moment_at(HfBuffer *moments, size_t number) {
    return number < moments->size / sizeof(Moment) ? (Moment *)moments->data + number : NULL;
}

void hf_moments_reset(HfBuffer *moments) {
    for (size_t i = 0; moment_at(moments, i); i++)
        hf_buffer_clear(&moment_at(moments, i)->alive);
    moments->size = 0;
    Moment present = {.marker = {INT64_MIN, INT64_MAX, .hides_older = true}};
    hf_put(moments, hf_slice(&present, sizeof present));
}

/* Markers that hide older Puts cut the history into spans, and any other belongs to the span that it fell in
 * when it was met. A cut that is met later goes before all of that span, even what was written earlier. That
 * is HBase's order and not quite the order of writing, but it decides what clients see. */
static size_t position_of(HfBuffer *moments, HfMarker marker) {
    size_t position = 0;
    for (size_t i = 0; !moment_at(moments, i)->marker.hides_older ||
                       moment_at(moments, i)->marker.sequence_id < marker.sequence_id;
         i++)
        if (moment_at(moments, i)->marker.hides_older)
            position = i + 1;
    while (!marker.hides_older && moment_at(moments, position)->marker.sequence_id < marker.sequence_id)
        position++;
    return position;
}

void hf_moments_add(HfBuffer *moments, HfMarker marker) {
    size_t number = position_of(moments, marker);
    Moment moment = {.marker = marker};
    /* Whatever is alive at the span's next moment, and was written before this one, is alive at this one too.
     */
    for (HfReader later =
             hf_reader(marker.hides_older ? HF_EMPTY : hf_buffer_slice(&moment_at(moments, number)->alive));
         later.rest.size;) {
        uint64_t sequence_id = hf_read_u64(&later);
        if ((int64_t)sequence_id < marker.sequence_id)
            hf_put_u64(&moment.alive, sequence_id);
    }
    hf_buffer_extend(moments, sizeof moment);
    Moment *position = moment_at(moments, number);
    memmove(position + 1, position, moments->size - (number + 1) * sizeof moment);
    *position = moment;
}

/* Puts of one mutation share a sequence id, and HBase counts them as one. */
static bool find_room(Moment *moment, int32_t max_versions, int64_t sequence_id) {
    if (max_versions == INT32_MAX)
        return true;
    if (moment->alive.size / sizeof sequence_id >= (size_t)max_versions)
        return false;
    for (HfReader alive = hf_reader(hf_buffer_slice(&moment->alive)); alive.rest.size;)
        if ((int64_t)hf_read_u64(&alive) == sequence_id)
            return true;
    hf_put_u64(&moment->alive, (uint64_t)sequence_id);
    return true;
}

/* If one of a span's markers for a version has the Put's label, HBase takes the first of them for it. */
static bool hides(HfBuffer *moments, size_t number, int64_t timestamp, unsigned label) {
    const HfMarker *first = &moment_at(moments, number)->marker;
    if (first->hides_older || first->timestamp != timestamp)
        return hf_marker_covers(first, timestamp, label);
    for (; !moment_at(moments, number)->marker.hides_older; number++)
        if (hf_marker_covers(&moment_at(moments, number)->marker, timestamp, label))
            return true;
    return false;
}

bool hf_moments_hide(HfBuffer *moments, int32_t max_versions, const HfCell *put, unsigned label,
                     const int64_t *replaced_at) {
    Moment *moment = NULL;
    for (size_t i = 0; (moment = moment_at(moments, i)); i++) {
        HfMarker marker = moment->marker;
        if (marker.sequence_id < put->sequence_id)
            continue;
        /* Until it was replaced, a Put took up a version at the markers for single versions. */
        bool is_counted = !replaced_at || (!marker.hides_older && marker.sequence_id <= *replaced_at);
        if (is_counted && !find_room(moment, max_versions, put->sequence_id))
            return true;
        if (hides(moments, i, put->key.timestamp, label))
            return true;
    }
    return replaced_at != NULL;
}
