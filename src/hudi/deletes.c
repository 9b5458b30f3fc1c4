/* The content is a version, a size, and a list: in Avro from version 3 on, and before that in Kryo. */
#include "hudi/deletes.h"

#include "avro/reader.h"

enum { FIRST_AVRO_VERSION = 3 };

/* An item has a key, a partition, and a value that orders deletes in other tables than the metadata's. That
 * is one of these, each of which Hudi wraps in a record that adds no bytes. */
static const char item_schema[] =
    "{\"type\": \"record\", \"name\": \"Delete\", \"fields\": ["
    "{\"name\": \"key\", \"type\": [\"null\", \"string\"]},"
    "{\"name\": \"partition\", \"type\": [\"null\", \"string\"]},"
    "{\"name\": \"order\", \"type\": [\"null\", \"boolean\", \"int\", \"long\", \"float\", \"double\","
    "\"bytes\", \"string\", \"int\", \"bytes\", \"long\", \"long\"]}]}";

static bool read_avro(HfSlice list, HfHudiKeySink *sink, void *data, GError **error) {
    g_autoptr(HfAvroSchema) schema = hf_avro_schema_parse(hf_slice_of(item_schema), NULL);
    HfAvroReader reader = hf_avro_reader(list);
    for (uint64_t left = 0; hf_avro_has_item(&reader.in, &left); reader.steps = 0) {
        HfAvroDatum key = hf_avro_branch(hf_avro_field(hf_avro_read(&reader, schema->root), "key"));
        HfReader in = hf_reader(key.bytes);
        if (!hf_avro_is(key, HF_AVRO_STRING))
            hf_reader_fail(&reader.in);
        else if (!sink(data, hf_avro_read_bytes(&in), error))
            return false;
    }
    return hf_reader_done(&reader.in) || hf_damaged(error, "the delete block's list of keys is malformed");
}

/* Every file group starts with an empty list. In Kryo that is its class, by a number or else by a name whose
 * last byte has the top bit set; a mark for a new object; and one more than its length. */
static bool is_empty_in_kryo(HfSlice list) {
    HfReader in = hf_reader(list);
    bool is_by_name = hf_read_varint(&in) == 1;
    if (is_by_name && hf_read_varint(&in) == 0)
        while (hf_read_u8(&in) < 0x80 && !in.failed)
            continue;
    return hf_slice_is(in.rest, "\1\1");
}

bool hf_hudi_deletes_read(HfSlice content, HfHudiKeySink *sink, void *data, GError **error) {
    HfReader in = hf_reader(content);
    uint32_t version = hf_read_u32(&in);
    HfSlice list = hf_read_bytes(&in, hf_read_u32(&in));
    if (!hf_reader_done(&in))
        return hf_damaged(error, "the delete block's size is not that of its content");
    if (version == FIRST_AVRO_VERSION)
        return read_avro(list, sink, data, error);
    return (version < FIRST_AVRO_VERSION && is_empty_in_kryo(list)) ||
           hf_fail(error, HF_ERROR_UNSUPPORTED,
                   "this delete block is of version %u, and only version 3, from Hudi 0.14 on, can be read",
                   version);
}
