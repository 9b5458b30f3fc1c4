#include "query/deletes.h"

#include "query/new_version_behavior.h"

void hf_deletes_clear(HfDeletes *deletes) {
    hf_moments_reset(&deletes->moments);
    hf_buffer_clear(&deletes->moments);
    hf_buffer_clear(&deletes->family_markers);
    hf_buffer_clear(&deletes->column_markers);
    hf_labels_clear(&deletes->labels);
}

void hf_deletes_start_family(HfDeletes *deletes, HfFamilyRules rules) {
    deletes->rules = rules;
    deletes->family_markers.size = 0;
    deletes->has_labelled_family_marker = false;
    if (deletes->labels.numbers)
        hf_labels_clear(&deletes->labels);
}

void hf_deletes_start_column(HfDeletes *deletes) {
    deletes->column = (HfColumnDeletes){.has_labels = deletes->has_labelled_family_marker};
    deletes->column_markers.size = 0;
    if (!deletes->rules.has_new_version_behavior)
        return;
    hf_moments_reset(&deletes->moments);
    for (size_t i = 0; hf_marker_at(&deletes->family_markers, i); i++)
        hf_moments_add(&deletes->moments, *hf_marker_at(&deletes->family_markers, i));
}

static unsigned note_label(HfDeletes *deletes, const HfCell *cell) {
    unsigned label = cell->tags.size ? hf_labels_number(&deletes->labels, cell->tags) : HF_NO_LABEL;
    deletes->column.has_labels |= label != HF_NO_LABEL;
    return label;
}

/* They come newest first, unless a family marker has a qualifier, which no client writes. */
static void insert_marker(HfBuffer *list, HfMarker marker) {
    size_t position = list->size / sizeof marker;
    hf_buffer_extend(list, sizeof marker);
    HfMarker *markers = (HfMarker *)list->data;
    for (; position && markers[position - 1].timestamp < marker.timestamp; position--)
        markers[position] = markers[position - 1];
    markers[position] = marker;
}

void hf_deletes_add(HfDeletes *deletes, const HfCell *cell) {
    uint8_t type = cell->key.type;
    bool is_for_family = hf_type_is_family_marker(type);
    HfMarker marker = {cell->key.timestamp, cell->sequence_id, note_label(deletes, cell),
                       type == HF_DELETE_FAMILY || type == HF_DELETE_COLUMN};
    insert_marker(is_for_family ? &deletes->family_markers : &deletes->column_markers, marker);
    deletes->has_labelled_family_marker |= is_for_family && marker.label != HF_NO_LABEL;
    deletes->column.is_deleted |= type == HF_DELETE_COLUMN;
    if (deletes->rules.has_new_version_behavior)
        hf_moments_add(&deletes->moments, marker);
}

static const HfMarker *last_marker(const HfBuffer *markers) {
    return hf_marker_at(markers, markers->size / sizeof(HfMarker) - 1);
}

/* Family markers and a column's Puts both come newest first, so one pass over the markers serves the whole
 * column. */
static bool family_hides(HfDeletes *deletes, int64_t timestamp) {
    HfColumnDeletes *column = &deletes->column;
    const HfMarker *marker = NULL;
    while ((marker = hf_marker_at(&deletes->family_markers, column->next_family_marker)) &&
           marker->timestamp >= timestamp) {
        column->is_family_deleted |= marker->hides_older;
        column->next_family_marker++;
    }
    marker = hf_marker_at(&deletes->family_markers, column->next_family_marker - 1);
    return column->is_family_deleted || (marker && marker->timestamp == timestamp);
}

static HfPutFate judge_unlabelled(HfDeletes *deletes, int64_t timestamp) {
    if (family_hides(deletes, timestamp))
        return HF_PUT_HIDDEN;
    if (deletes->column.is_deleted)
        return HF_PUT_COLUMN_DELETED;
    const HfMarker *last = last_marker(&deletes->column_markers);
    return last && last->timestamp == timestamp ? HF_PUT_HIDDEN : HF_PUT_KEPT;
}

/* The markers for single versions that HBase still holds: the last of them, and those that led up to it with
 * no change of timestamp. If there is none, it goes by the label being absent. */
static bool version_markers_have(const HfBuffer *markers, unsigned label) {
    size_t count = markers->size / sizeof(HfMarker);
    bool has_any = false;
    while (count--) {
        const HfMarker *marker = hf_marker_at(markers, count), *before = hf_marker_at(markers, count - 1);
        if (marker->hides_older)
            continue;
        if (marker->label == label)
            return true;
        has_any = true;
        if (before && before->timestamp != marker->timestamp)
            break;
    }
    return !has_any && label == HF_NO_LABEL;
}

static bool some_marker_covers(const HfBuffer *markers, int64_t timestamp, unsigned label) {
    for (size_t i = 0; hf_marker_at(markers, i); i++)
        if (hf_marker_covers(hf_marker_at(markers, i), timestamp, label))
            return true;
    return false;
}

/* A cluster with visibility labels judges a Put by the kind and time of the column's last marker, and by the
 * labels of those before it. So a Delete there ends the reach of every DeleteColumn above it. */
static bool labelled_markers_hide(const HfDeletes *deletes, int64_t timestamp, unsigned label) {
    const HfBuffer *markers = &deletes->column_markers;
    const HfMarker *last = last_marker(markers);
    return some_marker_covers(&deletes->family_markers, timestamp, label) ||
           (last && last->hides_older && some_marker_covers(markers, timestamp, label)) ||
           (last && last->timestamp == timestamp && version_markers_have(markers, label));
}

/* Returns false if an earlier Put of the column has taken the same timestamp. */
static bool take_timestamp(HfColumnDeletes *column, const HfCell *put) {
    if (column->has_put && column->put_timestamp == put->key.timestamp)
        return false;
    column->has_put = true;
    column->put_timestamp = put->key.timestamp;
    column->put_sequence_id = put->sequence_id;
    return true;
}

HfPutFate hf_deletes_judge(HfDeletes *deletes, const HfCell *put) {
    HfColumnDeletes *column = &deletes->column;
    unsigned label = note_label(deletes, put);
    if (deletes->rules.has_new_version_behavior) {
        const int64_t *replaced_at = take_timestamp(column, put) ? NULL : &column->put_sequence_id;
        return hf_moments_hide(&deletes->moments, deletes->rules.max_versions, put, label, replaced_at)
                   ? HF_PUT_HIDDEN
                   : HF_PUT_KEPT;
    }
    HfPutFate fate = HF_PUT_KEPT;
    if (!column->has_labels)
        fate = judge_unlabelled(deletes, put->key.timestamp);
    else if (labelled_markers_hide(deletes, put->key.timestamp, label))
        fate = HF_PUT_HIDDEN;
    return fate == HF_PUT_KEPT && !take_timestamp(column, put) ? HF_PUT_HIDDEN : fate;
}
