#include "avro/reader.h"

#include "base/limits.h"

bool hf_avro_enter(HfAvroReader *reader) {
    if (++reader->depth > HF_MAX_AVRO_DEPTH || ++reader->steps > HF_MAX_AVRO_VALUES)
        hf_reader_fail(&reader->in);
    return !reader->in.failed;
}

const HfAvroMember *hf_avro_read_choice(HfReader *in, const HfAvroType *type) {
    uint64_t number = (uint64_t)hf_avro_read_long(in);
    if (number >= type->member_count)
        hf_reader_fail(in);
    return in->failed ? NULL : &type->members[number];
}

/* Items come in runs, each after its count. A negative count is followed by the run's size. */
bool hf_avro_has_item(HfReader *in, uint64_t *left) {
    if (!*left) {
        int64_t count = hf_avro_read_long(in);
        if (count < 0)
            hf_avro_read_long(in);
        *left = count < 0 ? 0 - (uint64_t)count : (uint64_t)count;
    }
    if (!*left || in->failed)
        return false;
    --*left;
    return true;
}

static void skip_content(HfAvroReader *reader, const HfAvroType *type) {
    HfReader *in = &reader->in;
    const HfAvroMember *branch = NULL;
    switch (type->kind) {
    case HF_AVRO_NULL:
        break;
    case HF_AVRO_BOOLEAN:
    case HF_AVRO_INT:
    case HF_AVRO_LONG:
    case HF_AVRO_ENUM:
        hf_read_varint(in);
        break;
    case HF_AVRO_FLOAT:
    case HF_AVRO_DOUBLE:
        hf_read_bytes(in, type->kind == HF_AVRO_FLOAT ? 4 : 8);
        break;
    case HF_AVRO_FIXED:
        hf_read_bytes(in, (uint64_t)type->size);
        break;
    case HF_AVRO_BYTES:
    case HF_AVRO_STRING:
        hf_avro_read_bytes(in);
        break;
    case HF_AVRO_RECORD:
        for (unsigned i = 0; i < type->member_count && !in->failed; i++)
            hf_avro_read(reader, type->members[i].type);
        break;
    case HF_AVRO_ARRAY:
    case HF_AVRO_MAP:
        for (uint64_t left = 0; hf_avro_has_item(in, &left); hf_avro_read(reader, type->members[0].type))
            if (type->kind == HF_AVRO_MAP)
                hf_avro_read_bytes(in);
        break;
    case HF_AVRO_UNION:
        if ((branch = hf_avro_read_choice(in, type)))
            hf_avro_read(reader, branch->type);
        break;
    }
}

HfAvroDatum hf_avro_read(HfAvroReader *reader, const HfAvroType *type) {
    HfSlice start = reader->in.rest;
    if (hf_avro_enter(reader))
        skip_content(reader, type);
    return hf_avro_leave(reader)
               ? (HfAvroDatum){type, hf_slice_head(start, start.size - reader->in.rest.size)}
               : (HfAvroDatum){0};
}

HfAvroDatum hf_avro_branch(HfAvroDatum datum) {
    if (!datum.type || datum.type->kind != HF_AVRO_UNION)
        return datum;
    HfReader in = hf_reader(datum.bytes);
    const HfAvroMember *branch = hf_avro_read_choice(&in, datum.type);
    return (HfAvroDatum){branch ? branch->type : NULL, in.rest};
}

HfAvroDatum hf_avro_field(HfAvroDatum record, const char *name) {
    record = hf_avro_branch(record);
    HfAvroReader reader = hf_avro_reader(record.bytes);
    for (unsigned i = 0; hf_avro_is(record, HF_AVRO_RECORD) && i < record.type->member_count; i++) {
        HfAvroDatum field = hf_avro_read(&reader, record.type->members[i].type);
        if (g_str_equal(record.type->members[i].name, name))
            return field;
    }
    return (HfAvroDatum){0};
}
