#include "table/store_file.h"

#include "base/parse.h"
#include "base/url.h"
#include "format/messages.pb-c.h"
#include "format/protobuf.h"
#include "store/file_store.h"
#include "table/layout.pb-c.h"
#include "table/roaming.h"

enum { NO_SEQUENCE_ID = -1 };

static void parse_name(HfStoreFile *file) {
    g_auto(HfStoreFileNameParts) parts;
    hf_store_file_name_parse(file->name, &parts);
    const HfTableName *own = &file->home->table;
    file->is_link = parts.table;
    file->is_reference = parts.parent_region;
    file->target_file = g_strdup(parts.file);
    if (file->is_link) {
        hf_table_name_set(&file->target_table, parts.space ? hf_slice_of(parts.space) : HF_EMPTY,
                          hf_slice_of(parts.table));
        file->target_region = g_strdup(parts.region);
    } else {
        hf_table_name_set(&file->target_table, hf_slice_of(own->space), hf_slice_of(own->name));
        file->target_region = g_strdup(file->is_reference ? parts.parent_region : file->region);
    }
}

bool hf_split_check(const HfSplit *split, GError **error) {
    HfKey key;
    return hf_key_parse(HF_KEYS_CELL, split->key, &key) ||
           hf_damaged(error, "the reference's split key is malformed");
}

/* HBase splits between rows, though it stores a whole key. */
static bool set_split(HfStoreFile *file, HfSplit split, GError **error) {
    HfKey key;
    if (!hf_key_parse(HF_KEYS_CELL, split.key, &key))
        return hf_split_check(&split, error);
    key = hf_key_before_row(key.row);
    hf_key_copy(&file->split, &key);
    file->has_split = true;
    file->is_top = split.is_top;
    return true;
}

bool hf_split_parse(HfSlice content, HfBuffer *key, HfSplit *split, GError **error) {
    hf_automessage Hf__Pb__Reference *message =
        hf_message_parse_magic(&hf__pb__reference__descriptor, content);
    if (message) {
        *split = (HfSplit){hf_buffer_set(key, hf_slice_of_field(message->split_key)), !message->is_bottom};
        return (message->has_is_bottom || hf_damaged(error, "the reference names no half")) &&
               hf_split_check(split, error);
    }
    /* Before release 0.96: a flag and the key. */
    HfReader in = hf_reader(content);
    bool is_top = hf_read_u8(&in);
    HfSlice flat = hf_read_vbytes(&in);
    *split = (HfSplit){hf_buffer_set(key, hf_reader_done(&in) ? flat : HF_EMPTY), is_top};
    return hf_split_check(split, error);
}

/* A running HBase may have moved it to archive/ since its folder was listed. */
static HfSource *open_entry(const HfStoreFile *file, GError **error) {
    HfVolume *volume = file->store.context->volume;
    HfFileAddress address = {&file->home->table, file->region, file->family, file->name};
    return file->home->has_name ? hf_roaming_open(file->home, address, file->origin, error)
                                : volume->open(volume, file->origin, error);
}

static bool read_reference(HfStoreFile *file, GError **error) {
    g_auto(HfBuffer) content = {0};
    g_auto(HfBuffer) key = {0};
    HfSplit split;
    if (!file->is_at_origin)
        return hf_damaged(error, "the reference is missing from the store");
    g_autoptr(HfSource) source = open_entry(file, error);
    return source && hf_source_load(source, &content, error) &&
           hf_split_parse(hf_buffer_slice(&content), &key, &split, error) && set_split(file, split, error);
}

static bool find_bulk_id(const char *name, int64_t *id) {
    static const char mark[] = "_SeqId_";
    const char *found = g_strrstr(name, mark);
    return found && hf_parse_integer(hf_slice(found + strlen(mark), strcspn(found + strlen(mark), "_")), id);
}

/* A bulk-loaded file's cells all take its id, unless it asks to keep theirs. HBase adds one to the id of such
 * a file, and of a top half. A file that is only waiting to be loaded keeps its cells' ids. */
static void find_sequence_id(HfStoreFile *file, HfFileInfo *info) {
    HfSlice time;
    int64_t id = hf_file_info_number(info, HF_INFO_SEQUENCE_ID, NO_SEQUENCE_ID);
    bool is_loaded =
        find_bulk_id(file->target_file, &id) ||
        (file->home->has_name && hf_file_info_find(info, hf_slice_of(HF_INFO_BULKLOAD_TIME), &time));
    bool keeps_ids = is_loaded && hf_file_info_number(info, HF_INFO_SKIP_RESET, false);
    file->sequence_id = MIN(id, INT64_MAX - 2) + (id != NO_SEQUENCE_ID && file->is_top) + keeps_ids;
    file->overrides_sequence_ids = is_loaded && !keeps_ids;
}

static GPtrArray *read_compacted_names(HfFileInfo *info) {
    hf_automessage Hf__Pb__CompactionEvent *event = hf_message_parse_magic(
        &hf__pb__compaction_event__descriptor, hf_file_info_get(info, HF_INFO_COMPACTION_EVENT));
    GPtrArray *names = event ? g_ptr_array_new_with_free_func(g_free) : NULL;
    for (size_t i = 0; event && i < event->n_inputs; i++)
        g_ptr_array_add(names, hf_name_from_file(hf_slice_of_field(event->inputs[i])));
    return names;
}

