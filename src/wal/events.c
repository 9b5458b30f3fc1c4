#include "wal/events.h"

#include "base/error.h"
#include "base/json.h"
#include "format/protobuf.h"
#include "wal/wal.pb-c.h"

#define BULK_LOAD "HBASE::BULK_LOAD"

static void put_names(HfBuffer *out, const char *member, const ProtobufCBinaryData *names, size_t count) {
    hf_put_format(out, ",\"%s\":[", member);
    for (size_t i = 0; i < count; i++) {
        hf_put_text(out, i ? "," : "");
        hf_put_json_name(out, hf_slice_of_field(names[i]));
    }
    hf_put_u8(out, ']');
}

static void put_stores(HfBuffer *out, Hf__Pb__MarkedStore *const *stores, size_t count) {
    hf_put_text(out, ",\"stores\":[");
    for (size_t i = 0; i < count; i++) {
        hf_put_text(out, i ? ",{" : "{");
        hf_put_json_bytes(out, "family", hf_slice_of_field(stores[i]->family));
        put_names(out, "files", stores[i]->files, stores[i]->n_files);
        hf_put_u8(out, '}');
    }
    hf_put_u8(out, ']');
}

static void put_flush(HfBuffer *out, const void *message) {
    static const char *const actions[] = {"START_FLUSH", "COMMIT_FLUSH", "ABORT_FLUSH", "CANNOT_FLUSH",
                                          "unknown"};
    const Hf__Pb__FlushMarker *flush = message;
    hf_put_format(out, ",\"action\":\"%s\",\"flush_sequence_id\":%" PRId64,
                  actions[MIN(flush->action, G_N_ELEMENTS(actions) - 1)], flush->sequence_id);
    put_stores(out, flush->stores, flush->n_stores);
}

static void put_compaction(HfBuffer *out, const void *message) {
    const Hf__Pb__CompactionMarker *compaction = message;
    hf_put_u8(out, ',');
    hf_put_json_bytes(out, "family", hf_slice_of_field(compaction->family));
    put_names(out, "inputs", compaction->inputs, compaction->n_inputs);
    put_names(out, "outputs", compaction->outputs, compaction->n_outputs);
}

static void put_region_event(HfBuffer *out, const void *message) {
    const Hf__Pb__RegionMarker *event = message;
    hf_put_format(out, ",\"action\":\"%s\"", event->is_close ? "REGION_CLOSE" : "REGION_OPEN");
    if (event->server) {
        g_auto(HfBuffer) server = {0};
        hf_put(&server, hf_slice_of_field(event->server->host));
        hf_put_format(&server, ",%" PRIu32 ",%" PRIu64, event->server->port, event->server->start);
        hf_put_u8(out, ',');
        hf_put_json_bytes(out, "server", hf_buffer_slice(&server));
    }
    put_stores(out, event->stores, event->n_stores);
}

static void put_bulk_load(HfBuffer *out, const void *message) {
    const Hf__Pb__BulkLoadMarker *load = message;
    hf_put_format(out, ",\"load_sequence_id\":%" PRId64, load->sequence_id);
    put_stores(out, load->stores, load->n_stores);
}

static const struct {
    const char *qualifier_start, *type;
    const ProtobufCMessageDescriptor *message;
    void (*put)(HfBuffer *out, const void *message);
} kinds[] = {
    {"HBASE::FLUSH", "flush", &hf__pb__flush_marker__descriptor, put_flush},
    {"HBASE::COMPACTION", "compaction", &hf__pb__compaction_marker__descriptor, put_compaction},
    {"HBASE::REGION_EVENT", "region_event", &hf__pb__region_marker__descriptor, put_region_event},
    {BULK_LOAD, "bulk_load", &hf__pb__bulk_load_marker__descriptor, put_bulk_load},
};

void hf_put_event_members(HfBuffer *out, const HfCell *marker) {
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++) {
        if (!hf_slice_has_prefix(marker->key.qualifier, hf_slice_of(kinds[i].qualifier_start)))
            continue;
        hf_automessage void *message = hf_message_parse(kinds[i].message, marker->value);
        if (message) {
            hf_put_format(out, "\"type\":\"%s\"", kinds[i].type);
            kinds[i].put(out, message);
            return;
        }
    }
    /* Before HBase 0.96, the end of a flush was the only marker, and said no more. */
    if (hf_slice_is(marker->value, "HBASE::CACHEFLUSH")) {
        hf_put_text(out, "\"type\":\"flush\",\"action\":\"COMMIT_FLUSH\"");
        return;
    }
    hf_put_text(out, "\"type\":\"other\",");
    hf_put_json_bytes(out, "qualifier", marker->key.qualifier);
    hf_put_u8(out, ',');
    hf_put_json_bytes(out, "value", marker->value);
}

bool hf_event_is_bulk_load(const HfCell *marker) {
    return hf_slice_is(marker->key.qualifier, BULK_LOAD);
}
