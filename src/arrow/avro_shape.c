#include "arrow/avro_shape.h"

typedef struct {
    unsigned depth, count;
} Extent;

static HfLeaf leaf_of_meaning(const HfAvroType *type) {
    switch (type->meaning) {
    case HF_AVRO_DECIMAL:
        return hf_decimal_leaf((unsigned)MIN(type->precision, HF_MAX_DECIMAL256_DIGITS),
                               (unsigned)MIN(type->scale, HF_MAX_DECIMAL256_DIGITS));
    case HF_AVRO_DATE:
        return (HfLeaf){.kind = HF_SHAPE_DATE, .width = 4};
    case HF_AVRO_TIME:
        return hf_time_leaf(HF_TIME, 6);
    case HF_AVRO_TIMESTAMP:
    case HF_AVRO_LOCAL_TIMESTAMP:
        return hf_time_leaf(type->meaning == HF_AVRO_TIMESTAMP ? HF_INSTANT : HF_LOCAL_INSTANT,
                            (unsigned)type->scale);
    default:
        return (HfLeaf){.kind = HF_SHAPE_TEXT};
    }
}

/* Arrow has unions too, but neither Parquet nor most readers of Arrow do. */
static HfLeaf leaf_of(const HfAvroType *type) {
    static const HfLeaf leaves[] = {
        [HF_AVRO_NULL] = {.kind = HF_SHAPE_NULL},
        [HF_AVRO_BOOLEAN] = {.kind = HF_SHAPE_BOOLEAN},
        [HF_AVRO_INT] = {.kind = HF_SHAPE_INTEGER, .width = 4},
        [HF_AVRO_LONG] = {.kind = HF_SHAPE_INTEGER, .width = 8},
        [HF_AVRO_FLOAT] = {.kind = HF_SHAPE_REAL, .width = 4},
        [HF_AVRO_DOUBLE] = {.kind = HF_SHAPE_REAL, .width = 8},
        [HF_AVRO_BYTES] = {.kind = HF_SHAPE_BINARY},
        [HF_AVRO_STRING] = {.kind = HF_SHAPE_TEXT},
        [HF_AVRO_RECORD] = {.kind = HF_SHAPE_OBJECT},
        [HF_AVRO_ENUM] = {.kind = HF_SHAPE_TEXT},
        [HF_AVRO_FIXED] = {.kind = HF_SHAPE_BINARY},
        [HF_AVRO_ARRAY] = {.kind = HF_SHAPE_LIST},
        [HF_AVRO_MAP] = {.kind = HF_SHAPE_MAP},
        [HF_AVRO_UNION] = {.kind = HF_SHAPE_BRANCHES},
    };
    return type->meaning ? leaf_of_meaning(type) : leaves[type->kind];
}

static HfShape *add(HfShape *parent, const char *name, const HfAvroType *type, Extent *extent);

static bool add_entries(HfShape *map, const HfAvroType *type, Extent *extent) {
    HfShape *entries = hf_shape_new(map, "entries", (HfLeaf){.kind = HF_SHAPE_ROW});
    entries->is_required = true;
    hf_shape_new(entries, "key", (HfLeaf){.kind = HF_SHAPE_TEXT})->is_required = true;
    return add(entries, "value", type->members[0].type, extent);
}

static bool add_branches(HfShape *shape, const HfAvroType *type, Extent *extent) {
    for (unsigned i = 0; i < type->member_count; i++) {
        const char *name = type->members[i].name, *dot = strrchr(name, '.');
        if (type->members[i].type->kind == HF_AVRO_NULL)
            continue;
        HfShape *branch =
            i <= UINT8_MAX ? add(shape, dot ? dot + 1 : name, type->members[i].type, extent) : NULL;
        if (!branch)
            return false;
        branch->branch = (uint8_t)i;
    }
    return true;
}

static bool add_children(HfShape *shape, const HfAvroType *type, Extent *extent) {
    if (type->kind == HF_AVRO_MAP || type->kind == HF_AVRO_UNION)
        return (type->kind == HF_AVRO_MAP ? add_entries : add_branches)(shape, type, extent);
    for (unsigned i = 0; type->kind != HF_AVRO_ENUM && i < type->member_count; i++)
        if (!add(shape, type->kind == HF_AVRO_ARRAY ? "item" : type->members[i].name, type->members[i].type,
                 extent))
            return false;
    return true;
}

static HfShape *add(HfShape *parent, const char *name, const HfAvroType *type, Extent *extent) {
    type = hf_avro_without_null(type);
    HfShape *shape = hf_shape_new(parent, name, leaf_of(type));
    bool ok = ++extent->depth <= HF_MAX_AVRO_DEPTH && ++extent->count <= HF_MAX_FIELDS &&
              add_children(shape, type, extent);
    extent->depth--;
    return ok ? shape : NULL;
}

bool hf_shape_add_avro(HfShape *parent, const char *name, const HfAvroType *type, GError **error) {
    return add(parent, name, type, &(Extent){0}) ||
           hf_fail(error, HF_ERROR_UNSUPPORTED, "its Avro type holds itself, or is too large for Arrow");
}