static bool is_of_family(const HfFile *whole, HfSlice flat_key, const char *family) {
    HfKey key;
    return hf_key_parse(whole->layout.keys, flat_key, &key) && hf_slice_is(key.family, family);
}

static bool learn_facts(HfStoreFile *file, HfStore *store, GError **error) {
    g_autoptr(HfPinnedFile) whole = hf_file_pin(hf_store_as_file(store), error);
    if (!whole)
        return false;
    find_sequence_id(file, whole->info);
    file->store.order = whole->order;
    file->load_time = hf_file_info_number(whole->info, HF_INFO_BULKLOAD_TIME, INT64_MAX);
    file->has_cells = whole->root.count;
    /* Outside a table, a folder's name need not be its files' family. */
    file->holds_its_family |= file->has_cells &&
                              is_of_family(whole, whole->root.entries[0].key, file->family) &&
                              is_of_family(whole, whole->last_key, file->family);
    file->compacted_names = read_compacted_names(whole->info);
    file->fingerprint = (hf_checksum(HF_CHECKSUM_CRC32C, hf_slice_of_bytes(whole->trailer.raw)) ^
                         (uint32_t)store->stat.size) |
                        1;
    return true;
}

static HfSource *open_source(const HfStoreFile *file, GError **error) {
    return file->is_at_origin && !file->is_link && !file->is_reference
               ? open_entry(file, error)
               : hf_roaming_open(file->home, hf_store_file_target(file), NULL, error);
}

static bool open_target(HfStoreFile *file, GError **error) {
    if (file->is_reference && !file->has_split && !read_reference(file, error))
        return false;
    g_autoptr(HfSource) source = open_source(file, error);
    g_autoptr(HfStore) whole = source ? hf_file_store_open(file->store.context, source, error) : NULL;
    if (!whole || !learn_facts(file, whole, error))
        return false;
    file->whole = g_steal_pointer(&whole);
    return true;
}

static bool open_or_keep_fault(void *data, GError **error) {
    HfStoreFile *file = data;
    g_autoptr(GError) fault = NULL;
    if (open_target(file, &fault))
        return true;
    hf_error_locate(&fault, file->origin, HF_NO_OFFSET);
    if (!hf_error_is_lasting(fault))
        return hf_check(fault, error);
    if (hf_error_is(fault, HF_ERROR_NOT_FOUND) || hf_error_is(fault, HF_ERROR_NOT_HFILE))
        fault->code = HF_ERROR_DAMAGED;
    file->error = g_steal_pointer(&fault);
    return true;
}

bool hf_store_file_try_open(HfStoreFile *file, GError **error) {
    return hf_once_run(&file->once, open_or_keep_fault, file, error);
}

static bool store_visit_parts(HfStore *store, G_GNUC_UNUSED HfRange range,
                              G_GNUC_UNUSED const HfSelection *selection, HfPartVisitor *visit, void *data,
                              GError **error) {
    if (!hf_store_file_try_open((HfStoreFile *)store, error))
        return false;
    HfStorePart part = hf_store_file_part((HfStoreFile *)store);
    return visit(&part, data, error);
}

static bool store_list_families(HfStore *store, GHashTable *names, GError **error) {
    const HfStoreFile *file = (HfStoreFile *)store;
    if (file->whole && !file->holds_its_family)
        return file->whole->class->list_families(file->whole, names, error);
    g_hash_table_add(names, g_strdup(file->family));
    return true;
}

static void store_free(HfStore *store) {
    HfStoreFile *file = (HfStoreFile *)store;
    char *texts[] = {file->region, file->family,        file->name,
                     file->origin, file->target_region, file->target_file};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        g_free(texts[i]);
    hf_table_name_clear(&file->target_table);
    hf_key_copy_clear(&file->split);
    g_clear_pointer(&file->compacted_names, g_ptr_array_unref);
    g_clear_pointer(&file->whole, hf_store_free);
    g_clear_error(&file->error);
    g_free(file);
}

HfStoreFile *hf_store_file_new(const HfTableHome *home, const HfStoreFileEntry *entry) {
    static const HfStoreClass class = {hf_store_file_cursor, store_visit_parts, store_list_families,
                                       .free = store_free};
    HfStoreFile *file = g_new(HfStoreFile, 1);
    *file = (HfStoreFile){
        .store = {.class = &class,
                  .context = home->context,
                  .stat = home->access,
                  .file_count = 1,
                  .is_remote = hf_is_url(entry->origin)},
        .home = home,
        .region = g_strdup(entry->region),
        .family = g_strdup(entry->family),
        .name = g_strdup(entry->name),
        .origin = g_strdup(entry->origin),
        .is_at_origin = entry->is_at_origin,
        .sequence_id = NO_SEQUENCE_ID,
        .load_time = INT64_MAX,
        .holds_its_family = home->has_name,
    };
    parse_name(file);
    if (entry->split)
        set_split(file, *entry->split, NULL);
    return file;
}

HfStoreFile *hf_store_file_copy(const HfStoreFile *file) {
    g_auto(HfBuffer) key = {0};
    hf_put_flat_key(&key, HF_KEYS_CELL, &file->split.key);
    HfSplit split = {hf_buffer_slice(&key), file->is_top};
    return hf_store_file_new(file->home,
                             &(HfStoreFileEntry){file->region, file->family, file->name, file->origin,
                                                 file->is_at_origin, file->has_split ? &split : NULL});
}
