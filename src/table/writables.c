#include "table/writables.h"

enum { LEAST_SCHEMA_VERSION = 3, LAST_SCHEMA_VERSION = 7, LEAST_FAMILY_VERSION = 6 };

/* These two take a field's number in table/layout.proto. */

static void put_number(HfBuffer *out, unsigned field, uint64_t value) {
    hf_put_varint(out, field << 3);
    hf_put_varint(out, value);
}

static void put_bytes(HfBuffer *out, unsigned field, HfSlice bytes) {
    hf_put_varint(out, field << 3 | 2);
    hf_put_varint(out, bytes.size);
    hf_put(out, bytes);
}

static void put_table_name(HfBuffer *out, unsigned field, HfSlice name) {
    g_auto(HfBuffer) message = {0};
    put_bytes(&message, 2, name);
    put_bytes(out, field, hf_buffer_slice(&message));
}

static void translate_attributes(HfReader *in, HfBuffer *out, unsigned field) {
    for (uint32_t count = hf_read_u32(in); count && !in->failed; count--) {
        g_auto(HfBuffer) pair = {0};
        put_bytes(&pair, 1, hf_read_bytes(in, hf_read_u32(in)));
        put_bytes(&pair, 2, hf_read_bytes(in, hf_read_u32(in)));
        put_bytes(out, field, hf_buffer_slice(&pair));
    }
}

static void translate_family(HfReader *in, HfBuffer *schema) {
    g_auto(HfBuffer) family = {0};
    if (hf_read_u8(in) < LEAST_FAMILY_VERSION)
        hf_reader_fail(in);
    put_bytes(&family, 1, hf_read_vbytes(in));
    translate_attributes(in, &family, 2);
    put_bytes(schema, 3, hf_buffer_slice(&family));
}

/* Returns the table's name. */
static HfSlice translate_schema(HfReader *in, HfBuffer *schema) {
    uint32_t version = hf_read_u32(in);
    if (version < LEAST_SCHEMA_VERSION || version > LAST_SCHEMA_VERSION)
        hf_reader_fail(in);
    HfSlice name = hf_read_vbytes(in);
    put_table_name(schema, 1, name);
    hf_read_u16(in); /* whether it is either catalog, which the attributes repeat */
    translate_attributes(in, schema, 2);
    for (uint32_t count = hf_read_u32(in); count && !in->failed; count--)
        translate_family(in, schema);
    return name;
}

void hf_translate_schema(HfReader *in, HfBuffer *schema) {
    translate_schema(in, schema);
}

void hf_translate_region_info(HfReader *in, HfBuffer *info, HfBuffer *schema) {
    uint8_t version = hf_read_u8(in);
    if (version > 1)
        hf_reader_fail(in);
    put_bytes(info, 4, hf_read_vbytes(in));
    put_number(info, 5, hf_read_u8(in));
    put_number(info, 1, hf_read_u64(in));
    hf_read_vbytes(in); /* the region's name, which the other fields spell */
    put_number(info, 6, hf_read_u8(in));
    put_bytes(info, 3, hf_read_vbytes(in));
    put_table_name(info, 2, version ? hf_read_vbytes(in) : translate_schema(in, schema));
    hf_read_u32(in); /* a hash */
}
