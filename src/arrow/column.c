#include "arrow/column.h"

#include "arrow/numbers.h"
#include "base/text.h"
#include "value/text.h"

struct HfColumn {
    const HfShape *shape;
    HfLeaf leaf;
    int64_t length, null_count;
    HfBuffer validity, offsets, data;
    unsigned child_count;
    HfColumn **children;
};

/* Where in some values the next one is. */
typedef struct {
    const HfValues *values;
    size_t number;
} Walk;

static bool has_offsets(HfShapeKind kind) {
    return kind >= HF_SHAPE_TEXT && kind <= HF_SHAPE_MAP;
}

static void start(HfColumn *column) {
    column->length = column->null_count = 0;
    if (has_offsets(column->leaf.kind))
        hf_put_zeros(&column->offsets, sizeof(int32_t));
}

HfColumn *hf_column_new(const HfShape *shape) {
    HfColumn *column = g_new(HfColumn, 1);
    *column = (HfColumn){shape, shape->leaf, .child_count = shape->children->len,
                         .children = g_new(HfColumn *, shape->children->len)};
    for (unsigned i = 0; i < column->child_count; i++)
        column->children[i] = hf_column_new(hf_shape_child(shape, i));
    start(column);
    return column;
}

void hf_column_free(HfColumn *column) {
    for (unsigned i = 0; i < column->child_count; i++)
        hf_column_free(column->children[i]);
    g_free(column->children);
    hf_buffer_clear(&column->validity);
    hf_buffer_clear(&column->offsets);
    hf_buffer_clear(&column->data);
    g_free(column);
}

static void put_bit(HfBuffer *bits, int64_t number, bool bit) {
    if (number % 8 == 0)
        hf_put_u8(bits, 0);
    bits->data[number / 8] |= (uint8_t)(bit << number % 8);
}

/* Once its content has been added. */
static bool end_value(HfColumn *column, bool is_valid) {
    int64_t end = column->child_count ? column->children[0]->length : (int64_t)column->data.size;
    if (has_offsets(column->leaf.kind))
        hf_put(&column->offsets, hf_slice(&(int32_t){(int32_t)end}, sizeof(int32_t)));
    put_bit(&column->validity, column->length++, is_valid);
    column->null_count += !is_valid;
    return end <= INT32_MAX;
}

static bool add_null(HfColumn *column) {
    bool ok = true;
    if (column->leaf.kind == HF_SHAPE_BOOLEAN)
        put_bit(&column->data, column->length, false);
    else if (column->leaf.width)
        hf_put_zeros(&column->data, column->leaf.width);
    for (unsigned i = 0; column->leaf.kind >= HF_SHAPE_ROW && i < column->child_count; i++)
        ok &= add_null(column->children[i]);
    return end_value(column, false) && ok;
}

static bool put_integer(HfBuffer *out, int64_t integer, size_t width) {
    size_t skipped = G_BYTE_ORDER == G_LITTLE_ENDIAN ? 0 : sizeof integer - width;
    hf_put(out, hf_slice((const uint8_t *)&integer + skipped, MIN(width, sizeof integer)));
    return true;
}

static bool put_real(HfBuffer *out, double real, size_t width) {
    hf_put(out, width == sizeof real ? hf_slice(&real, sizeof real)
                                     : hf_slice(&(float){(float)real}, sizeof(float)));
    return true;
}

static bool add_fixed(HfColumn *column, const HfValues *values, const HfValue *value) {
    HfLeaf leaf = column->leaf;
    int64_t units = 0;
    switch (leaf.kind) {
    case HF_SHAPE_BOOLEAN:
        put_bit(&column->data, column->length, value->integer);
        return value->kind == HF_BOOLEAN;
    case HF_SHAPE_INTEGER:
    case HF_SHAPE_DATE:
        return (value->kind == HF_INTEGER || value->kind == HF_DATE) &&
               put_integer(&column->data, value->integer, leaf.width);
    case HF_SHAPE_REAL:
        return (value->kind == HF_FLOAT || value->kind == HF_DOUBLE) &&
               put_real(&column->data, value->real, leaf.width);
    case HF_SHAPE_DECIMAL:
        return value->kind == HF_DECIMAL &&
               hf_put_arrow_decimal(&column->data, hf_value_decimal(values, value), leaf);
    case HF_SHAPE_TIME:
        return value->kind == leaf.time && hf_arrow_time(value, leaf.scale, &units) &&
               put_integer(&column->data, units, leaf.width);
    default:
        return false;
    }
}

static bool add(HfColumn *column, Walk *walk);

