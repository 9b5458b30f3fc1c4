#include "avro/decode.h"

#include "base/text.h"
#include "value/decimal.h"

enum { SECONDS_A_DAY = 86400 };

static bool add(HfValues *values, HfAvroReader *reader, const HfAvroType *type);

static bool add_number(HfValues *values, const HfAvroType *type, int64_t number) {
    unsigned unit = (unsigned)type->scale, shown = MAX(unit, 6);
    if (type->kind == HF_AVRO_INT && number != (int32_t)number)
        return false;
    switch (type->meaning) {
    case HF_AVRO_DATE:
        return hf_add_integer(values, HF_DATE, number);
    case HF_AVRO_TIME:
        return hf_add_time(values, HF_TIME, number, unit, shown) && number >= 0 &&
               hf_value_at(values, hf_values_count(values) - 1)->integer < SECONDS_A_DAY;
    case HF_AVRO_TIMESTAMP:
        return hf_add_time(values, HF_INSTANT, number, unit, shown);
    case HF_AVRO_LOCAL_TIMESTAMP:
        return hf_add_time(values, HF_LOCAL_INSTANT, number, unit, shown);
    default:
        return hf_add_integer(values, HF_INTEGER, number);
    }
}

/* A float is written out as the double that it widens to, as Hudi's readers give it. */
static bool add_real(HfValues *values, HfReader *in, bool is_float) {
    uint64_t bits = is_float ? GUINT32_SWAP_LE_BE(hf_read_u32(in)) : GUINT64_SWAP_LE_BE(hf_read_u64(in));
    bool ok = hf_add_ieee754(values, is_float ? HF_FLOAT : HF_DOUBLE, bits);
    hf_value_at(values, hf_values_count(values) - 1)->kind = HF_DOUBLE;
    return ok;
}

static bool add_bytes(HfValues *values, const HfAvroType *type, HfSlice bytes) {
    if (type->meaning == HF_AVRO_DECIMAL)
        return hf_add_binary_decimal(values, bytes, type->scale);
    if (type->meaning != HF_AVRO_UUID || type->kind == HF_AVRO_STRING)
        return hf_add_bytes(values, type->kind == HF_AVRO_STRING ? HF_TEXT : HF_BINARY, bytes);
    size_t start = values->bytes.size;
    for (size_t i = 0; i < bytes.size; i++)
        hf_put_format(&values->bytes, i >= 4 && i <= 10 && i % 2 == 0 ? "-%02x" : "%02x", bytes.data[i]);
    return hf_add_built(values, HF_TEXT, start);
}

static bool add_record(HfValues *values, HfAvroReader *reader, const HfAvroType *type) {
    bool ok = hf_add_value(values, (HfValue){.kind = HF_OBJECT, .count = type->member_count});
    for (unsigned i = 0; ok && i < type->member_count; i++)
        ok = hf_add_bytes(values, HF_TEXT, hf_slice_of(type->members[i].name)) &&
             add(values, reader, type->members[i].type);
    return ok;
}

static bool add_items(HfValues *values, HfAvroReader *reader, const HfAvroType *type) {
    bool is_map = type->kind == HF_AVRO_MAP;
    size_t nest = hf_values_count(values);
    bool ok = hf_add_value(values, (HfValue){.kind = is_map ? HF_OBJECT : HF_LIST});
    for (uint64_t left = 0; ok && hf_avro_has_item(&reader->in, &left); hf_value_at(values, nest)->count++)
        ok = (!is_map || hf_add_bytes(values, HF_TEXT, hf_avro_read_bytes(&reader->in))) &&
             add(values, reader, type->members[0].type);
    return ok;
}

static bool add_branch(HfValues *values, HfAvroReader *reader, const HfAvroType *type) {
    size_t number = hf_values_count(values);
    const HfAvroMember *branch = hf_avro_read_choice(&reader->in, type);
    if (!branch || !add(values, reader, branch->type))
        return false;
    hf_value_at(values, number)->branch = (uint8_t)(branch - type->members);
    return true;
}

static bool add_content(HfValues *values, HfAvroReader *reader, const HfAvroType *type) {
    HfReader *in = &reader->in;
    const HfAvroMember *choice = NULL;
    uint8_t truth = 0;
    switch (type->kind) {
    case HF_AVRO_NULL:
        return hf_add_null(values);
    case HF_AVRO_BOOLEAN:
        return (truth = hf_read_u8(in)) <= 1 && hf_add_integer(values, HF_BOOLEAN, truth);
    case HF_AVRO_INT:
    case HF_AVRO_LONG:
        return add_number(values, type, hf_avro_read_long(in));
    case HF_AVRO_FLOAT:
    case HF_AVRO_DOUBLE:
        return add_real(values, in, type->kind == HF_AVRO_FLOAT);
    case HF_AVRO_BYTES:
    case HF_AVRO_STRING:
        return add_bytes(values, type, hf_avro_read_bytes(in));
    case HF_AVRO_FIXED:
        return add_bytes(values, type, hf_read_bytes(in, (uint64_t)type->size));
    case HF_AVRO_ENUM:
        return (choice = hf_avro_read_choice(in, type)) &&
               hf_add_bytes(values, HF_TEXT, hf_slice_of(choice->name));
    case HF_AVRO_UNION:
        return add_branch(values, reader, type);
    case HF_AVRO_RECORD:
        return add_record(values, reader, type);
    default:
        return add_items(values, reader, type);
    }
}

static bool add(HfValues *values, HfAvroReader *reader, const HfAvroType *type) {
    return hf_avro_enter(reader) && add_content(values, reader, type) && hf_avro_leave(reader);
}

bool hf_add_avro(HfValues *values, HfAvroDatum datum) {
    HfAvroReader reader = hf_avro_reader(datum.bytes);
    return datum.type && add(values, &reader, datum.type) && hf_reader_done(&reader.in);
}

static bool decode(const HfType *type, HfSlice bytes, HfValues *out) {
    return hf_add_avro(out, (HfAvroDatum){type->detail, bytes});
}

const HfCoding hf_avro_coding = {.name = "avro", .decode = decode};

/* It ends, since only a record can hold itself, and that goes by its name. */
void hf_put_avro_type_name(HfBuffer *out, const HfAvroType *type) {
    type = hf_avro_without_null(type);
    if (type->meaning == HF_AVRO_DECIMAL)
        hf_put_format(out, "decimal(%" PRId64 ",%" PRId64 ")", type->precision, type->scale);
    else
        hf_put_escaped(out, hf_slice_of(type->name));
    for (unsigned i = 0; type->kind >= HF_AVRO_ARRAY && i < type->member_count; i++) {
        hf_put_text(out, i ? " or " : " of ");
        hf_put_avro_type_name(out, type->members[i].type);
    }
}
