/* Arrow's types, as far as our values need them. */
#pragma once

#include "base/error.h"
#include "hfile.h"
#include "value/value.h"

typedef enum {
    HF_SHAPE_NULL,
    HF_SHAPE_BOOLEAN,
    HF_SHAPE_INTEGER,
    HF_SHAPE_REAL,
    HF_SHAPE_DECIMAL,
    HF_SHAPE_DATE,
    HF_SHAPE_TIME, /* of day, or an instant */
    HF_SHAPE_TEXT, /* it takes any value, as text */
    HF_SHAPE_BINARY,
    HF_SHAPE_LIST,
    HF_SHAPE_MAP,     /* a list of entries */
    HF_SHAPE_ROW,     /* a struct of the next values: a whole record, or a map's entry */
    HF_SHAPE_OBJECT,  /* a struct of an object's values */
    HF_SHAPE_BRANCHES /* a struct with a member for each branch of a union, of which one is not null */
} HfShapeKind;

enum { HF_MAX_DECIMAL128_DIGITS = 38, HF_MAX_DECIMAL256_DIGITS = 76 };

/* A type with no children. Plain data. */
typedef struct {
    HfShapeKind kind;
    uint8_t width;     /* in bytes */
    uint8_t precision; /* a decimal's */
    uint8_t scale;     /* a decimal's; or the digits of a time's unit: 3, 6 or 9 */
    HfValueKind time;  /* which kind of time */
} HfLeaf;

static inline HfLeaf hf_decimal_leaf(unsigned precision, unsigned scale) {
    return (HfLeaf){HF_SHAPE_DECIMAL, precision > HF_MAX_DECIMAL128_DIGITS ? 32 : 16, (uint8_t)precision,
                    (uint8_t)scale, HF_NULL};
}

static inline HfLeaf hf_time_leaf(HfValueKind time, unsigned unit_digits) {
    return (HfLeaf){.kind = HF_SHAPE_TIME, .width = 8, .scale = (uint8_t)unit_digits, .time = time};
}

typedef struct {
    char *name;
    HfLeaf leaf;
    bool is_required;
    uint8_t branch; /* in a union */
    GPtrArray *children;
} HfShape;

/* It becomes the last child of `parent`, unless that is NULL. */
HfShape *hf_shape_new(HfShape *parent, const char *name, HfLeaf leaf);
void hf_shape_free(HfShape *shape);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(HfShape, hf_shape_free)

/* NULL past the last. */
static inline HfShape *hf_shape_child(const HfShape *shape, unsigned number) {
    return number < shape->children->len ? shape->children->pdata[number] : NULL;
}

void hf_shape_export(const HfShape *shape, struct ArrowSchema *schema);
