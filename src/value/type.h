/* The ways in which a value is stored as bytes. */
#pragma once

#include "value/value.h"

typedef struct HfType HfType;

/* Lists of these end with a NULL name. */
typedef struct {
    const char *name;
    HfValueKind kind; /* HF_NULL if it depends on the value */
    uint8_t width;    /* in bytes; 0 if that varies */

    /* Adds exactly one value. It fails if the bytes do not fit, and may then have added anything. */
    bool (*decode)(const HfType *type, HfSlice bytes, HfValues *out);

    /* Optional. Appends the stored form of a value that is given as hf_put_value_text() writes it. */
    bool (*encode)(const HfType *type, HfSlice text, HfBuffer *out);

    /* Phoenix's alone. */
    int code; /* its catalog's DATA_TYPE */
    bool is_unsigned, is_padded;
} HfCoding;

/* Plain data, which borrows what it points to. */
struct HfType {
    const HfCoding *coding;
    uint32_t size; /* as declared: a length, or a decimal's precision; 0 if none was */
    int32_t scale; /* a decimal's, if it has a size */
    bool is_array, is_descending;
    const void *detail; /* the coding's to use */
};

/* NULL if there is none of that name, in any letter case. */
const HfCoding *hf_coding_find(const HfCoding *list, const char *name);

/* Appends a name such as long, DECIMAL(10,2) or VARCHAR ARRAY. */
void hf_put_type_name(HfBuffer *out, const HfType *type);

/* The number of bytes that each value has, or each element of an array; 0 if that varies. */
size_t hf_type_width(const HfType *type);

/* As the coding's own functions, with arrays and descending order taken into account. */
bool hf_type_decode(const HfType *type, HfSlice bytes, HfValues *out);
bool hf_type_encode(const HfType *type, HfSlice text, HfBuffer *out);

static inline bool hf_type_can_encode(const HfType *type) {
    return type->coding->encode && !type->is_array;
}
