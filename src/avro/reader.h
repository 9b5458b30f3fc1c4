/* Finds the parts of Avro's binary encoding. As with HfReader, failure is sticky. */
#pragma once

#include "avro/schema.h"
#include "base/buffer.h"
#include "base/reader.h"

typedef struct {
    HfReader in;
    unsigned depth;
    uint64_t steps; /* values may take no bytes, so their number needs a limit of its own */
} HfAvroReader;

static inline HfAvroReader hf_avro_reader(HfSlice bytes) {
    return (HfAvroReader){.in = hf_reader(bytes)};
}

/* Call these two around each value. The first fails past the limits. */
bool hf_avro_enter(HfAvroReader *reader);

static inline bool hf_avro_leave(HfAvroReader *reader) {
    reader->depth--;
    return !reader->in.failed;
}

static inline int64_t hf_avro_read_long(HfReader *in) {
    uint64_t zigzag = hf_read_varint(in);
    return (int64_t)(zigzag >> 1 ^ (0 - (zigzag & 1)));
}

static inline void hf_avro_put_long(HfBuffer *out, int64_t value) {
    hf_put_varint(out, (uint64_t)value << 1 ^ (value < 0 ? UINT64_MAX : 0));
}

static inline HfSlice hf_avro_read_bytes(HfReader *in) {
    return hf_read_bytes(in, (uint64_t)hf_avro_read_long(in));
}

static inline void hf_avro_put_bytes(HfBuffer *out, HfSlice bytes) {
    hf_avro_put_long(out, (int64_t)bytes.size);
    hf_put(out, bytes);
}

/* An enum's symbol or a union's branch. NULL on failure. */
const HfAvroMember *hf_avro_read_choice(HfReader *in, const HfAvroType *type);

/* Whether another item of an array or a map follows. Start `*left` as 0. */
bool hf_avro_has_item(HfReader *in, uint64_t *left);

/* An encoded value. Its type is NULL if there is none, or it is malformed. */
typedef struct {
    const HfAvroType *type;
    HfSlice bytes;
} HfAvroDatum;

HfAvroDatum hf_avro_read(HfAvroReader *reader, const HfAvroType *type);

/* The branch of a union; any other value itself. */
HfAvroDatum hf_avro_branch(HfAvroDatum datum);

/* A record's field. Its bytes lie in those of `record`, which may be a union's. */
HfAvroDatum hf_avro_field(HfAvroDatum record, const char *name);

/* Whether it is there, and is of that kind or a union with a branch of it. */
static inline bool hf_avro_is(HfAvroDatum datum, HfAvroKind kind) {
    datum = hf_avro_branch(datum);
    return datum.type && datum.type->kind == kind;
}