static bool add_members(HfColumn *column, Walk *walk) {
    bool ok = true;
    for (unsigned i = 0; ok && i < column->child_count; i++) {
        walk->number += column->leaf.kind == HF_SHAPE_OBJECT;
        ok = add(column->children[i], walk);
    }
    return ok;
}

/* The walk has passed `value`, and stands on whatever is in it. */
static bool add_own(HfColumn *column, Walk *walk, const HfValue *value) {
    bool ok = true;
    if (column->leaf.kind == HF_SHAPE_OBJECT) {
        ok = add_members(column, walk);
    } else if (column->child_count) {
        for (uint32_t i = 0; ok && i < value->count; i++)
            ok = add(column->children[0], walk);
    } else if (column->leaf.kind == HF_SHAPE_BINARY && value->kind == HF_BINARY) {
        hf_put(&column->data, hf_value_bytes(walk->values, value));
    } else {
        ok = add_fixed(column, walk->values, value);
    }
    return ok;
}

static bool add_content(HfColumn *column, Walk *walk, const HfValue *value) {
    bool ok = true;
    if (column->leaf.kind == HF_SHAPE_TEXT) {
        walk->number = hf_put_value_text(&column->data, walk->values, walk->number);
    } else if (column->leaf.kind == HF_SHAPE_BRANCHES) {
        for (unsigned i = 0; ok && i < column->child_count; i++)
            ok = column->children[i]->shape->branch == value->branch ? add(column->children[i], walk)
                                                                     : add_null(column->children[i]);
    } else {
        walk->number++;
        ok = add_own(column, walk, value);
    }
    return ok;
}

static bool add(HfColumn *column, Walk *walk) {
    if (column->leaf.kind == HF_SHAPE_ROW)
        return add_members(column, walk) && end_value(column, true);
    const HfValue *value = hf_value_at(walk->values, walk->number);
    if (value->kind != HF_NULL)
        return add_content(column, walk, value) && end_value(column, true);
    walk->number++;
    return add_null(column);
}

static bool refuse(const HfColumn *column, const HfValues *values, size_t number, GError **error) {
    g_auto(HfBuffer) text = {0};
    hf_put_value_text(&text, values, number);
    g_autofree char *name = hf_excerpt(hf_slice_of(column->shape->name)),
                    *shown = hf_excerpt(hf_buffer_slice(&text));
    return hf_fail(error, HF_ERROR_UNSUPPORTED,
                   "field %s: its type in Arrow cannot hold %s exactly; ask for this field as text", name,
                   shown);
}

bool hf_column_add_row(HfColumn *column, const HfValues *values, GError **error) {
    Walk walk = {values, 0};
    for (unsigned i = 0; i < column->child_count; i++) {
        size_t number = walk.number;
        if (!add(column->children[i], &walk))
            return refuse(column->children[i], values, number, error);
    }
    return end_value(column, true);
}

static void release_array(struct ArrowArray *array) {
    for (int64_t i = 0; i < array->n_children; i++) {
        if (array->children[i]->release)
            array->children[i]->release(array->children[i]);
        g_free(array->children[i]);
    }
    for (int64_t i = 0; i < array->n_buffers; i++)
        g_free((void *)array->buffers[i]);
    g_free(array->children);
    g_free(array->buffers);
    array->release = NULL;
}

/* The next batch will be much like this one, so it starts with as much room. */
static void give_buffer(struct ArrowArray *array, HfBuffer *buffer) {
    size_t size = buffer->size;
    array->buffers[array->n_buffers++] = hf_buffer_steal(buffer);
    hf_buffer_reserve(buffer, size + size / 8);
}

void hf_column_export(HfColumn *column, struct ArrowArray *array) {
    HfShapeKind kind = column->leaf.kind;
    *array = (struct ArrowArray){.length = column->length,
                                 .null_count = column->null_count,
                                 .n_children = column->child_count,
                                 .buffers = g_new(const void *, 3),
                                 .children = g_new(struct ArrowArray *, column->child_count),
                                 .release = release_array};
    if (kind != HF_SHAPE_NULL)
        give_buffer(array, &column->validity);
    if (has_offsets(kind))
        give_buffer(array, &column->offsets);
    if (kind != HF_SHAPE_NULL && kind < HF_SHAPE_LIST)
        give_buffer(array, &column->data);
    for (unsigned i = 0; i < column->child_count; i++)
        hf_column_export(column->children[i], array->children[i] = g_new(struct ArrowArray, 1));
    column->validity.size = 0;
    start(column);
}
