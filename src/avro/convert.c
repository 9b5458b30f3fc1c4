#include "avro/convert.h"

#include "base/limits.h"

#include <jansson.h>

static bool convert(HfAvroReader *reader, const HfAvroType *from, const HfAvroType *to, HfBuffer *out);

/* A union's default is of its first branch. */
static bool put_default(const HfAvroMember *field, HfBuffer *out) {
    const HfAvroType *type = field->type;
    if (type->kind == HF_AVRO_UNION && type->member_count) {
        hf_avro_put_long(out, 0);
        type = type->members[0].type;
    }
    if (type->kind == HF_AVRO_BOOLEAN && json_is_boolean(field->fallback))
        hf_put_u8(out, json_is_true(field->fallback));
    else if ((type->kind == HF_AVRO_INT || type->kind == HF_AVRO_LONG) && json_is_integer(field->fallback))
        hf_avro_put_long(out, json_integer_value(field->fallback));
    else
        return type->kind == HF_AVRO_NULL;
    return true;
}

/* Fields keep their order from one version to the next. */
static bool convert_record(HfAvroReader *reader, const HfAvroType *from, const HfAvroType *to,
                           HfBuffer *out) {
    unsigned done = 0;
    for (unsigned i = 0; i < to->member_count; i++) {
        bool is_old = done < from->member_count && g_str_equal(from->members[done].name, to->members[i].name);
        if (!(is_old ? convert(reader, from->members[done++].type, to->members[i].type, out)
                     : put_default(&to->members[i], out)))
            return false;
    }
    return done == from->member_count;
}

static bool convert_items(HfAvroReader *reader, const HfAvroType *from, const HfAvroType *to, HfBuffer *out) {
    for (uint64_t left = 0; hf_avro_has_item(&reader->in, &left);) {
        hf_avro_put_long(out, 1);
        if (from->kind == HF_AVRO_MAP)
            hf_avro_put_bytes(out, hf_avro_read_bytes(&reader->in));
        if (!convert(reader, from->members[0].type, to->members[0].type, out))
            return false;
    }
    hf_avro_put_long(out, 0);
    return true;
}

static bool convert_content(HfAvroReader *reader, const HfAvroType *from, const HfAvroType *to,
                            HfBuffer *out) {
    if (from->kind == HF_AVRO_UNION) {
        const HfAvroMember *branch = hf_avro_read_choice(&reader->in, from);
        return branch && convert(reader, branch->type, to, out);
    }
    if (to->kind == HF_AVRO_UNION) {
        unsigned number = hf_avro_find_member(to, from->name);
        hf_avro_put_long(out, number);
        return number < to->member_count && convert(reader, from, to->members[number].type, out);
    }
    if (from->kind != to->kind || from->size != to->size || from->scale != to->scale ||
        from->kind == HF_AVRO_ENUM)
        return false;
    if (from->kind == HF_AVRO_RECORD)
        return convert_record(reader, from, to, out);
    if (from->kind >= HF_AVRO_ARRAY)
        return convert_items(reader, from, to, out);
    hf_put(out, hf_avro_read(reader, from).bytes);
    return true;
}

static bool convert(HfAvroReader *reader, const HfAvroType *from, const HfAvroType *to, HfBuffer *out) {
    return hf_avro_enter(reader) && convert_content(reader, from, to, out) && hf_avro_leave(reader) &&
           out->size <= HF_MAX_RECORD_SIZE;
}

bool hf_avro_convert(HfAvroDatum datum, const HfAvroType *type, HfBuffer *out) {
    HfAvroReader reader = hf_avro_reader(datum.bytes);
    return convert(&reader, datum.type, type, out) && hf_reader_done(&reader.in);
}
